"""A page as ALTO 4, which eScriptorium, Transkribus and `lignage train` read."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from lignage.extract.outlines import outline
from lignage.records.page import Line, Page, Point

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_ZONES = {"body": "MainZone", "margin": "MarginTextZone"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_alto(page: Page, path: Path) -> None:
    """Lines keep their order. Each run of lines in one zone of one leaf is a block."""
    root = Element("alto", xmlns=_NAMESPACE)
    description = SubElement(root, "Description")
    SubElement(description, "MeasurementUnit").text = "pixel"
    image = SubElement(description, "sourceImageInformation")
    SubElement(image, "fileName").text = _NOT_XML.sub("", Path(page.image or page.source).name)
    tags = SubElement(root, "Tags")
    for zone, label in _ZONES.items():
        SubElement(tags, "OtherTag", ID=zone, LABEL=label)
    sheet = SubElement(
        SubElement(root, "Layout"),
        "Page",
        ID="page",
        PHYSICAL_IMG_NR=str(page.frame + 1),
        PAGECLASS=page.kind,
        WIDTH=str(page.width),
        HEIGHT=str(page.height),
    )
    space = SubElement(sheet, "PrintSpace", _box([(0, 0), (page.width, page.height)]))
    runs = itertools.groupby(enumerate(page.lines), lambda entry: (entry[1].leaf, entry[1].zone))
    for rank, ((_, zone), run) in enumerate(runs):
        lines = list(run)
        box = _box([point for _, line in lines for point in outline(line)])
        block = SubElement(space, "TextBlock", box, ID=f"block{rank}", TAGREFS=zone)
        block.extend(_text_line(line, f"line{number}") for number, line in lines)
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _text_line(line: Line, name: str) -> Element:
    polygon = outline(line)
    element = Element("TextLine", _box(polygon), ID=name)
    if polygon:
        element.set("BASELINE", _points(line.baseline))
        SubElement(SubElement(element, "Shape"), "Polygon", POINTS=_points(polygon))
    # A corrected line no longer says what its words do.
    if not line.words or " ".join(word.text for word in line.words) != line.text:
        SubElement(element, "String", _box(polygon), CONTENT=_NOT_XML.sub("", line.text))
        return element
    for rank, word in enumerate(line.words):
        if rank:
            SubElement(element, "SP")
        box = _box(outline(line, word.left, word.right))
        content = _NOT_XML.sub("", word.text)
        SubElement(element, "String", box, CONTENT=content, WC=f"{word.confidence:.2f}")
    return element


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{max(0, round(x))} {max(0, round(y))}" for x, y in points)


def _box(points: Sequence[Point]) -> dict[str, str]:
    if not points:
        return {}
    xs, ys = ([max(0, round(value)) for value in axis] for axis in zip(*points, strict=True))
    sides = min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, sides), strict=True))
