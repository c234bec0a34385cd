"""Nimègue V3, the exchange format of French genealogical societies.

One act a line, with semicolons between the fields, no header and no quoting.
"""

from dataclasses import replace
from functools import cache
from pathlib import Path

from lignage.records.act import Act, ActType
from lignage.records.errors import LignageError
from lignage.records.staged import Entry
from lignage.sources.aside import BadRow, quoted
from lignage.sources.decoding import UNDECODED, lines_of
from lignage.sources.harvest import Harvest
from lignage.sources.sheets.cells import DateStyle
from lignage.sources.sheets.rows import RowReader
from lignage.sources.sheets.targets import Target, parse_target
from lignage.sources.values import types_in
from lignage.standardize.dates import parse_date

_MARK = "NIMEGUEV3"
_TYPE, _DATE, _REPUBLICAN, _DOCUMENT = 5, 6, 7, slice(10, 12)
_KINDS: dict[str, ActType] = {"N": "birth", "M": "marriage", "D": "death", "V": "other"}
# The program also exports its lists of places and of spellings.
_LISTS = ("C", "H")
_MONTHS = {
    name[:4]: name
    for name in (
        *("vendemiaire", "brumaire", "frimaire", "nivose", "pluviose", "ventose", "germinal"),
        *("floreal", "prairial", "messidor", "thermidor", "fructidor", "complementaire"),
    )
}


def _of(role: str, fields: str = "surname given details.comment") -> list[str]:
    return [f"{role}.{name}" for name in fields.split()]


def _parents(prefix: str) -> list[str]:
    fields = "surname given details.comment occupation"
    return _of(f"{prefix}father", fields) + _of(f"{prefix}mother", fields)


def _spouse(role: str, sex: str = "") -> list[str]:
    own = f"surname given {sex} birth_place birth_date age details.comment occupation"
    return _of(role, own) + _of(f"{role}_former_spouse") + _parents(f"{role}_")


def _witnesses(count: int) -> list[str]:
    return [name for number in range(count) for name in _of(f"witness{number + 1}")]


def _outside_marriage(name: str) -> str:
    """The two parties to a sale or a will are no couple: the second is kept in the details."""
    if name.startswith("bride"):
        return "details." + name.replace("bride", "second_party").replace(".details", "")
    return name.replace("groom_former_", "").replace("groom_", "").replace("groom", "subject")


_START = [
    *("type", "details.insee", "place", "details.department_code", "details.department", "type"),
    *("date", "details.republican_date", "details.reference", "details.free"),
]
_END = ["details.comment", "id"]
_CONTRACT = [
    *("details.document_code", "details.document"),
    *_spouse("groom", "sex"),
    *_spouse("bride", "sex"),
    *_witnesses(4),
]
_LAYOUTS = {
    "N": [
        *_of("subject", "surname given sex details.comment"),
        *_parents(""),
        *_of("godfather"),
        *_of("godmother"),
    ],
    "M": [*_spouse("groom"), *_spouse("bride"), *_witnesses(4)],
    "D": [
        *_of("subject", "surname given birth_place birth_date sex age details.comment occupation"),
        *_of("spouse", "surname given details.comment occupation"),
        *_parents(""),
        *_witnesses(2),
    ],
    "V": [_outside_marriage(name) for name in _CONTRACT],
    "contract": _CONTRACT,
}


@cache
def _columns(layout: str) -> tuple[list[str], list[Target | None]]:
    """With one more at the end, for the photographs that some programs add."""
    names = [*_START, *_LAYOUTS[layout], *_END, "details.photos"]
    return [name.replace("details.", "") for name in names], list(map(parse_target, names))


def read_nimegue(path: Path, harvest: Harvest) -> None:
    reader = RowReader(harvest.source, (), style=DateStyle("dmy"))
    lists = 0
    for number, line in enumerate(lines_of(path, harvest, "cp1252"), 1):
        cells = _cells(line)
        mark = cells[0].upper()
        if mark.startswith("NIMEGUE") and mark != _MARK and not harvest.count:
            raise LignageError(
                f"{harvest.source}: is {quoted(cells[0])}, and only Nimègue V3 is read. "
                "Export it again in that version."
            )
        if mark == _MARK and len(cells) <= 8 and "".join(cells[1:2]) in _LISTS:
            lists += 1
        elif any(cells):
            try:
                if UNDECODED.search(line):
                    raise BadRow("it is not in the same encoding as the rest of the file")
                harvest.add(Entry(_act(number, cells, reader), row=number))
            except BadRow as fault:
                harvest.reject(number, fault, line.rstrip("\n"))
    if lists:
        harvest.remark(f"{lists:,} lines that list places or spellings are passed over.")
    for remark in reader.remarks():
        harvest.remark(remark)


def _cells(line: str) -> list[str]:
    """A spreadsheet that saved the file again may have put quotation marks round cells."""
    cells = [cell.strip() for cell in line.split(";")]
    return [
        cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
        for cell in cells
    ]


def _act(number: int, cells: list[str], reader: RowReader) -> Act:
    letter = "".join(cells[_TYPE : _TYPE + 1]).upper()
    if cells[0].upper() != _MARK or letter not in _KINDS:
        raise BadRow(f"it does not start with {_MARK} and have N, M, D or V as its sixth field")
    code, title = (*cells[_DOCUMENT], "", "")[:2]
    is_contract = letter == "V" and (code.upper() == "CM" or "marriage" in types_in(title))
    reader.labels, targets = _columns("contract" if is_contract else letter)
    count = len(targets) - 1
    # With no quoting, a semicolon inside a comment moves the act's number out of its place.
    key, photos, *beyond = [*cells[count - 1 :], "", ""]
    if len(cells) < count or any(beyond) or (key and not key.isdigit()) or photos.isdigit():
        written = len(cells) - (cells[-1] == "")
        raise BadRow(
            f"its fields are out of place: it has {written}, and type {letter} has {count}"
        )
    if not any(digit in "123456789" for digit in cells[_DATE]):
        cells[_DATE] = ""
    act = reader.act(number, cells, targets, _KINDS[letter])
    if act.date is None and len(parts := cells[_REPUBLICAN].split("/")) == 3:
        month = _MONTHS.get(parts[1].lower().replace("é", "e").replace("ô", "o")[:4], "?")
        return replace(act, date=parse_date(f"{parts[0]} {month} an {parts[2].lstrip('0')}"))
    return act
