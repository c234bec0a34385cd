"""The rows of tabular registers: a search among them, and one row beside its scan."""

import streamlit as st

from lignage.app.scans import outlined
from lignage.app.screens.person import evidence_chart
from lignage.app.screens.search import text_box
from lignage.app.visit import PAGE_LENGTH, Visit
from lignage.db.browse.tabular import find_rows, read_row
from lignage.records.table import FAULTS

VIEWS = ("all_rows", "flagged_rows")


def show_rows(visit: Visit) -> None:
    visit.entitle(visit.words("menu.tables"))
    view = visit.choice("view", VIEWS)
    with st.columns([4, 6])[0]:
        words = text_box(visit, "cells")
    with visit.reading() as connection:
        skip = visit.number("skip")
        rows, total = find_rows(connection, words, view == "flagged_rows", PAGE_LENGTH, skip)
    visit.render("rows", rows=rows, total=total, views=VIEWS, view=view, faults=FAULTS)


def show_row(visit: Visit) -> None:
    with visit.reading() as connection:
        record = read_row(connection, visit.asked["row"])
    if record is None:
        visit.missing("row")
        return
    row, page, whole = record.row, record.page, visit.asked.get("scan") == "page"
    cells = {one.column: one for one in page.cells if one.row == row["source_row"]} if page else {}
    outlines = [{name: list(cell.corners) for name, cell in cells.items()}]
    listed = record.household["listed"] if record.household else []
    member = next((one for one in listed if one["row_id"] == row["row_id"]), None)
    visit.entitle(visit.words("table.row", n=row["source_row"]))
    visit.render(
        "row",
        record=record,
        cells=cells,
        whole=whole,
        scans=outlined(page, outlines, whole) if page and cells else [],
        member=member,
        chart=evidence_chart(visit, member) if member else None,
        faults=FAULTS,
    )
