// Elements are built, never parsed from strings, so a name from the file can only be text.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, label);

// These two leave what is unchanged alone, or a screen reader would read it again.
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function list(element, items) {
  if (element.textContent !== items.map((item) => item.textContent).join(""))
    element.replaceChildren(...items);
}
