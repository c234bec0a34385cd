"""Ready queries and the user's own, read-only."""

import streamlit as st

from lignage.app import querying
from lignage.app.visit import Visit
from lignage.db.browse.research import ready_queries
from lignage.db.connection import DatabaseBusy
from lignage.db.rows import fetch
from lignage.db.schema import VIEWS
from lignage.records.errors import LignageError


def show(visit: Visit) -> None:
    words, ready, memory = visit.words, ready_queries(), st.session_state
    visit.entitle(words("menu.sql"))
    # Streamlit forgets a widget's text when another screen is shown, but not these.
    memory.setdefault("sql", next(iter(ready.values())))
    memory.setdefault("sql-text", memory["sql"])

    def take_ready() -> None:
        if memory["sql-ready"]:
            memory["sql"] = memory["sql-text"] = ready[memory["sql-ready"]]

    editor, side = st.columns([3, 1], gap="large")
    with side, visit.reading() as connection:
        views = {view: fetch(connection, f"DESCRIBE {view}") for view in VIEWS}
        visit.render("sql_views", views=views)
    with editor:
        st.selectbox(
            words("sql.ready"),
            list(ready),
            index=None,
            format_func=lambda name: words(f"query.{name}"),
            placeholder=words("sql.choose"),
            key="sql-ready",
            on_change=take_ready,
        )
        with st.form("sql-form", border=False):
            typed = st.text_area(words("sql.query"), key="sql-text", height=240)
            if st.form_submit_button(words("sql.run"), type="primary"):
                memory["sql"] = typed
        _result(visit, memory["sql"])


def _result(visit: Visit, sql: str) -> None:
    words = visit.words
    try:
        with st.spinner(words("sql.running")):
            table = querying.preview(visit.db, sql)
    except DatabaseBusy:
        raise
    except LignageError as error:
        visit.render("sql_error", error=str(error))
        return
    shown = min(table.num_rows, querying.PREVIEW_ROWS)
    with st.container(horizontal=True, vertical_alignment="center"):
        for semicolon, label in ((False, "sql.download"), (True, "sql.download_semicolon")):
            st.download_button(
                words(label),
                lambda semicolon=semicolon: querying.csv(visit.db, sql, semicolon),  # type: ignore[misc]
                file_name="lignage.csv",
                mime="text/csv",
                on_click="ignore",
            )
        key = "sql.first_rows" if table.num_rows > shown else "sql.rows"
        st.text(words(key, rows=words.number(shown)))
    st.dataframe(table.slice(0, shown), hide_index=True, placeholder="")
