// The things that stand in the picture. Each is drawn upright, with its foot at 0,0.
import { svg } from "./dom.js";

const [WHITE, BLACK, RED, YELLOW] = ["#fbfbf8", "#1d2126", "#d22630", "#ffc21a"];
const rect = (x, y, width, height, fill, more = {}) => svg("rect", { x, y, width, height, fill, ...more });
const path = (d, stroke, width, more = {}) => svg("path", { d, stroke, "stroke-width": width, fill: "none", ...more });
const disc = (cx, cy, r, fill, more = {}) => svg("circle", { cx, cy, r, fill, ...more });
const shadow = (rx) => svg("ellipse", { rx, ry: 2.5, fill: "#0003" });
const mast = (height) => [shadow(7), rect(-1.5, -height, 3, height, "#7d858d")];
const letters = (text, y, size) =>
  svg("text", { y, "font-size": size, "font-weight": 700, "text-anchor": "middle", fill: BLACK }, text);

export const at = (x, y, ...children) => svg("g", { transform: `translate(${x} ${y})` }, children);
export const label = (text, x, y, anchor = "middle", kind = "") =>
  svg("text", { x, y, "text-anchor": anchor, class: `label ${kind}` }, text);

// A lit lamp has rays and a bright core, not only a colour.
export function lamp(x, y, colour, r = 5.5, beams = 8) {
  const rays = [...Array(beams).keys()].map((n) =>
    path(`M${r + 4} 0h4`, colour, 1.6, { transform: `rotate(${n * 45 + 22.5})`, "stroke-linecap": "round" }));
  const glow = [disc(0, 0, r * 2.1, colour, { opacity: 0.3 }), rays, disc(0, 0, r, colour), disc(0, 0, r / 2.4, "#fffc")];
  return at(x, y, disc(0, 0, r, "#3a4047"), svg("g", { class: "glow" }, glow));
}

export function saltire() {
  const arms = "M-9 -17L9 17M9 -17L-9 17";
  return [mast(76), at(0, -80, path(arms, "#0005", 7), path(arms, RED, 5.5), path("M-5 -9.5L5 9.5M5 -9.5L-5 9.5", WHITE, 5.5))];
}

export const housing = (width, height, y) =>
  rect(-width / 2, y, width, height, BLACK, { rx: 6, stroke: WHITE, "stroke-width": 1.5 });

export function boom(length) {
  const bar = `M0 0H${length}`;
  return svg("g", {},
    rect(-17, -4.5, 13, 9, "#4a5159", { rx: 1.5 }),
    path(bar, "#0005", 7), path(bar, WHITE, 5.5), path(bar, RED, 5.5, { "stroke-dasharray": length / 7 }));
}

export const drive = () => [shadow(10), rect(-6, -17, 12, 17, "#98a0a8", { rx: 2 })];
export const hub = () => disc(0, -13, 3, BLACK);

export function signalBody() {
  const stripes = [0, 1, 2].map((n) => path(`M-4 ${-8 - n * 6}l8 -4`, BLACK, 2.4));
  return [mast(30), rect(-4, -26, 8, 20, WHITE), stripes, housing(20, 32, -58)];
}

const plate = (width, height, fill, ...marks) =>
  [rect(-width / 2, -14 - height, width, height, fill, { stroke: BLACK, "stroke-width": 0.8 }), marks];
const bands = (width, ys, thickness) => ys.map((y) => rect(-width / 2, y, width, thickness, BLACK));

const BOARDS = {
  bue2: () => plate(12, 36, BLACK, [0, 1, 2, 3].map((n) => svg("path", { d: `M0 ${-49 + n * 8.5}l4 4.2l-4 4.2l-4 -4.2z`, fill: WHITE }))),
  bue3: () => plate(11, 35, WHITE, bands(11, [-49, -39, -29, -19], 5)),
  so14: () => plate(5, 30, WHITE, bands(5, [-44, -34, -24], 5)),
  so15: () => plate(17, 30, WHITE, bands(17, [-40, -31, -22], 4)),
  bue4: () => plate(18, 22, WHITE, letters("P", -18.5, 18)),
  pf2: () => [plate(16, 18, WHITE, letters("P", -17.5, 15)), at(0, -19, plate(16, 18, WHITE, letters("P", -17.5, 15)))],
  bue5: () => plate(18, 22, WHITE, letters("L", -18.5, 18)),
  zs9: () => [
    svg("path", { d: "M-14 -15h28L0 -40z", fill: WHITE, stroke: RED, "stroke-width": 3, "stroke-linejoin": "round" }),
    path("M-6 -21h12M-6 -25h12M-4 -28v10M0 -28v10M4 -28v10", BLACK, 1.2),
  ],
  et: () => plate(22, 15, WHITE, letters("ET", -17.5, 11)),
  het: () => plate(28, 15, WHITE, letters("HET", -17.5, 11)),
};

export const board = (type) => [mast(16), BOARDS[type]()];

export const tree = (r) => [
  shadow(r * 0.8), rect(-2, -r, 4, r, "#7a5b3c"),
  svg("circle", { cy: -r * 1.5, r, class: "crown" }), disc(-r * 0.3, -r * 1.8, r * 0.5, "#fff2"),
];

// Seen from above, from its head at 0 back to -length.
export function vehicle(length, index) {
  const colour = index ? ["#8a5a3a", "#3f6f9f", "#5d7f4f"][index % 3] : "#c22a2f";
  const details = index
    ? [1, 2, 3].map((n) => path(`M${(-length * n) / 4} -8v16`, "#0003", 1.5))
    : [rect(-length + 13, -6, length - 26, 12, "#5c636b", { rx: 2 }), rect(-10, -7, 4, 14, "#cfe6f5", { rx: 1.5 }),
       rect(-length + 6, -7, 4, 14, "#cfe6f5", { rx: 1.5 }), disc(-1.5, -5, 1.6, "#fff6c9"), disc(-1.5, 5, 1.6, "#fff6c9")];
  return [rect(-length + 1, -8, length, 22, "#0004", { rx: 4 }), rect(-length, -11, length, 22, colour, { rx: index ? 2 : 6 }), details];
}
