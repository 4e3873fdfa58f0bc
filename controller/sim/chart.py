"""A timeline as a timing chart."""

import math
from collections import defaultdict

from controller import svg
from controller.logic.layout import Update
from controller.logic.spec import SECOND

_PLOT, _ROW, _TOP = 820, 26, 46
_RESTING = {"off", "open", "false", "stop", "none"}
_COLOURS = {
    **dict.fromkeys(("yellow", "light/yellow"), "#f7cf46"),
    **dict.fromkeys(("red", "light/red", "fault"), "#f08a80"),
    "closing": "#c6d4e6",
    "opening": "#e0e6dc",
    **dict.fromkeys(("proceed", "true"), "#93d6a4"),
}


class Chart:
    def __init__(self) -> None:
        self._inputs: dict[str, list[tuple[float, str]]] = defaultdict(list)
        self._states: dict[str, list[tuple[float, str]]] = defaultdict(list)
        self._last = 0.0

    def add(self, update: Update) -> None:
        for rows, changes in (
            (self._inputs, update.inputs),
            (self._states, update.changes.items()),
        ):
            for path, value in changes:
                self._last = update.time / SECOND
                rows[f"{update.crossing}/{path}"].append((self._last, value))

    def draw(self, title: str) -> str:
        """Inputs come first. A state that never leaves its rest has no row."""
        states = {p: row for p, row in self._states.items() if {v for _, v in row} - _RESTING}
        rows = [*self._inputs.items(), *states.items()]
        left = 24 + 7.3 * max((len(path) for path, _ in rows), default=10)
        end = max(1.0, self._last * 1.06)
        step = 10.0 ** math.floor(math.log10(end / 4))
        step *= next(factor for factor in (1, 2, 5, 10) if end / (step * factor) <= 12)
        bottom, per_second = _TOP + _ROW * len(rows), _PLOT / end
        parts = [svg.text(title, 12, 26, font_size=15, font_weight="bold")]
        for tick in range(int(end / step) + 1):
            x = left + tick * step * per_second
            parts.append(svg.tag("path", d=f"M{x:.1f} {_TOP}V{bottom + 4}", stroke="#ddd"))
            parts.append(svg.text(f"{tick * step:g} s", x, bottom + 18, text_anchor="middle"))
        for index, (path, changes) in enumerate(rows):
            y, is_input = _TOP + _ROW * index, index < len(self._inputs)
            parts.append(svg.text(path, 12, y + 17, font_style="italic" if is_input else "normal"))
            parts.append(svg.tag("path", d=f"M{left:.1f} {y + 22}h{_PLOT}", stroke="#999"))
            ends = [time for time, _ in changes[1:]] + [end]
            for (time, value), until in zip(changes, ends, strict=True):
                x, width = left + time * per_second, max(2.0, (until - time) * per_second)
                if path.endswith("/command"):
                    parts.append(svg.tag("rect", x=x, y=y + 4, width=2, height=18))
                    parts.append(svg.text(value, x + 5, y + 17) if width > 38 else "")
                elif value not in _RESTING:
                    colour = _COLOURS.get(path.split("/", 1)[1]) or _COLOURS.get(value, "#8fb0d9")
                    fill = "#555" if is_input else colour
                    parts.append(svg.tag("rect", x=x, y=y + 4, width=width, height=18, fill=fill))
                    if width > 6.4 * len(value) + 4 and not is_input:
                        parts.append(svg.text(value, x + 3, y + 17, font_size=11))
        return svg.document(title, left + _PLOT + 24, bottom + 32, parts)
