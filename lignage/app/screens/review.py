"""The queue of doubtful links, the plausibility warnings, and the decisions made."""

from typing import Literal

import streamlit as st

from lignage.app.scans import scans
from lignage.app.screens.person import evidence_chart
from lignage.app.transcript import transcript
from lignage.app.visit import PAGE_LENGTH, Visit
from lignage.db.browse import lives, review
from lignage.db.browse.acts import read_act
from lignage.db.rows import Row

VIEWS = ("queue", "warnings", "decisions")
Step = tuple[Literal["same", "different", "skip"], review.Pair]


def show(visit: Visit) -> None:
    view = visit.choice("view", VIEWS)
    visit.entitle(visit.words("menu.review"))
    visit.render("review_tabs", views=VIEWS, view=view)
    {"queue": _queue, "warnings": _warnings, "decisions": _decisions}[view](visit)


def _queue(visit: Visit) -> None:
    trail: list[Step] = st.session_state.setdefault("trail", [])
    skipped = {pair for step, pair in trail if step == "skip"}
    with visit.reading() as connection:
        doubt, cases = review.next_doubt(connection, skipped)
        last = review.last_verdict(connection, visit.author)
        kin = lives.Kin(connection)
        case = _case(visit, kin, doubt) if doubt else None
    pair = (doubt["mention_id"], doubt["other_mention_id"]) if doubt else ("", "")

    def answer(step: Literal["same", "different", "skip"]) -> None:
        if step == "skip" or visit.decide(
            "decide", kind=step, mention_id=pair[0], other_mention_id=pair[1]
        ):
            trail.append((step, pair))

    def undo() -> None:
        if (trail and trail[-1][0] == "skip") or visit.decide("undo", decision_id=last):
            del trail[-1:]

    with st.container(horizontal=True, vertical_alignment="center"):
        for step, shortcut in (("same", "S"), ("different", "D"), ("skip", "N")):
            st.button(
                visit.words(f"review.{step}"),
                # A second click that comes late must not fall on the next case.
                key=f"{step}-{pair}",
                on_click=answer,
                args=(step,),
                shortcut=shortcut,
                disabled=doubt is None,
            )
        st.button(
            visit.words("undo"),
            key=f"undo-{last}-{len(trail)}",
            on_click=undo,
            shortcut="U",
            disabled=last is None and not skipped,
        )
        left = visit.words.number(cases)
        st.text(visit.words("review.left", cases=left, skipped=len(skipped)))
    visit.render("review_queue", case=case, kin=kin, cases=cases)


def _case(visit: Visit, kin: lives.Kin, doubt: Row) -> Row:
    sides: list[Row] = []
    for key in (doubt["mention_id"], doubt["other_mention_id"]):
        if record := read_act(kin.connection, lives.act_of(key)):
            text = transcript(record, "body", visit.words, only=key)
            shown = {"record": record, "text": text, "scans": scans(record)}
            sides += [record.act | m | shown for m in record.mentions if m["mention_id"] == key]
    persons = [side["person_id"] for side in sides if side["person_id"]]
    kin.read(persons)
    kin.read_parents(persons)
    kin.read_unions(persons)
    kin.read_spouses()
    rivals = lives.mentions_by_id(kin.connection, [doubt["rival_mention_id"]])
    return doubt | {"sides": sides, "rivals": rivals, "chart": evidence_chart(visit, doubt)}


def _warnings(visit: Visit) -> None:
    with visit.reading() as connection:
        warnings = review.warnings(connection, PAGE_LENGTH + 1, visit.number("skip"))
        kin = lives.Kin(connection)
        kin.read(one[key] for one in warnings for key in ("person_id", "other_person_id"))
    visit.render("review_warnings", warnings=warnings, kin=kin)


def _decisions(visit: Visit) -> None:
    with visit.reading() as connection:
        decisions = review.latest_decisions(connection, PAGE_LENGTH + 1, visit.number("skip"))
        keys = (one[end] for one in decisions for end in ("mention_id", "other_mention_id"))
        mentions = {m["mention_id"]: m for m in lives.mentions_by_id(connection, keys)}
    visit.render("review_decisions", decisions=decisions, mentions=mentions)
