"""The searches for persons and for acts. Their criteria are kept in the address."""

from dataclasses import replace
from pathlib import Path
from threading import Lock
from typing import get_args

import streamlit as st

from lignage.app.visit import PAGE_LENGTH, Visit
from lignage.db.browse.directory import Directory
from lignage.db.browse.lives import Kin
from lignage.db.browse.search import Criteria, find_acts, find_persons
from lignage.db.browse.state import read_state
from lignage.db.connection import reading
from lignage.db.rows import Connection
from lignage.records.act import ActType, Status

_directories: dict[Path, tuple[str, Directory]] = {}
_building = Lock()


def directory(connection: Connection, db: Path, edition: str) -> Directory:
    """Kept until a job changes the data."""
    with _building:
        if db not in _directories or _directories[db][0] != edition:
            _directories.pop(db, None)
            _directories[db] = edition, Directory(connection)
        return _directories[db][1]


def prepare(db: Path) -> None:
    """Do a first search's slow part before anybody waits for it."""
    with reading(db) as connection:
        known = directory(connection, db, read_state(connection)["edition"])
        find_persons(Kin(connection), known, Criteria("Anne Aubry", "Paris"), 1)


def show_persons(visit: Visit) -> None:
    if not visit.state["has_persons"]:
        visit.render("unlinked")
        return
    asked = _criteria(visit)
    with visit.reading() as connection:
        kin, known = Kin(connection), directory(connection, visit.db, visit.state["edition"])
        found = find_persons(kin, known, asked, PAGE_LENGTH, visit.number("skip"))
    visit.render("persons", found=found, kin=kin, browsing=asked == Criteria())


def show_acts(visit: Visit) -> None:
    words = visit.words
    visit.entitle(words("menu.acts"))
    asked = _criteria(visit)
    with visit.reading() as connection:
        known = directory(connection, visit.db, visit.state["edition"])
        text, register, kind, status = st.columns([4, 3, 1.5, 1.5])
        with text:
            written = text_box(visit, "words")
        with register:
            book = _choice(
                visit, "register", {name: name for name in sorted(known.registers.values)}
            )
        with kind:
            asked = replace(asked, type=_choice(visit, "type", _named(visit, "type", ActType)))
        with status:
            asked = replace(asked, status=_choice(visit, "status", _named(visit, "status", Status)))
        asked = replace(asked, words=written, register=book)
        found = find_acts(connection, known, asked, PAGE_LENGTH, visit.number("skip"))
    visit.render("acts", found=found)


def _criteria(visit: Visit) -> Criteria:
    typed = []
    for column, name in zip(
        st.columns([4, 3, 1.5, 1.5]), ("name", "place", "since", "until"), strict=True
    ):
        with column:
            typed.append(text_box(visit, name))
    since, until = (int(y) if y.strip().isdecimal() else None for y in typed[2:])
    if any(year.strip() and not year.strip().isdecimal() for year in typed[2:]):
        st.warning(visit.words("search.bad_year"))
    return Criteria(typed[0], typed[1], since, until)


def text_box(visit: Visit, name: str) -> str:
    key = _bind(visit, name, visit.asked.get(name, "")[: 4 if name in ("since", "until") else 200])
    typed = st.text_input(
        visit.words(f"search.{name}"),
        key=key,
        placeholder=visit.words(f"search.{name}_example"),
        max_chars=4 if name in ("since", "until") else None,
        on_change=_publish,
        args=(name,),
    )
    return typed or ""


def _choice(visit: Visit, name: str, options: dict[str, str]) -> str | None:
    asked = visit.asked.get(name)
    return st.selectbox(
        visit.words(f"column.{name}"),
        list(options),
        index=None,
        format_func=options.__getitem__,
        placeholder=visit.words("all"),
        key=_bind(visit, name, asked if asked in options else None),
        on_change=_publish,
        args=(name,),
    )


def _named(visit: Visit, kind: str, codes: object) -> dict[str, str]:
    return {code: visit.words.term(kind, code) for code in get_args(codes)}


def _bind(visit: Visit, name: str, value: str | None) -> str:
    """The address rules the widget, so that Back and a pasted link show their own search."""
    key = f"search-{name}"
    if st.session_state.get(key, ...) != value:
        st.session_state[key] = value
    return key


def _publish(name: str) -> None:
    asked = st.query_params.to_dict() | {name: st.session_state[f"search-{name}"], "skip": None}
    st.query_params.from_dict({key: value for key, value in asked.items() if value})
