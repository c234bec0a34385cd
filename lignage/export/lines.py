"""The lines that users corrected, as ALTO beside their images, for `lignage train`."""

from dataclasses import replace
from pathlib import Path

from PIL import Image

from lignage.db.decisions import corrected_page
from lignage.db.pages import read_page
from lignage.db.rows import Connection, fetch
from lignage.export.alto import write_alto
from lignage.export.atomic import whole_folder
from lignage.export.registers import file_stem
from lignage.records.errors import LignageError
from lignage.sources.images import open_picture

_CORRECTED = """
    SELECT DISTINCT source, frame FROM decisions JOIN pages USING (source, frame)
    WHERE decisions.kind = 'line' AND undone_at IS NULL ORDER BY ALL
"""


def write_lines(connection: Connection, out: Path) -> dict[str, int]:
    """A page's other lines are left out: the recogniser would only learn its own mistakes."""
    keys = fetch(connection, _CORRECTED)
    if not keys:
        raise LignageError(
            f"{out}: no line has been corrected yet. Correct some on an act's page in "
            "`lignage explore`, then export them."
        )
    counts = {"lines": 0, "pages": 0, "pages left out for want of an image": 0}
    taken: set[str] = set()
    with whole_folder(out) as draft:
        for key in keys:
            page = read_page(connection, **key)
            if page.image is None or not Path(page.image).is_file():
                counts["pages left out for want of an image"] += 1
                continue
            # A cell that the date model read whole is no line of writing.
            whole = {rank for cell in page.cells if cell.alternatives for rank in cell.lines}
            lines = tuple(
                now
                for rank, now in enumerate(corrected_page(connection, page).lines)
                if now is not page.lines[rank] and now.text.strip() and rank not in whole
            )
            if lines:
                name = f"{Path(page.source).stem} {page.frame + 1 if page.frame else ''}"
                image = draft / f"{file_stem(name, taken)}.png"
                Image.fromarray(open_picture(Path(page.image), page.frame)).save(image)
                alone = replace(page, lines=lines, image=str(image), frame=0)
                write_alto(alone, image.with_suffix(".xml"))
                counts["lines"] += len(lines)
                counts["pages"] += 1
    return counts
