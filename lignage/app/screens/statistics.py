"""The figures of the validity report, a section at a time."""

from pathlib import Path

import streamlit as st

from lignage.app.visit import Visit
from lignage.db.connection import reading
from lignage.db.rows import Row
from lignage.export.report.figures import CONTENTS, SECTIONS
from lignage.export.report.layout import cell, panel

_ORDER = ("demography", *(name for name in SECTIONS if name != "demography"))


def show(visit: Visit) -> None:
    words, section = visit.words, visit.choice("view", _ORDER)
    visit.entitle(words("menu.statistics"))
    edition = (
        f"{visit.state['edition']} {visit.state['unapplied'] if section == 'provenance' else ''}"
    )
    with st.spinner(words("statistics.counting")):
        [contents], *measured = _measure(visit.db, section, edition)
    visit.render(
        "statistics",
        contents={column: cell(contents, column, words) for column in contents},
        views=_ORDER,
        view=section,
        figures=[panel(*pair, words) for pair in zip(SECTIONS[section], measured, strict=True)],
    )


@st.cache_data(max_entries=2 * len(SECTIONS), show_spinner=False)
def _measure(db: Path, section: str, edition: str) -> list[list[Row]]:
    with reading(db) as connection:
        return [figure.rows(connection) for figure in (CONTENTS, *SECTIONS[section])]
