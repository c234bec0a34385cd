"""Which screen an address shows, and what surrounds every screen."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import streamlit as st

from lignage.app.screens import (
    act,
    family,
    person,
    relation,
    review,
    search,
    sql,
    statistics,
    tables,
)
from lignage.app.visit import Visit, register_component
from lignage.db import waiting
from lignage.db.browse.state import read_state
from lignage.db.connection import DatabaseBusy, reading
from lignage.export.language import LANGUAGES, Words
from lignage.records.errors import LignageError

Screen = Callable[[Visit], None]

MENU: dict[str, Screen] = {
    "persons": search.show_persons,
    "acts": search.show_acts,
    "tables": tables.show_rows,
    "relation": relation.show,
    "review": review.show,
    "statistics": statistics.show,
    "sql": sql.show,
}
RECORDS: dict[str, Screen] = {
    "person": person.show,
    "family": family.show,
    "act": act.show,
    "row": tables.show_row,
}
"""`?person=ID`, and likewise for the others."""


def serve(db: Path, language: str | None, author: str) -> None:
    st.set_page_config(page_title="Lignage", page_icon=_ICON, layout="wide")
    words = Words(_language(language), "lignage.app")
    visit = Visit(db, words, author, st.query_params.to_dict(), register_component())
    record = next((kind for kind in RECORDS if kind in visit.asked), None)
    page = None if record else visit.choice("page", list(MENU))
    st.html(f"<style>{_STYLE}</style>")
    header, notices = st.container(), st.container()
    # Counted before the screen is drawn: one that is entered meanwhile must redraw it too.
    queued = len(waiting.waiting(db))
    try:
        with visit.reading() as connection:
            visit.state.update(read_state(connection))
        if page and "page" not in visit.asked and visit.state["has_rows"]:
            page = page if visit.state["has_acts"] else "tables"
        with st.container(key=f"screen-{record or page}"):
            is_tabular = visit.state["has_rows"] and (record or page) in ("row", "tables", "sql")
            if not (visit.state["has_acts"] or is_tabular):
                visit.render("empty")
            else:
                (RECORDS[record] if record else MENU[page or ""])(visit)
    except DatabaseBusy:
        visit.render("message", title=words("busy.title"), text=words("busy.text"))
        _retry(db)
    except LignageError as error:
        visit.render("message", title=words("failure"), text=str(error))
    with header:
        menu = [name for name in MENU if name != "tables" or visit.state.get("has_rows")]
        visit.render("header", menu=menu, page=page, languages=LANGUAGES)
    with notices:
        visit.render(
            "notices",
            notice=st.session_state.pop("notice", None),
            waiting=len(waiting.waiting(db)),
            refusals=waiting.refusals(db),
        )
    if queued := max(queued, len(waiting.waiting(db))):
        _redraw_once_entered(db, queued)


def _language(default: str | None) -> str:
    choices = (
        st.query_params.get("lang"),
        st.session_state.get("language"),
        default,
        (st.context.locale or "")[:2],
        "en",
    )
    st.session_state["language"] = chosen = next(code for code in choices if code in LANGUAGES)
    return str(chosen)


@st.fragment(run_every=1)
def _retry(db: Path) -> None:
    try:
        with reading(db, patience=0):
            pass
    except DatabaseBusy:
        return
    except LignageError:
        pass  # The whole page tells of it.
    st.rerun()


@st.fragment(run_every=1)
def _redraw_once_entered(db: Path, queued: int) -> None:
    if len(waiting.waiting(db)) < queued:
        st.rerun()


_STYLE = "\n".join(
    (files(package) / "templates" / name).read_text(encoding="utf-8")
    for package, name in (("lignage.export", "paper.css"), ("lignage.app", "explorer.css"))
)
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M3 2v6h10V2M8 8v6" fill="none" stroke="#1f6391" stroke-width="2.5"/></svg>'
)
