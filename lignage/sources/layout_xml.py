"""Pages already transcribed, in ALTO or PAGE."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import Any

from lxml import etree

from lignage.records.errors import LignageError
from lignage.records.page import Line, Page, Point, Zone
from lignage.sources import limits
from lignage.sources.decoding import codec, decode
from lignage.sources.formats import PICTURE_SUFFIXES
from lignage.sources.values import tidy

Element = Any

_NUMBER = re.compile(r"-?[0-9]{1,7}(?:\.[0-9]{1,20})?")
_DECLARED = re.compile(rb"""<\?xml[^>]{0,60}encoding\s*=\s*["']([\w.-]+)""")
_TOO_DEEP = etree.XPath(f"boolean({'/*' * (limits.NESTING + 1)})")


def read_layout(path: Path) -> Page:
    """The first page of an ALTO or PAGE file, with its lines in reading order."""
    return read_layouts(path)[0]


def read_layouts(path: Path) -> list[Page]:
    """Every page of the file. ALTO allows several."""
    root = _parse(path)
    elements = list(root.iterfind(".//{*}Page"))
    if not elements:
        raise LignageError(f"{path}: has no Page element. Export it again as ALTO or PAGE.")
    tags = {tag.get("ID"): tag.get("LABEL", "") for tag in root.iterfind("{*}Tags/*")}
    order = root.find(".//{*}ReadingOrder")
    ranks = {name: rank for rank, name in enumerate(() if order is None else _references(order))}
    named = root.findtext(".//{*}sourceImageInformation/{*}fileName")
    image = (
        _picture(path, elements[0].get("imageFilename") or named) if len(elements) == 1 else None
    )
    return [
        Page(
            source=str(path),
            frame=frame,
            width=int(_measure(page, "WIDTH") or _measure(page, "imageWidth")),
            height=int(_measure(page, "HEIGHT") or _measure(page, "imageHeight")),
            lines=tuple(_line(line, tags) for line in _in_reading_order(page, ranks)),
            image=image,
        )
        for frame, page in enumerate(elements)
    ]


def _parse(path: Path) -> Element:
    try:
        limits.check_size(path, path.stat().st_size, limits.LAYOUT_BYTES)
        data = path.read_bytes()
    except OSError as error:
        raise LignageError(f"{path}: cannot be read ({error.strerror}). Check its name.") from error
    text = decode(data, str(path), _declared(data)).lstrip()
    # libxml2 expands entities inside attributes, whatever it is told.
    if "<!ENTITY" in text:
        raise LignageError(
            f"{path}: declares XML entities, which are never expanded. Export it without a DOCTYPE."
        )
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in str(error):
            raise limits.too_deep(path) from error
        cause = " ".join(str(error.msg).split())[:200]
        raise LignageError(f"{path}: is not sound XML ({cause}). Export it again.") from error
    if _TOO_DEEP(root):
        raise limits.too_deep(path)
    return root


def _declared(data: bytes) -> str | None:
    """The code page that the XML declaration names, if it names one that exists."""
    try:
        name = codec(found[1].decode()).name if (found := _DECLARED.match(data)) else "utf-8"
    except LignageError:
        return None
    return name if name.startswith(("cp", "iso", "mac", "latin")) else None


def _in_reading_order(page: Element, ranks: dict[str, int]) -> Iterator[Element]:
    """Regions in the order that the file states, and then the others as they come."""
    regions: dict[Element, list[Element]] = {}
    for line in page.iterfind(".//{*}TextLine"):
        regions.setdefault(line.getparent(), []).append(line)

    def rank(region: Element) -> int:
        names = (one.get("id") or one.get("ID") for one in (region, *region.iterancestors()))
        return next((ranks[name] for name in names if name in ranks), len(ranks))

    for region in sorted(regions, key=rank):
        indexes = [_index(line) for line in regions[region]]
        if None in indexes:
            yield from regions[region]
        else:
            yield from sorted(regions[region], key=lambda line: _index(line) or 0)


def _references(group: Element) -> Iterator[str]:
    for member in sorted(group.iterfind("*"), key=lambda member: _measure(member, "index")):
        yield from (member.get("regionRef") or member.get("REF") or "").split()
        yield from _references(member)


def _index(line: Element) -> int | None:
    stated = re.search(r"readingOrder\s*\{\s*index:\s*([0-9]{1,9})", line.get("custom", ""))
    return int(stated[1]) if stated else int(_measure(line, "index")) if line.get("index") else None


def _line(line: Element, tags: dict[str, str]) -> Line:
    region = line.getparent()
    labels = [tags.get(tag, "") for one in (line, region) for tag in one.get("TAGREFS", "").split()]
    labels += [region.get("type", ""), region.get("custom", "")]
    labels += re.findall(r"structure\s*\{([^}]{0,200})", line.get("custom", ""))
    labels += [one.tag.rpartition("}")[2] for one in region.iterancestors()]
    zone: Zone = "margin" if re.search("margin|marge", " ".join(labels).lower()) else "body"
    return Line(_baseline(line), tidy(_text(line)), zone=zone)


def _text(element: Element) -> str:
    # Of several readings, PAGE says that the one with the lowest index is the main one.
    readings = sorted(element.iterfind("{*}TextEquiv"), key=lambda one: _measure(one, "index"))
    if readings and (text := readings[0].findtext("{*}Unicode")):
        return str(text)
    words = [_text(word) for word in element.iterfind("{*}Word")]
    words += [word.get("CONTENT", "") for word in element.iterfind("{*}String")]
    hyphen = element.find("{*}HYP")
    return " ".join(words) + ("" if hyphen is None else "-")


def _baseline(line: Element) -> tuple[Point, ...]:
    """The stated baseline, or else one drawn through the lower part of the line's box."""
    stated, outline = line.find("{*}Baseline"), line.find("{*}Coords")
    written = line.get("BASELINE") if stated is None else stated.get("points")
    if len(points := _points(written)) >= 2:
        return points
    if outline is not None and (corners := _points(outline.get("points"))):
        xs, ys = zip(*corners, strict=True)
        left, right, top, bottom = min(xs), max(xs), min(ys), max(ys)
    else:
        left, top = _measure(line, "HPOS"), _measure(line, "VPOS")
        right, bottom = left + _measure(line, "WIDTH"), top + _measure(line, "HEIGHT")
    # Before version 4.2, ALTO's baseline is only a height.
    level = _measure(line, "BASELINE") or top + 0.8 * (bottom - top)
    return ((left, level), (right, level)) if right > left else ()


def _points(written: str | None) -> tuple[Point, ...]:
    numbers = [float(number) for number in _NUMBER.findall(written or "")]
    return tuple(zip(numbers[::2], numbers[1::2], strict=False))


def _measure(element: Element, attribute: str) -> float:
    found = _NUMBER.search(element.get(attribute, ""))
    return float(found[0]) if found else 0.0


def _picture(path: Path, named: str | None) -> str | None:
    """The scan, beside the file or in the folder above. A folder that it names is ignored."""
    names = [path.stem + case(end) for end in PICTURE_SUFFIXES for case in (str.lower, str.upper)]
    stated = PureWindowsPath((named or "").strip())
    if stated.suffix.lower() in PICTURE_SUFFIXES:
        names.insert(0, stated.name)
    folder = path.resolve().parent
    folders = [folder, folder.parent] if folder.name.lower() in ("page", "alto") else [folder]
    places = (place / name for place in folders for name in names if not name.endswith(".pdf"))
    return next((str(place.resolve()) for place in places if os.path.isfile(place)), None)
