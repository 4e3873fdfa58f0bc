// The buttons of a crossing. Each sends an input, and shows only what the service reports back.
import { act, input } from "./api.js";
import { button, html, say } from "./dom.js";
import { t } from "./words.js";

const group = (title, ...rows) => html("section", {}, html("h3", {}, title), rows);
const row = (buttons) => html("div", { class: "row" }, buttons);

export class Controls {
  constructor(id, plan, virtual) {
    this.id = id;
    this.followers = [];
    this.tracks = html("div", { class: "tracks" }, Object.entries(plan.tracks).map(([name, detectors]) =>
      group(`${t("track")} ${name}`,
        detectors.length > 0 && row(detectors.map((detector) => this.toggle(`track/${name}/${detector}`, detector))),
        virtual && row(this.orders(name)))));
    const keys = Object.entries(plan.keys).map(([name, key]) => this.key(name, key));
    const others = plan.inputs.map((path) => {
      const [kind, ...names] = path.split("/");
      return this.toggle(path, [t(kind), ...names].join(" "));
    });
    this.keys = [
      group(t("commands"), row(["close", "open", "reset"].map((word) => this.command(word)))),
      keys.length > 0 && group(t("keys"), row(keys)),
      others.length > 0 && group(t("inputs"), row(others)),
    ];
  }

  update(state) {
    this.state = state;
    for (const follow of this.followers) follow(state);
  }

  command(word) {
    return button(t(`do.${word}`), () => {
      const trains = Object.values(this.state.tracks).some((track) => track.announced.length);
      if (word !== "reset" || !trains || confirm(t("sure.reset"))) input(`${this.id}/command`, word);
    }, { class: word === "close" ? "main" : "" });
  }

  toggle(path, label) {
    const isOn = () => this.state.inputs[path] === "on";
    const element = button(label, () => input(`${this.id}/${path}/set`, isOn() ? "off" : "on"),
      { class: "toggle", "data-input": path });
    this.followers.push(() => element.setAttribute("aria-pressed", isOn()));
    return element;
  }

  key(name, key) {
    const path = `key/${name}`;
    const note = html("small");
    const label = html("span", {}, name, note);
    const element = key.button
      ? button(label, () => input(`${this.id}/${path}/set`, "pulse"), { "data-input": path })
      : this.toggle(path, label);
    element.classList.add("key");
    this.followers.push((state) => {
      const lit = state.keys[name] === "on";
      element.classList.toggle("lit", lit);
      say(note, t(`key.${key.type}`) + (key.lamp ? ` · ${t(lit ? "lit" : "dark")}` : ""));
    });
    return element;
  }

  orders(track) {
    const give = (order) => act({ do: "train", crossing: this.id, track, order });
    const halted = () => this.state.trains[track]?.limit < 99;
    const [a, b] = ["a", "b"].map((side) => button(t(`order.${side}`), () => Object.hasOwn(this.state.trains, track) || give(side)));
    const stop = button("", () => give(halted() ? "go" : "stop"));
    this.followers.push((state) => {
      // Not `disabled`, which would throw the keyboard's focus back to the top of the page.
      for (const sender of [a, b]) sender.setAttribute("aria-disabled", Object.hasOwn(state.trains, track));
      say(stop, t(halted() ? "order.go" : "order.stop"));
    });
    return [a, stop, b];
  }
}
