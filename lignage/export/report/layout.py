"""A figure's rows as a chart and a table, in the reader's language."""

from dataclasses import dataclass

from markupsafe import Markup

from lignage.db.rows import Row
from lignage.export import charts
from lignage.export.language import Words
from lignage.export.report.figures import Chart, Figure
from lignage.linkage.plausibility import CHECKS
from lignage.standardize.validity import REASONS

TABLE_ROWS = 400
"""Enough for every year of four centuries. The CSV and the JSON have all the rows."""
OPEN_ROWS = 14
"""A longer table under a chart is folded."""
BARS = 30

_CODES = (
    *("type", "status", "sex", "month", "field", "link", "trait", "page_kind", "origin"),
    "decision",
)
_PLAIN = ("year", "decade", "first_year", "last_year", "run")


@dataclass(frozen=True, slots=True)
class Panel:
    id: str
    chart: Markup | None
    heads: list[str]
    numeric: list[bool]
    cells: list[list[str]]
    total: bool
    """The last row sums up the others."""
    folded: bool
    left_out: int


def reason_name(words: Words, code: str | None) -> str:
    return words.term("reason", code, REASONS.get(code or ""))


def warning_name(words: Words, code: str) -> str:
    return words.term("warning", code, CHECKS.get(code))


def panel(figure: Figure, rows: list[Row], words: Words) -> Panel:
    columns = [name for name in (rows[0] if rows else ()) if not name.endswith("_high")]
    columns = [name for name in columns if name != "high"]
    total = bool(rows) and figure.keys == 1 and _is_total(rows[-1])
    chart = _chart(figure, figure.chart, rows[:-1] if total else rows, words)
    return Panel(
        figure.id,
        chart,
        [words(f"column.{name}") for name in columns],
        [
            rank >= figure.keys and not any(isinstance(row[name], str) for row in rows)
            for rank, name in enumerate(columns)
        ],
        [[cell(row, name, words) for name in columns] for row in rows[:TABLE_ROWS]],
        total,
        len(rows) > OPEN_ROWS * (1 if chart else 3),
        max(len(rows) - TABLE_ROWS, 0),
    )


def cell(row: Row, column: str, words: Words) -> str:
    value = row[column]
    if value is None:
        return words("unknown") if column == next(iter(row)) and column != "pages" else "–"
    if column == "reason":
        return f"{reason_name(words, value)} ({value})"
    if column == "warning":
        return f"{warning_name(words, value)} ({value})"
    if column == next(iter(row)) and _is_total(row):
        return words("all")
    if column in _CODES:
        return words.term(column, value)
    if column == "months":
        return "72+" if value == "72" else f"{value}–{int(value) + 2}"
    if column in _PLAIN or isinstance(value, str):
        return str(value)
    if column.endswith("low"):
        high = row[column.removesuffix("low") + "high"]
        return f"{words.number(value, 1)}–{words.number(high, 1)}"
    return words.number(value, 1 if isinstance(value, float) else 0)


def _is_total(row: Row) -> bool:
    column, value = next(iter(row.items()))
    return value == "all" and column in ("type", "sex", "decade", "months")


def _chart(figure: Figure, chart: Chart | None, rows: list[Row], words: Words) -> Markup | None:
    if chart is None or not rows:
        return None
    key, title = next(iter(rows[0])), words(f"figure.{figure.id}.title")
    if chart.kind == "curves":
        rows = _each_period(rows, key)
    elif key == "months":
        known = {row[key]: row for row in rows}
        rows = [known.get(str(months), {key: str(months)}) for months in range(0, 73, 3)]
    elif key != "decade":
        rows = rows[:BARS]

    def series(ending: str = "_percent") -> charts.Series:
        return {
            words(f"column.{name}"): [row.get(name.replace("_percent", ending)) for row in rows]
            for name in chart.series
        }

    if all(value is None for values in series().values() for value in values):
        return None
    if chart.kind == "curves":
        if len(years := [int(row[key]) for row in rows]) < 2:
            return None
        return charts.curves(title, years, series(), words.number, chart.reference)
    groups = [cell(row, key, words) for row in rows]
    if key == "register":  # Paths differ at their ends.
        groups = [name if len(name) <= 28 else "…" + name[-27:] for name in groups]
    if chart.kind == "columns":
        return charts.columns(title, groups, series(), words.number, chart.reference)
    if chart.kind == "shares":
        return charts.shares(title, groups, series(), words.number)
    return charts.intervals(title, groups, series(), series("_low"), series("_high"), words.number)


def _each_period(rows: list[Row], key: str) -> list[Row]:
    """With an empty row for each year or decade that is missing, so that no curve bridges it."""
    known = {int(row[key]): row for row in rows if row[key] is not None}
    periods = range(min(known), max(known) + 1, 10 if key == "decade" else 1) if known else ()
    return [known.get(period, {key: period}) for period in periods]
