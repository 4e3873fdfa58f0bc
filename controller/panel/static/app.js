// Keeps the connection, and hands what it hears to one card for each crossing.
import { Card } from "./card.js";
import { say } from "./dom.js";
import { language, t } from "./words.js";

const SILENCE = 5000; // the service speaks at least every 2 s
const main = document.querySelector("main");
const [stale, broker, virtual] = ["stale", "broker", "virtual"].map((id) => document.getElementById(id));
let cards = new Map();
let planned = "";

document.documentElement.lang = language;
stale.textContent = t("stale");
virtual.textContent = t("virtual");

function setStale(isStale) {
  stale.hidden = !isStale;
  main.inert = isStale;
}

function hear(text) {
  const message = JSON.parse(text);
  if (!message.plans) {
    broker.hidden = !message.broker;
    say(broker, t(`broker.${message.broker}`));
    broker.classList.toggle("bad", message.broker === "offline");
    for (const [id, card] of cards) card.update(message.crossings[id], message.calibrating);
    setStale(false);
  } else if (text !== planned) {
    planned = text;
    virtual.hidden = !message.virtual;
    cards = new Map(Object.entries(message.plans).map(([id, plan]) => [id, new Card(id, plan, message)]));
    main.replaceChildren(...[...cards.values()].map((card) => card.element));
  }
}

function connect() {
  const socket = new WebSocket(new URL("ws", location.href.replace(/^http/, "ws")));
  let watchdog = setTimeout(lost, SILENCE);
  function lost() {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    setStale(true);
    setTimeout(connect, 1000);
  }
  socket.onclose = lost;
  socket.onmessage = (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENCE);
    hear(event.data);
  };
}

function frame() {
  if (stale.hidden) for (const card of cards.values()) card.scene.draw();
  requestAnimationFrame(frame);
}

connect();
frame();
