"""SVG elements whose text and attributes are always escaped."""

from collections.abc import Iterable

from markupsafe import Markup

INK = "#22303c"
FAINT = "#66727d"
RULE = "#dfe3e6"
# Told apart with every common kind of colour blindness, and in grey print.
COLOURS = ("#1f6391", "#e39b1f", "#a8402b", "#7fb8a4")


def element(name: str, *children: str, **attributes: object) -> Markup:
    """`text_anchor` stands for `text-anchor`, and `class_` for `class`."""
    written = Markup().join(
        Markup(' {}="{}"').format(
            key.rstrip("_").replace("_", "-"),
            round(value, 1) if isinstance(value, float) else value,
        )
        for key, value in attributes.items()
        if value is not None
    )
    return Markup("<{0}{1}>{2}</{0}>").format(name, written, Markup().join(children))


def drawing(width: float, height: float, title: str, parts: Iterable[str]) -> Markup:
    return element(
        "svg",
        *parts,
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        width=round(width),
        role="group",
        aria_label=title,
        font_size=12,
        fill=INK,
    )


def label(
    x: float, y: float, text: str, anchor: str = "start", most: int = 60, **attributes: object
) -> Markup:
    """Text cut to `most` characters, with the whole of it as a tooltip."""
    parts = (text,) if len(text) <= most else (text[: most - 1] + "…", element("title", text))
    return element("text", *parts, x=x, y=y, text_anchor=anchor, **attributes)


def rule(
    x1: float, y1: float, x2: float, y2: float, stroke: str = RULE, **attributes: object
) -> Markup:
    return element("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **attributes)


def box(x: float, y: float, width: float, height: float, fill: str, tip: str = "") -> Markup:
    tooltip = element("title", tip) if tip else ""
    return element("rect", tooltip, x=x, y=y, width=width, height=height, fill=fill)


def points(corners: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
