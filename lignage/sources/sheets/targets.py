"""What a column holds: a field of the act, or of one of its persons."""

import re
from dataclasses import dataclass, replace
from typing import get_args

from lignage.records.act import ActType, Role

ACT_FIELDS = ("id", "type", "date", "day", "month", "year", "event_date", "place", "text", "margin")
NAME_FIELDS = ("given", "surname", "name")
PERSON_FIELDS = (
    *NAME_FIELDS,
    *("dit", "sex", "age", "occupation", "residence", "deceased", "birth_date", "birth_place"),
)
ROLES: tuple[str, ...] = get_args(Role)

_WRITTEN = re.compile(r"(?:(?!details\.)([a-z_]+?)([1-9][0-9]?)?\.)?(details\..+|[a-z_]+)")
_IN_MARRIAGE = {
    "subject": "groom",
    "spouse": "bride",
    "father": "groom_father",
    "mother": "groom_mother",
}


@dataclass(frozen=True, slots=True)
class Target:
    field: str
    """One of the lists above, or `details.NAME`."""
    role: str | None = None
    number: int = 1
    """Among the persons of this role."""

    def __str__(self) -> str:
        if self.role is None:
            return self.field
        return f"{self.role}{self.number if self.number > 1 else ''}.{self.field}"

    def within(self, kind: ActType | None) -> "Target":
        """A sheet of mixed acts puts the groom in the subject's columns."""
        if kind == "marriage" and self.role in _IN_MARRIAGE:
            return replace(self, role=_IN_MARRIAGE[self.role])
        return self


def parse_target(written: str) -> Target | None:
    """`date`, `father.surname`, `witness2.given` or `bride.details.status`; else None."""
    found = _WRITTEN.fullmatch(written.strip().lower())
    if not found:
        return None
    role, number, field = found.groups()
    known = field.startswith("details.") or field in (PERSON_FIELDS if role else ACT_FIELDS)
    return Target(field, role, int(number or 1)) if known and role in (None, *ROLES) else None
