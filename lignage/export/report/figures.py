"""The figures of the validity report, listed once. The explorer's statistics are the same.

A figure's query is in `db/figures`, and its title and definition in `export/languages`.
"""

from dataclasses import dataclass
from typing import Literal

from lignage.db.figures import measure
from lignage.db.rows import Connection, Row


@dataclass(frozen=True, slots=True)
class Chart:
    kind: Literal["curves", "columns", "shares", "intervals"]
    series: tuple[str, ...]
    reference: float | None = None


@dataclass(frozen=True, slots=True)
class Figure:
    id: str
    chart: Chart | None = None
    keys: int = 1
    """How many of the first columns name the row."""
    query: str | None = None
    """The name of its query, where that is not its id."""
    by: str | None = None

    def rows(self, connection: Connection) -> list[Row]:
        return measure(connection, self.query or self.id, self.by)


_STATUSES = Chart(
    "shares", ("valid_percent", "fusion_percent", "invalid_percent", "special_percent")
)
_OUTCOMES = Chart("intervals", ("rejected_percent", "unlinked_percent"))

CONTENTS = Figure("contents", keys=0)
SECTIONS: dict[str, tuple[Figure, ...]] = {
    "validity": (
        Figure("status_by_type", _STATUSES),
        Figure("reasons", keys=2),
        *(
            Figure(f"status_by_{by}", _STATUSES, query="status_by", by=by)
            for by in ("register", "place", "decade")
        ),
    ),
    "quality": (
        Figure("page_quality", keys=2),
        Figure("line_quality", Chart("columns", ("percent",))),
        Figure("completeness"),
        Figure("link_rates"),
        Figure("warnings"),
        Figure("gaps", keys=2),
    ),
    "bias": (
        Figure("bias"),
        *(
            Figure(f"bias_by_{by}", _OUTCOMES, query="bias_by", by=by)
            for by in ("decade", "place", "sex", "occupation")
        ),
    ),
    "demography": (
        Figure("events_per_year", Chart("curves", ("births", "marriages", "deaths"))),
        Figure("sex_ratio", Chart("curves", ("sex_ratio",), 105)),
        Figure(
            "seasonality", Chart("columns", ("birth_index", "marriage_index", "death_index"), 100)
        ),
        Figure("age_at_marriage", Chart("curves", ("men_mean", "women_mean"))),
        Figure("birth_intervals", Chart("curves", ("mean_months", "median_months")), by="decade"),
        Figure(
            "interval_lengths", Chart("columns", ("percent",)), query="birth_intervals", by="months"
        ),
        Figure("infant_mortality", Chart("curves", ("per_thousand_births",))),
        Figure("age_heaping"),
        Figure("age_digits", Chart("columns", ("percent",), 10)),
    ),
    "provenance": (
        Figure("origins"),
        Figure("runs"),
        Figure("models", keys=2, query="settings", by="models"),
        Figure("settings", keys=2, by="settings"),
        Figure("decisions"),
    ),
}
