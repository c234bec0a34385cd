"""Gather the rows of a census into households."""

import re
from typing import Any

from lignage.extract.tables.lexicons import key_of
from lignage.records.table import FAULTS, TableRow
from lignage.thesaurus.folding import fold
from lignage.thesaurus.names import given_sex

Member = dict[str, Any]
"""A row of STAGED_MEMBERS."""

_COPIED = ("given", "surname", "birth_place", "nationality", "marital_status", "occupation")
_WIFE_OR_CHILD = ("f", "e", "child")
_GENERATION = 15
_TOTAL = re.compile(r"[\d ]*(?:(?:sous )?tota(?:l|ux)|reports?|a reporter)(?: general)?[\d ]*")


class Households:
    """Takes rows in order."""

    def __init__(self, place: str | None, year: int | None) -> None:
        self._place, self._year = place, year
        self._members: list[Member] = []

    def close(self) -> None:
        """The next row does not follow the last."""
        self._members = []

    def add(self, row: TableRow) -> Member | None:
        """None for a row that names nobody, such as a street's or a total."""
        named = [row.values[name].written for name in ("given", "surname") if name in row.values]
        if not any(named) or _TOTAL.fullmatch(fold(" ".join(named))):
            return None
        born = row.get("birth_year") or ""
        member: Member = {name: row.get(name) for name in (*_COPIED, "street", "house")}
        member |= {"row_id": row.row_id, "place": self._place, "year": self._year}
        member["birth_year"] = int(born) if born.isdecimal() and len(born) == 4 else None
        member["role"] = self._role(row, member)
        if self._opens(row, member):
            self.close()
        head = self._members[0] if self._members else member
        member["sex"] = given_sex(member["given"] or "")
        if member["role"] == "spouse" and head.get("sex") and head is not member:
            member["sex"] = "F" if head["sex"] == "M" else "M"
        member |= {"household_id": "H" + head["row_id"][1:], "rank": min(len(self._members), 32767)}
        self._members.append(member)
        return member

    def _role(self, row: TableRow, member: Member) -> str | None:
        relation = row.values.get("relation")
        if relation is None or relation.rule in FAULTS:
            return None
        if key_of(relation.written) in _WIFE_OR_CHILD and len(self._members) == 1:
            [head] = self._members
            gap = (member["birth_year"] or 9999) - (head["birth_year"] or 0)
            if gap < _GENERATION and member["marital_status"] in ("married", None):
                return "spouse"
        return relation.standard

    def _opens(self, row: TableRow, member: Member) -> bool:
        """At a head, at a household's number, and at a new surname with no relation to anyone."""
        number, surname = row.values.get("household"), row.values.get("surname")
        if member["role"] == "head" or (number and number.rule is None):
            return True
        known = {key_of(other["surname"] or "") for other in self._members[-20:]}
        is_new = surname is not None and key_of(surname.standard or "") not in known
        return member["role"] is None and is_new
