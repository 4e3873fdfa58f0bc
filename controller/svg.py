"""Just enough to write SVG in which every name stays text."""

import html
import re


def escape(text: object) -> str:
    return html.escape(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", str(text)))


def tag(name: str, *children: str, **attributes: object) -> str:
    """`children` are markup. In attribute names, _ stands for -."""
    written = "".join(
        f' {key.replace("_", "-")}="{escape(f"{value:g}" if isinstance(value, float) else value)}"'
        for key, value in attributes.items()
    )
    return f"<{name}{written}>{''.join(children)}</{name}>" if children else f"<{name}{written}/>"


def text(words: object, x: float, y: float, **attributes: object) -> str:
    return tag("text", escape(words), x=x, y=y, **attributes)


def document(title: str, width: float, height: float, parts: list[str]) -> str:
    parts = [
        tag("title", escape(title)),
        tag("rect", width=width, height=height, fill="#fff"),
        *parts,
    ]
    return (
        tag(
            "svg",
            *(f"\n{part}" for part in [*parts, ""]),
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {width:g} {height:g}",
            width=width,
            height=height,
            font_family="DejaVu Sans, Verdana, sans-serif",
            font_size=12,
            fill="#222",
        )
        + "\n"
    )
