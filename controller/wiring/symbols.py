"""The diagram's symbols. A circuit is drawn along its row, outwards from its pin."""

from controller import svg
from controller.wiring.circuits import Circuit

INK, PLUS, GREY = "#222", "#d22630", "#666"
_FILLS = {"red": "#ff5147", "yellow": "#ffd02e", "white": "#fff", "green": "#4cc26b"}
REACH = 250  # from the pin to where the words begin


def line(path: str, colour: str = INK, width: float = 1.6, fill: str = "none") -> str:
    return svg.tag("path", d=path, stroke=colour, stroke_width=width, fill=fill)


def box(
    x: float, y: float, width: float, height: float, fill: str = "#fff", round_by: int = 3
) -> str:
    return svg.tag("rect", x=x, y=y, width=width, height=height, rx=round_by, fill=fill, stroke=INK)


def dot(x: float, y: float, fill: str = INK, radius: float = 3.2) -> str:
    return svg.tag("circle", cx=x, cy=y, r=radius, fill=fill, stroke=INK)


def small(words: object, x: float, y: float, anchor: str = "middle", fill: str = INK) -> str:
    return svg.text(words, x, y, font_size=10, text_anchor=anchor, fill=fill)


def ground(x: float, y: float) -> str:
    return line(f"M{x} {y}v7m-8 0h16m-13 3.5h10m-7 3.5h4")


def _servo(x: float, y: float) -> list[str]:
    leads = ((-6, "#f08a00"), (0, PLUS), (6, "#6b4423"))
    return [
        *(line(f"M{x} {y + offset}h170", colour, 2.4) for offset, colour in leads),
        box(x + 170, y - 12, 52, 24, "#3f6f9f"),
        dot(x + 208, y, "#fff", 7),
        line(f"M{x + 208} {y}l18 -12", INK, 3),
    ]


def _led(circuit: Circuit, x: float, y: float, way: int) -> list[str]:
    way *= 1 if circuit.ends == "GND" else -1  # the way that the current flows
    anode, cathode = x - 8 * way, x + 8 * way
    shape = f"M{anode} {y - 8}v16L{cathode} {y}zM{cathode} {y - 8}v16"
    return [line(shape, fill=_FILLS[circuit.colour]), small("+", anode - 7 * way, y - 4)]


def _part(circuit: Circuit, x: float, y: float, way: int) -> list[str]:
    if circuit.symbol == "led":
        return _led(circuit, x, y, way)
    if circuit.symbol == "switch":
        gap = line(f"M{x - 12} {y}h24", "#fff", 4)
        return [gap, line(f"M{x - 12} {y}l23 -10"), dot(x - 12, y, "#fff"), dot(x + 12, y, "#fff")]
    return [box(x - 27, y - 10, 54, 20, "#e8edf3"), small(circuit.symbol, x, y + 4)]


def circuit_row(circuit: Circuit, x: float, y: float, way: int) -> list[str]:
    """`way` is 1 to the right, and -1 to the left."""
    anchor, end = "start" if way > 0 else "end", x + 228 * way
    uses = circuit.uses[0] + (f" (+{len(circuit.uses) - 1})" if circuit.uses[1:] else "")
    parts = [
        svg.text(uses[-34:], x + REACH * way, y - 1, text_anchor=anchor, font_weight="bold"),
        small(circuit.part[:50], x + REACH * way, y + 12, anchor, GREY),
    ]
    if circuit.symbol == "servo":
        return parts + _servo(x, y)
    parts.append(line(f"M{x} {y}H{end}"))
    if circuit.resistor:
        parts += [
            box(x + 104 * way - 22, y - 8, 44, 16),
            small(circuit.resistor, x + 104 * way, y + 4),
        ]
    parts += _part(circuit, x + 176 * way, y, way)
    if circuit.ends == "GND":
        return [*parts, ground(end, y)]
    return [*parts, box(end - 14, y - 7, 28, 14, "#fde3e0"), small("3V3", end, y + 4, fill=PLUS)]


def driver_inset(x: float, y: float) -> list[str]:
    """How a load hangs on a ULN2803."""
    return [
        svg.text("Each “driver” in detail", x, y, font_weight="bold"),
        line(f"M{x + 50} {y + 40}h50M{x + 210} {y + 40}h190v45H{x + 210}M{x + 155} {y + 100}v8"),
        small("from the pin", x + 2, y + 33, "start"),
        box(x + 100, y + 22, 110, 78, "#e8edf3"),
        svg.text("ULN2803", x + 155, y + 66, text_anchor="middle"),
        small("IN 1", x + 104, y + 44, "start"),
        small("OUT 18", x + 206, y + 44, "end"),
        small("COM 10", x + 206, y + 84, "end"),
        small("GND 9", x + 140, y + 97),
        ground(x + 155, y + 106),
        box(x + 260, y + 29, 100, 22),
        small("−     load     +", x + 310, y + 44),
        dot(x + 400, y + 62, PLUS),
        small("plus of its DC supply,", x + 410, y + 60, "start", PLUS),
        small("whose minus goes to GND", x + 410, y + 73, "start"),
    ]
