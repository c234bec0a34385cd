"""The parts of scans that hold an act or a row of a table, with it outlined."""

import base64
import io
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from markupsafe import Markup
from PIL import Image

from lignage.db.browse.acts import ActRecord
from lignage.db.rows import Row
from lignage.export.svg import element, points
from lignage.extract.outlines import outline
from lignage.records.errors import LignageError
from lignage.records.page import Page, Point
from lignage.sources.images import open_picture

_LONGEST_SIDE = 2400
_BORDER = 0.05
"""The room left round the act, as a share of its longer side."""


@dataclass(frozen=True, slots=True)
class Scan:
    page: Page
    drawing: Markup | None
    fault: str | None = None
    """Why the picture cannot be shown."""


def line_key(line: Row) -> str:
    """What a line of the text and its outline on the scan have in common."""
    return f"{line['zone']}-{line['rank']}"


def scans(record: ActRecord, whole: bool = False) -> list[Scan]:
    """One for each side of a page that holds some of the act, or for each whole page."""
    found = []
    for place, page in record.pages.items():
        leaves: dict[int, dict[str, list[Point]]] = {}
        for row in record.lines:
            if (row["source"], row["frame"]) == place and row["line"] < len(page.lines):
                line = page.lines[row["line"]]
                if corners := outline(line):
                    leaves.setdefault(line.leaf, {})[line_key(row)] = corners
        found += outlined(page, list(leaves.values()), whole)
    return found


def outlined(page: Page, parts: list[dict[str, list[Point]]], whole: bool) -> list[Scan]:
    """The page round each part, or whole. A part is some polygons, each under its key."""
    if page.image is None:
        return []
    try:
        picture = _picture(page)
    except LignageError as error:
        return [Scan(page, None, str(error))]
    return [
        Scan(page, _drawing(page, picture, shown, whole or not parts))
        for shown in ([parts] if whole or not parts else [[part] for part in parts])
    ]


def _picture(page: Page) -> Image.Image:
    path = Path(page.image or "")
    return _opened(path, page.frame, path.stat().st_mtime_ns if path.is_file() else 0)


@lru_cache(maxsize=4)
def _opened(path: Path, frame: int, modified: int) -> Image.Image:
    return Image.fromarray(open_picture(path, frame))


def _drawing(
    page: Page, picture: Image.Image, leaves: list[dict[str, list[Point]]], whole: bool
) -> Markup:
    # A transcription may have been made on a larger or a smaller copy of the image.
    width, height = page.width or picture.width, page.height or picture.height
    hulls = [
        cv2.convexHull(np.array([p for line in leaf.values() for p in line], np.float32))[:, 0]
        for leaf in leaves
    ]
    low, high = np.zeros(2), np.array([width, height], float)
    if not whole:
        border = _BORDER * np.ptp(hulls[0], axis=0).max()
        low = np.clip(hulls[0].min(axis=0) - border, 0, high - 2)
        high = np.clip(hulls[0].max(axis=0) + border, low + 2, high)
    scale = np.array(picture.size) / (width, height)
    (left, top), (right, bottom) = np.floor(low * scale).tolist(), np.ceil(high * scale).tolist()
    cut = picture.crop((left, top, right, bottom))
    cut.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    jpeg = io.BytesIO()
    cut.save(jpeg, "JPEG", quality=82)
    (x, y), (across, down) = low.tolist(), (high - low).tolist()
    source = "data:image/jpeg;base64," + base64.b64encode(jpeg.getvalue()).decode()
    parts = [
        element("image", href=source, x=x, y=y, width=across, height=down),
        *(element("polygon", points=points(hull.tolist()), class_="outline") for hull in hulls),
        *(
            element("polygon", points=points(corners), data_line=key)
            for leaf in leaves
            for key, corners in leaf.items()
        ),
    ]
    upright = f"rotate({-page.turn}) translate({-x - across / 2:.0f} {-y - down / 2:.0f})"
    if page.turn % 180:
        across, down = down, across
    frame = f"{-across / 2:.0f} {-down / 2:.0f} {across:.0f} {down:.0f}"
    return element("svg", element("g", *parts, transform=upright), viewBox=frame)
