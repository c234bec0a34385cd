"""A person with their acts, their unions and their relatives."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from lignage.db.rows import Connection, Row, fetch_among

ACT_HEADING = "act_id, id, type, date, year, event_date, place, status, source"
_MENTION = """
    mention_id, role, given, coalesce(surname, surname_standard) AS surname, age, occupation,
    residence, deceased
"""
MOST_DESCENDANTS = 200
"""A generation that would take a tree past this is left out of it."""


@dataclass(slots=True)
class Kin:
    """The persons and families read so far, by id."""

    connection: Connection
    persons: dict[str, Row] = field(default_factory=dict)
    families: dict[str, Row] = field(default_factory=dict)

    def read(self, person_ids: Iterable[str | None]) -> None:
        self._keep("person_id", set(person_ids) - self.persons.keys())

    def read_parents(self, person_ids: Iterable[str]) -> list[str]:
        parents = [key for child in person_ids for key in parent_ids(self.persons[child])]
        self.read(parents)
        return parents

    def read_unions(self, person_ids: Iterable[str]) -> list[Row]:
        """The families that these persons founded. The other spouses are not yet read."""
        keys = list(person_ids)
        found = [
            family
            for spouse, other_sex in (("husband_id", "F"), ("wife_id", "M"))
            for family in fetch_among(
                self.connection,
                "families",
                spouse,
                (key for key in keys if self.persons[key]["sex"] != other_sex),
            )
        ]
        self.families |= {family["family_id"]: family for family in found}
        return found

    def read_children(self, families: Iterable[Row]) -> list[str]:
        return self._keep("family_id", (one["family_id"] for one in families if one["children"]))

    def read_spouses(self) -> None:
        self.read(key for family in self.families.values() for key in spouse_ids(family))

    def unions(self, person_id: str) -> list[Row]:
        """In order of marriage, or of first birth where no marriage is known."""

        def start(family: Row) -> tuple[str, str]:
            births = [child["birth_date"] or "~" for child in self.children(family["family_id"])]
            return family["marriage_date"] or min(births, default="~"), family["family_id"]

        founded = (one for one in self.families.values() if person_id in spouse_ids(one))
        return sorted(founded, key=start)

    def children(self, family_id: str) -> list[Row]:
        born = (person for person in self.persons.values() if person["family_id"] == family_id)
        return sorted(born, key=lambda child: (child["birth_date"] or "~", child["person_id"]))

    def spouse(self, family: Row, person_id: str) -> Row | None:
        return next((self.persons[key] for key in spouse_ids(family) if key != person_id), None)

    def _keep(self, key: str, wanted: Iterable[str | None]) -> list[str]:
        rows = fetch_among(self.connection, "persons", key, wanted)
        self.persons |= {row["person_id"]: row for row in rows}
        return [row["person_id"] for row in rows]


def parent_ids(person: Row) -> list[str]:
    return [key for key in (person["father_id"], person["mother_id"]) if key]


def spouse_ids(family: Row) -> list[str]:
    return [key for key in (family["husband_id"], family["wife_id"]) if key]


def read_household(kin: Kin, person_id: str) -> None:
    """A person's parents, brothers and sisters, spouses and children."""
    person = kin.persons[person_id]
    born_into = [{"family_id": person["family_id"], "children": 1}]
    unions = kin.read_unions([person_id])
    kin.read_children([*born_into, *unions])
    kin.read([*parent_ids(person), *(key for family in unions for key in spouse_ids(family))])


def read_tree(kin: Kin, person_id: str, up: int, down: int) -> int:
    """Read `up` generations of ancestors and `down` of descendants; returns how many fit."""
    front = [person_id]
    for _ in range(up):
        front = kin.read_parents(front)
    front, total, depth = [person_id], 0, 0
    while True:
        unions = kin.read_unions(front)
        total += sum(family["children"] for family in unions)
        if depth == down or (depth and total > MOST_DESCENDANTS):
            kin.read_spouses()
            return depth
        front, depth = kin.read_children(unions), depth + 1


def act_of(mention_id: str) -> str:
    """A mention's id is its act's and its role, which spares a search of the largest table."""
    return mention_id.partition("-")[0]


def principal_ids(act_id: str) -> list[str]:
    """The ids that the child, the deceased or the spouses of an act would have."""
    return [f"{act_id}-{role}" for role in ("subject", "groom", "bride")]


def mentions_by_id(connection: Connection, mention_ids: Iterable[str | None]) -> list[Row]:
    """Mentions in order of date, each with the heading and the `principals` of its act."""
    wanted = set(filter(None, mention_ids))
    acts = fetch_among(connection, "acts", "act_id", map(act_of, wanted), ACT_HEADING)
    headings = {act["act_id"]: act for act in acts}
    keys = wanted.union(*map(principal_ids, headings))
    # The view `mentions` would search three tables of this size.
    named = fetch_among(connection, "standard_mentions", "mention_id", keys, _MENTION)
    found = {mention["mention_id"]: mention for mention in named}
    dated = [
        found[key]
        | headings[act_of(key)]
        | {"principals": [found[one] for one in principal_ids(act_of(key)) if one in found]}
        for key in wanted & found.keys()
    ]
    return sorted(dated, key=lambda row: (row["date"] or "~", row["mention_id"]))


def mentions_of(connection: Connection, *person_ids: str) -> list[Row]:
    named = fetch_among(connection, "identities", "person_id", person_ids, "mention_id, person_id")
    identities = {row["mention_id"]: row for row in named}
    return [row | identities[row["mention_id"]] for row in mentions_by_id(connection, identities)]


def warnings_of(connection: Connection, person_id: str) -> list[Row]:
    return fetch_among(connection, "warnings", "person_id", [person_id])
