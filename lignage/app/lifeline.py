"""A person's life on a line of years, with a mark for each event."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from lignage.app.visit import Visit
from lignage.db.browse.lives import Kin
from lignage.db.rows import Row
from lignage.export.charts import Axis
from lignage.export.svg import COLOURS, FAINT, INK, drawing, element, label, rule

_WIDTH, _LEFT, _ROW = 1280, 110, 30
_ROWS = ("life", "unions", "children", "deaths", "other")
_BORN, _WED, _DEAD, _NAMED = "●", "◆", "✝\ufe0e", "○"
_COLOURS = {_BORN: COLOURS[0], _WED: COLOURS[1], _DEAD: INK, _NAMED: FAINT}


@dataclass(frozen=True, slots=True)
class _Mark:
    row: str
    sign: str
    date: str
    title: str
    act_id: str | None

    @property
    def year(self) -> float:
        year, month, day = [*map(int, self.date.split("-")), 7, 15][:3]
        return year + (month - 1) / 12 + day / 366


def lifeline(visit: Visit, kin: Kin, person: Row, mentions: list[Row]) -> Markup | None:
    marks = [mark for mark in _events(visit, kin, person) if mark.date]
    if died := person["death_date"]:
        marks = [mark for mark in marks if mark.sign != _DEAD or mark.date <= died]
    drawn = {mark.act_id for mark in marks}
    marks += [
        _Mark("other", _NAMED, m["date"], visit.words.term("role", m["role"]), m["act_id"])
        for m in mentions
        if m["date"] and m["act_id"] not in drawn
    ]
    if not marks:
        return None
    rows = list(dict.fromkeys(["life", *sorted((m.row for m in marks), key=_ROWS.index)]))
    years = [mark.year for mark in marks]
    across = Axis.covering([min(years) - 0.5, max(years) + 0.5], _LEFT, _WIDTH - 24, 12)
    height = _ROW * len(rows)
    parts = []
    for tick in across.ticks:
        parts.append(rule(across.at(tick), 0, across.at(tick), height))
        parts.append(label(across.at(tick), height + 15, f"{tick:.0f}", "middle", fill=FAINT))
    for rank, row in enumerate(rows):
        parts.append(label(0, _ROW * rank + 20, visit.words(f"lifeline.{row}"), font_size=13))
    own = [mark.year for mark in marks if mark.row == "life"]
    alive = [mark.year for mark in marks if mark.sign in (_BORN, _WED) or mark.row == "life"]
    living = {mention["act_id"] for mention in mentions if not mention["deceased"]}
    alive += [mark.year for mark in marks if mark.row == "other" and mark.act_id in living]
    if alive:
        start, end = across.at(min(alive)), across.at(max(own if died else alive))
        dashes = None if len(own) == 2 else "6 4"
        parts.append(rule(start, 15, end, 15, "#a9c6da", stroke_width=5, stroke_dasharray=dashes))
    for mark in marks:
        sign = element(
            "text",
            element("title", f"{visit.words.date(mark.date)} · {mark.title}"),
            mark.sign,
            x=across.at(mark.year),
            y=_ROW * rows.index(mark.row) + 21,
            text_anchor="middle",
            font_size=17,
            fill=_COLOURS[mark.sign],
        )
        parts.append(element("a", sign, href=visit.url(act=mark.act_id)) if mark.act_id else sign)
    return drawing(_WIDTH, height + 22, visit.words("lifeline.title"), parts)


def _events(visit: Visit, kin: Kin, person: Row) -> Iterator[_Mark]:
    def mark(row: str, sign: str, event: str, owner: Row, who: Row | None) -> _Mark:
        title = f"{visit.words(f'act.{event}')} · {visit.name(who)}"
        return _Mark(row, sign, owner[f"{event}_date"], title, owner[f"{event}_act_id"])

    yield mark("life", _BORN, "birth", person, person)
    yield mark("life", _DEAD, "death", person, person)
    for family in kin.unions(person["person_id"]):
        spouse = kin.spouse(family, person["person_id"])
        yield mark("unions", _WED, "marriage", family, spouse)
        if spouse:
            yield mark("unions", _DEAD, "death", spouse, spouse)
        for child in kin.children(family["family_id"]):
            yield mark("children", _BORN, "birth", child, child)
            yield mark("deaths", _DEAD, "death", child, child)
