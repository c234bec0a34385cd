"""How two persons are related."""

import streamlit as st

from lignage.app.degrees import french_degree
from lignage.app.screens.search import directory
from lignage.app.visit import Visit
from lignage.db.browse import lives
from lignage.db.browse.search import Criteria, find_persons
from lignage.db.genealogy import current_id, relationship

_SIDES = ("first", "second")
_CANDIDATES = 12


def show(visit: Visit) -> None:
    words = visit.words
    visit.entitle(words("menu.relation"))
    with visit.reading() as connection:
        chosen = {
            side: current_id(connection, visit.asked[side]) if side in visit.asked else None
            for side in _SIDES
        }
        kin = lives.Kin(connection)
        kin.read(chosen.values())
    visit.render("relation_choice", chosen=chosen, kin=kin)
    first, second = chosen.values()
    if first and second:
        _answer(visit, first, second)
        return
    side = "second" if first else "first"
    if name := st.text_input(words(f"relation.find_{side}"), key=f"find-{side}", width=520):
        with visit.reading() as connection:
            kin = lives.Kin(connection)
            known = directory(connection, visit.db, visit.state["edition"])
            found = find_persons(kin, known, Criteria(name=name), _CANDIDATES)
        visit.render("relation_candidates", found=found, kin=kin, side=side)


def _answer(visit: Visit, first: str, second: str) -> None:
    tie = relationship(visit.db, first, second)
    with visit.reading() as connection:
        kin = lives.Kin(connection)
        kin.read([first, second, *(tie.path + tie.ancestors if tie else ())])
        unions = [one for one in kin.read_unions([first]) if second in lives.spouse_ids(one)]
        mentions = lives.mentions_of(connection, first, second)
    degree = tie and tie.name
    if tie and visit.words.language == "fr":
        degree = french_degree(tie, kin.persons[first]["sex"])
    visit.render(
        "relation",
        kin=kin,
        first=first,
        second=second,
        tie=tie,
        degree=degree,
        unions=unions if first != second else [],
        earliest={mention["person_id"]: mention["mention_id"] for mention in reversed(mentions)},
    )
