"""Tell a file's format from its content, and read a typed file with the reader for it."""

import re
import zipfile
from importlib import import_module
from pathlib import Path
from typing import Literal

from lignage.sources.decoding import head_of
from lignage.sources.harvest import Harvest, NotActs
from lignage.sources.source import Kind

Format = Kind | Literal["volume", "manifest"]
"""A volume is a picture file that may hold many pages."""

_PICTURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|RIFF....WEBP|\0\0\0\x0cjP  |\xff\x4f\xff\x51|GIF8[79]a|BM....\0\0\0\0",
    re.DOTALL,
)
_VOLUME = re.compile(rb"II[*+]\0|MM\0[*+]|[\xef\xbb\xbf\s]*%PDF-")
PICTURE_SUFFIXES = (".jpg", ".jpeg", ".png", ".webp", ".tif", ".tiff", ".jp2", ".j2k", ".pdf")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_MANIFEST = re.compile(r'iiif\.io\\?/api\\?/presentation|"@?type"\s*:\s*"(sc:)?(Manifest|Canvas)"')
_LAYOUT = re.compile(r"<(\w+:)?(alto|PcGts)[\s>]")
_TAGGED_TEXT = re.compile(r"<(begin|text|ptext|margin)>", re.IGNORECASE)

# Each is imported when first needed, so that a run pays only for the formats that it meets.
_READERS = {
    "jsonl": ("json_lines", "read_json_lines"),
    "table": ("sheets.reader", "read_delimited"),
    "workbook": ("sheets.reader", "read_workbook"),
    "nimegue": ("nimegue", "read_nimegue"),
    "gedcom": ("gedcom.reader", "read_gedcom"),
    "text": ("plain_text", "read_text"),
}


def read_typed(path: Path, kind: Kind, harvest: Harvest) -> None:
    module, function = _READERS[kind]
    getattr(import_module(f"lignage.sources.{module}"), function)(path, harvest)
    harvest.check()


def is_picture(content: bytes) -> bool:
    return bool(_PICTURE.match(content) or _VOLUME.match(content))


def format_of(path: Path, name: str) -> Format:
    """Raises NotActs for a file of no format that we read."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    try:
        found = _by_content(path, name, suffix)
    except (NotActs, OSError) as error:
        # A scan that is damaged must be reported as a lost page, and not passed over as a stray.
        if suffix in PICTURE_SUFFIXES:
            return "image"
        if isinstance(error, OSError):
            raise NotActs(f"{name}: cannot be read ({error.strerror}). Check its rights.") from None
        raise
    return "image" if found == "text" and suffix in PICTURE_SUFFIXES else found


def _by_content(path: Path, name: str, suffix: str) -> Format:
    if not path.is_file():
        raise NotActs(f"{name}: is not an ordinary file. Save what it gives to a file first.")
    with path.open("rb") as file:
        start = file.read(64)
    if _PICTURE.match(start):
        return "image"
    if _VOLUME.match(start):
        return "volume"
    if start.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        if suffix in _WORKBOOK_SUFFIXES or _is_workbook(path):
            return "workbook"
        raise NotActs(f"{name}: is an archive or a document. Unpack it, or save it as plain text.")
    head = head_of(path).lstrip()
    if not head and path.stat().st_size < 1 << 16:
        raise NotActs(f"{name}: is empty. Check that it is the right file.")
    found = _of_text(head, suffix) if not _is_binary(head[:1000]) else None
    if found is None:
        is_array = re.match(r"\[\s*[\[{]", head)
        raise NotActs(
            f"{name}: is a JSON array. Write it as JSON Lines, one act a line."
            if is_array
            else f"{name}: is not an image, a spreadsheet or another format that Lignage reads. "
            "`lignage run --help` lists them."
        )
    return found


def _is_binary(start: str) -> bool:
    return len(re.findall("[\0-\x08\x0e-\x19]", start)) > len(start) / 50


def _of_text(head: str, suffix: str) -> Format | None:
    if re.match(r"0\s+HEAD\b", head, re.IGNORECASE):
        return "gedcom"
    if re.search(r'^"?NIMEGUE', head[:2000], re.IGNORECASE | re.MULTILINE):
        return "nimegue"
    if head.startswith("<") and not _TAGGED_TEXT.match(head):
        is_layout = _LAYOUT.search(head) or (suffix == ".xml" and "<!ENTITY" in head)
        return "layout" if is_layout else None
    if head.startswith("{") and _MANIFEST.search(head) and not _are_objects(head):
        return "manifest"
    if re.match(r"\[\s*[\[{]", head) and not _are_objects(head):
        return None
    if head.startswith("{") or suffix in (".jsonl", ".ndjson") or _are_objects(head):
        return "jsonl"
    if suffix in (".csv", ".tsv", ".tab"):
        return "table"
    if suffix in (".toml", ".py", ".ini", ".log", ".md5", ".sha256"):
        return None
    from lignage.sources.sheets.delimited import is_delimited

    return "table" if is_delimited(head) else "text"


def _are_objects(head: str) -> bool:
    lines = [line.strip() for line in head.split("\n")[:20] if line.strip()]
    return sum(line.startswith('{"') and line.endswith("}") for line in lines) > max(
        1, len(lines) / 2
    )


def _is_workbook(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        with path.open("rb") as file:
            return "Workbook".encode("utf-16-le") in file.read(1 << 24)
    try:
        with zipfile.ZipFile(path) as archive:
            if "mimetype" in (names := archive.namelist()):
                with archive.open("mimetype") as declared:
                    return b"spreadsheet" in declared.read(100)
            return any(name.startswith("xl/workbook") for name in names)
    except Exception:  # zipfile reports damage with many kinds of exception.
        return False
