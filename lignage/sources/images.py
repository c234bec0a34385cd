"""Pictures of pages: JPEG, PNG, WebP, JPEG 2000, TIFF and PDF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from lignage.records.errors import LignageError
from lignage.sources import limits

Grey = NDArray[np.uint8]

PDF_DPI = 300
"""For a PDF page that is not one scan, and so has no resolution of its own."""
_PDF_SIDE = 8000
_FORMATS = ("JPEG", "PNG", "WEBP", "JPEG2000", "TIFF", "BMP", "GIF")
_SUBFILE_TYPE, _PHOTOMETRIC = 254, 262
# PDFium must not be entered by two threads, and the explorer has many.
_pdfium = Lock()

# Pillow's own guard is lower than ours, which is checked before any pixel is decoded.
Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS or limits.PIXELS, limits.PIXELS)


def open_picture(path: Path, frame: int = 0) -> Grey:
    """One page of the file in 8-bit grey, turned as its EXIF says."""
    with _explained(path):
        if _is_pdf(path):
            with _pdf(path) as document:
                return _render(path, document[frame])
        # Given a path, Pillow maps an uncompressed TIFF into memory and garbles a rotated one.
        with path.open("rb") as file, Image.open(file, formats=_FORMATS) as image:
            if image.format == "TIFF":
                image.seek(_tiff_pages(image, frame + 1)[frame])
            else:
                limits.check_size(path, path.stat().st_size, limits.PICTURE_BYTES)
            _check_pixels(path, *image.size)
            inverted = getattr(image, "tag_v2", {}).get(_PHOTOMETRIC) == 0
            image.load()
            ImageOps.exif_transpose(image, in_place=True)
            return _grey(image, inverted)


def count_frames(path: Path) -> int:
    """How many pages the file holds."""
    with _explained(path):
        if _is_pdf(path):
            with _pdf(path) as document:
                count = len(document)
        else:
            with Image.open(path, formats=_FORMATS) as image:
                # The further frames of a JPEG are a camera's previews.
                is_tiff = image.format == "TIFF"
                count = len(_tiff_pages(image, limits.FRAMES + 1)) if is_tiff else 1
    if count > limits.FRAMES:
        raise LignageError(f"{path}: has more than the limit of {limits.FRAMES:,} pages. Split it.")
    return count


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    if not path.is_file():
        cause = "is not an ordinary file" if path.exists() else "no such file"
        raise LignageError(f"{path}: {cause}. Check the name.")
    limits.check_size(path, path.stat().st_size, limits.VOLUME_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except LignageError:
        raise
    except Image.DecompressionBombError as error:
        raise _too_many_pixels(path) from error
    except UnidentifiedImageError as error:
        raise LignageError(
            f"{path}: is not an image that can be read. "
            "Save it again as JPEG, PNG, WebP, JPEG 2000, TIFF or PDF."
        ) from error
    except Exception as error:  # Decoders report a damaged file with nearly any exception.
        cause = getattr(error, "strerror", None) or str(error).rstrip(".") or type(error).__name__
        raise LignageError(
            f"{path}: cannot be read as an image ({cause}). Copy or download it again."
        ) from error


def _is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(64).lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")


def _too_many_pixels(path: Path) -> LignageError:
    return LignageError(
        f"{path}: has more than the limit of {limits.PIXELS // 10**6} million pixels. "
        "Reduce it; 300 dpi is enough."
    )


def _check_pixels(path: Path, width: float, height: float) -> None:
    if width * height > limits.PIXELS:
        raise _too_many_pixels(path)


def _tiff_pages(image: Any, most: int) -> list[int]:
    """The first frames that are pages, and not the thumbnails that scanners put among them."""
    pages: list[int] = []
    for frame in range(4 * limits.FRAMES):
        try:
            image.seek(frame)
        except EOFError:
            break
        if not image.tag_v2.get(_SUBFILE_TYPE, 0) & 1:
            pages.append(frame)
        if len(pages) == most:
            break
    return pages or [0]


def _grey(image: Image.Image, inverted: bool) -> Grey:
    if image.mode.startswith(("I", "F")):
        # Pillow would clip these at 255. Scanners fill 12, 14 or all 16 of the bits.
        values = np.nan_to_num(np.asarray(image, dtype=np.float32)).clip(0)
        brightest = float(values.max())
        white = next((2**bits - 1 for bits in (1, 8, 12, 14, 16) if brightest < 2**bits), brightest)
        values *= 255 / white
        grey: Grey = np.rint(values.clip(0, 255)).astype(np.uint8)
        return 255 - grey if inverted and image.mode != "F" else grey
    if image.mode == "LAB":
        image = image.getchannel("L")
    if image.has_transparency_data:
        coloured = image.convert("RGBA")
        image = Image.new("L", image.size, 255)
        image.paste(coloured.convert("L"), mask=coloured.getchannel("A"))
    return np.array(image.convert("L"))


@contextmanager
def _pdf(path: Path) -> Iterator[Any]:
    import pypdfium2

    with _pdfium:
        try:
            document = pypdfium2.PdfDocument(path)
        except pypdfium2.PdfiumError as error:
            if "password" in str(error).lower():
                raise LignageError(f"{path}: needs a password. Save a copy without one.") from error
            raise
        try:
            yield document
        finally:
            document.close()


def _render(path: Path, page: Any) -> Grey:
    """Draw the page at the resolution of the scan that it holds, whatever size it claims."""
    from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE

    width, height = page.get_size()
    scales = []
    for scan in page.get_objects(filter=[FPDF_PAGEOBJ_IMAGE]):
        columns, rows = scan.get_px_size()
        _check_pixels(path, columns, rows)
        left, bottom, right, top = scan.get_bounds()
        area = (right - left) * (top - bottom)
        if area >= width * height / 4:
            scales.append((columns * rows / area) ** 0.5)
    scale = min(max(scales, default=PDF_DPI / 72), _PDF_SIDE / max(width, height))
    # The renderer rounds sizes up, and would resample a scan for the sake of one pixel.
    bitmap = page.render(scale=scale * (1 - 1e-6), grayscale=True)
    return np.array(bitmap.to_pil().convert("L"))
