"""Download a canvas's image, at the largest useful size that its service allows."""

import re
from collections.abc import Iterator
from pathlib import Path

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.formats import is_picture
from lignage.sources.iiif.fetching import Fetcher, Refused
from lignage.sources.iiif.manifest import Canvas, Json, objects, parse_json

USEFUL_SIDE = 6000
"""Pixels: a double page at about 300 dpi. More would only load the archive's server."""


def download(canvas: Canvas, fetcher: Fetcher) -> Path:
    """The image in the cache, fetched unless it is already there."""
    if (path := fetcher.cached(canvas.name)).exists():
        return path
    refusal = Refused("the manifest gives no http or https address for this page's image.")
    for address in dict.fromkeys(_addresses(canvas, fetcher)):
        try:
            content = fetcher.get(address, limits.PICTURE_BYTES)
        except Refused as error:
            refusal = error
            continue
        if is_picture(content):
            return fetcher.keep(canvas.name, content)
        refusal = Refused(f"{address}: is not an image. The archive may want a login.")
    raise refusal


def _addresses(canvas: Canvas, fetcher: Fetcher) -> Iterator[str]:
    if canvas.service:
        try:
            content = fetcher.get(f"{canvas.service}/info.json", limits.MEGABYTE)
        except Refused:
            content = b"{}"
        try:
            info = parse_json(content, canvas.service)
        except LignageError:
            info = {}
        yield from (f"{canvas.service}/{request}" for request in requests_for(canvas.about | info))
    if canvas.image:
        yield canvas.image


def requests_for(info: Json) -> Iterator[str]:
    """What to ask of an image service of version 1, 2 or 3, best first."""
    described = str([info.get(key) for key in ("@context", "type", "@type", "profile")])
    found = re.search(r"(?:api/image/|ImageService|image-api/)([123])", described)
    version = int(found[1]) if found else 2
    # Version 2 gives its limits inside the profile.
    for profile in objects(info.get("profile")):
        info = profile | info
    width, height = _number(info, "width"), _number(info, "height")
    # A service that gives only maxWidth means it for the height too.
    widest = _number(info, "maxWidth") or USEFUL_SIDE
    tallest = _number(info, "maxHeight") or widest
    area = _number(info, "maxArea") or limits.PIXELS

    def scale(width: int, height: int) -> float:
        sides = min(min(widest, USEFUL_SIDE) / width, min(tallest, USEFUL_SIDE) / height)
        return float(min(sides, (area / (width * height)) ** 0.5))

    listed = [
        (_number(size, "width"), _number(size, "height")) for size in objects(info.get("sizes"))
    ]
    sizes = [
        f"{across},{down if version == 3 else ''}"
        for across, down in sorted(listed, reverse=True)
        if across and down and scale(across, down) >= 1
    ][:1]
    whole = ["max", "full"] if version == 3 else ["full", "max"]
    can_scale = re.search("level[12]|sizeByW'", described + str(info.get("extraFeatures")))
    is_limited = any(_number(info, key) for key in ("maxWidth", "maxHeight", "maxArea"))
    if not (width and height):
        sizes = (["max"] if is_limited else whole) + sizes
    elif scale(width, height) >= 1:
        sizes = whole + sizes
    elif can_scale:
        sizes = [f"{max(1, int(width * scale(width, height)))},", *sizes, "max"]
    else:
        sizes = [*sizes, "max"] if is_limited else whole + sizes
    quality = "native" if version == 1 else "default"
    yield from (f"full/{size}/0/{quality}.jpg" for size in sizes)


def _number(info: Json, key: str) -> int:
    value = str(info.get(key))
    return int(value) if re.fullmatch("[0-9]{1,12}", value) else 0
