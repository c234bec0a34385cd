"""Pages already transcribed, in ALTO or PAGE."""

import re
from pathlib import Path

from lxml import etree

from lignage.records.errors import LignageError
from lignage.records.page import Line, Page, Point, Zone

_PICTURES = (".webp", ".jpg", ".jpeg", ".png", ".tif", ".tiff", ".jp2")


def read_layout(path: Path) -> Page:
    """The lines of an ALTO or PAGE file, in the file's order."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        root = etree.parse(str(path), parser).getroot()
    except (etree.XMLSyntaxError, OSError) as error:
        raise LignageError(f"{path}: cannot be read as XML ({error}).") from error
    page = root.find(".//{*}Page")
    if page is None:
        raise LignageError(f"{path}: has no Page element, so it is neither ALTO nor PAGE.")
    tags = {tag.get("ID"): tag.get("LABEL", "") for tag in root.iterfind(".//{*}OtherTag")}
    lines = []
    for element in page.iterfind(".//{*}TextLine"):
        baseline = element.find("{*}Baseline")
        points = _points(element.get("BASELINE") if baseline is None else baseline.get("points"))
        text = element.findtext("{*}TextEquiv/{*}Unicode") or " ".join(
            word.get("CONTENT", "") for word in element.iterfind("{*}String")
        )
        block = next(element.iterancestors())
        label = tags.get(block.get("TAGREFS"), "") + block.get("type", "") + block.get("custom", "")
        zone: Zone = "margin" if "margin" in label.lower() else "body"
        lines.append(Line(points, " ".join(text.split()), zone=zone))
    beside = (path.with_suffix(suffix) for suffix in _PICTURES)
    return Page(
        source=str(path),
        width=int(float(page.get("WIDTH") or page.get("imageWidth") or 0)),
        height=int(float(page.get("HEIGHT") or page.get("imageHeight") or 0)),
        lines=tuple(lines),
        image=next((str(image.resolve()) for image in beside if image.is_file()), None),
    )


def _points(written: str | None) -> tuple[Point, ...]:
    numbers = [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?", written or "")]
    return tuple(zip(numbers[::2], numbers[1::2], strict=False))
