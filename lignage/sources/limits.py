"""How large an input may be: far above any real register. docs/inputs.md lists these."""

from lignage.records.errors import LignageError

MEGABYTE = 1 << 20

PIXELS = 200_000_000
FRAMES = 20_000
"""Pages in one PDF, TIFF or IIIF manifest."""
PICTURE_BYTES = 512 * MEGABYTE
VOLUME_BYTES = 16_384 * MEGABYTE
"""A PDF or a TIFF, which may hold a whole register."""
LAYOUT_BYTES = 32 * MEGABYTE
MANIFEST_BYTES = 64 * MEGABYTE
TEXT_BYTES = 512 * MEGABYTE
"""CSV, Nimègue, GEDCOM and plain text, and a workbook once unzipped."""
JSON_LINES_BYTES = 16_384 * MEGABYTE
INFLATION = 500
"""How many times larger than itself a gzipped file may unpack."""
LINE_BYTES = MEGABYTE
ACT_CHARACTERS = 100_000
NAME_CHARACTERS = 1_000
CELL_CHARACTERS = 1_000
"""In a typed row of a census or another template."""
PERSONS = 1_000
"""In one act."""
COLUMNS = 1_000
CELLS = 50_000_000
NESTING = 64


def check_size(name: object, size: int, limit: int) -> None:
    if size > limit:
        raise LignageError(
            f"{name}: is larger than the limit of {limit // MEGABYTE:,} MB for its format. "
            "Split it into smaller files."
        )


def long_line(name: object, number: int) -> LignageError:
    return LignageError(
        f"{name}: line {number} is longer than the limit of {LINE_BYTES // MEGABYTE} MB. "
        "Check that the file has one record a line."
    )


def too_deep(name: object) -> LignageError:
    return LignageError(
        f"{name}: is nested deeper than the limit of {NESTING} levels. Export it again."
    )
