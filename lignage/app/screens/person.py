"""A person: their life, their tree, and why their mentions were linked."""

from markupsafe import Markup

from lignage.app.lifeline import lifeline
from lignage.app.tree import tree
from lignage.app.visit import PAGE_LENGTH, Visit
from lignage.db.browse import lives, review
from lignage.db.browse.sheet import between
from lignage.db.browse.tabular import households_of
from lignage.db.genealogy import current_id
from lignage.db.rows import Row
from lignage.export import charts
from lignage.records.linked import EVIDENCE

VIEWS = ("life", "tree", "links")
MOST_UP, MOST_DOWN = 6, 4


def show(visit: Visit) -> None:
    view = visit.choice("view", VIEWS)
    with visit.reading() as connection:
        kin, key = lives.Kin(connection), visit.asked["person"]
        kin.read([key])
        if key not in kin.persons:
            key = current_id(connection, key) or ""
            kin.read([key])
        if key not in kin.persons:
            return visit.missing("person")
        values = {"life": _life, "tree": _tree, "links": _links}[view](visit, kin, key)
    visit.entitle(visit.name(kin.persons[key]))
    visit.render("person", person=kin.persons[key], kin=kin, views=VIEWS, view=view, **values)
    return None


def evidence_chart(visit: Visit, link: Row) -> Markup | None:
    """Of a link or of a doubtful case."""
    pieces = sorted((link["evidence"] or {}).items(), key=lambda piece: -piece[1])
    weights = {
        visit.words.term("evidence", name, EVIDENCE.get(name)): weight
        for name, weight in pieces
        if abs(weight) >= 0.05
    }
    if not weights:
        return None
    return charts.balance(visit.words("links.evidence"), weights, visit.words.number)


def _life(visit: Visit, kin: lives.Kin, key: str) -> Row:
    lives.read_household(kin, key)
    person, mentions = kin.persons[key], lives.mentions_of(kin.connection, key)
    warnings = lives.warnings_of(kin.connection, key)
    kin.read(warning["other_person_id"] for warning in warnings)
    return {
        "mentions": mentions,
        "warnings": warnings,
        "households": households_of(kin.connection, "person_id", key),
        "lifeline": lifeline(visit, kin, person, mentions),
        "between": between,
    }


def _tree(visit: Visit, kin: lives.Kin, key: str) -> Row:
    up, down = visit.number("up", 3, MOST_UP), visit.number("down", 2, MOST_DOWN)
    shown = lives.read_tree(kin, key, up, down)
    return {
        "tree": tree(visit, kin, key, up, shown),
        "depths": {"up": (up, MOST_UP), "down": (down, MOST_DOWN)},
        "cut": shown < down,
    }


def _links(visit: Visit, kin: lives.Kin, key: str) -> Row:
    start = visit.number("skip")
    links = review.links_of(kin.connection, key)[start : start + PAGE_LENGTH + 1]
    ends = {link[end] for link in links for end in ("mention_id", "other_mention_id")}
    return {
        "links": [link | {"chart": evidence_chart(visit, link)} for link in links],
        "mentions": {m["mention_id"]: m for m in lives.mentions_by_id(kin.connection, ends)},
        "verdicts": review.verdicts_on(kin.connection, ends),
        "frozenset": frozenset,
    }
