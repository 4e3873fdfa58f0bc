// One crossing: its picture, how it stands and why, and its controls.
import { Calibration } from "./calibration.js";
import { Controls } from "./controls.js";
import { html, list, say } from "./dom.js";
import { Scene } from "./scene.js";
import { language, t } from "./words.js";

const item = (text, cure, kind = "") => html("li", { class: kind }, text, " ", html("small", {}, cure));

function hold({ kind, name, side, detail }) {
  const values = { name, detail: detail.replace(" and ", t("and")), train: t(side ? "from" : "train", { side }) };
  return item(t(`why.${kind}`, values), t(`cure.${kind}`));
}

function event([when, path, value]) {
  const [group, ...names] = path.split("/");
  const faults = path === "fault" && value !== "none" && value.split(",").map((fault) => t(`fault.${fault}`));
  const said = faults ? faults.join(" ") : t(group === "command" ? `do.${value}` : value);
  const time = new Date(when * 1000).toLocaleTimeString(language, { hourCycle: "h23" });
  return html("li", {}, html("time", {}, time), `${[t(group), ...names].join(" ")}: ${said}`);
}

export class Card {
  constructor(id, plan, site) {
    this.scene = new Scene(plan, site.line);
    this.controls = new Controls(id, plan, site.virtual);
    this.calibration = new Calibration(id, plan);
    this.name = html("h2");
    this.phase = html("strong", { class: "phase" });
    this.secured = html("span", { class: "chip secured" });
    this.faults = html("ul", { class: "faults", role: "alert" });
    this.why = html("ul", { class: "why", "aria-live": "polite" });
    this.events = html("ol", { class: "events", tabindex: 0, "aria-label": t("events") });
    this.element = html("article", { "data-crossing": id },
      html("div", { class: "title" }, this.name, this.phase, this.secured),
      html("div", { class: "picture" }, this.scene.element, this.controls.tracks),
      html("div", { class: "side" },
        html("section", { class: "reasons" }, this.faults, html("h3", {}, t("why")), this.why),
        this.controls.keys,
        this.calibration.element,
        html("section", { class: "history" }, html("h3", {}, t("events")), this.events)));
  }

  update(state, calibrating) {
    say(this.name, state.name);
    say(this.phase, t(state.phase));
    this.phase.dataset.phase = state.phase;
    say(this.secured, t(state.secured ? "secured" : "unsecured"));
    this.secured.classList.toggle("good", state.secured);
    const faults = state.fault === "none" ? [] : state.fault.split(",");
    list(this.faults, faults.map((fault) => item(`⚠ ${t(`fault.${fault}`)}`, t(`mend.${fault}`))));
    list(this.why, state.why.length ? state.why.map(hold) : [item(t("free"), "", "calm")]);
    const events = state.events.map(event).reverse();
    list(this.events, events.length ? events : [html("li", {}, t("quiet"))]);
    this.controls.update(state);
    this.calibration.update(state, calibrating);
    this.scene.update(state, this.calibration.preview());
  }
}
