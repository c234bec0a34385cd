"""A person between their ancestors, on the left, and their descendants, on the right."""

from dataclasses import dataclass, field

from markupsafe import Markup

from lignage.app.visit import Visit
from lignage.db.browse.lives import Kin, parent_ids
from lignage.db.rows import Row
from lignage.export.svg import COLOURS, FAINT, INK, drawing, element, label

_WIDE, _TALL = 186, 38
_COLUMN, _ROW = _WIDE + 28, _TALL + 7
_FILLS = {"M": "#e3eef6", "F": "#fbefd9", None: "#eef0f2"}


@dataclass(slots=True)
class _Tree:
    """Columns count generations from the person; rows count boxes from the top."""

    visit: Visit
    kin: Kin
    boxes: list[tuple[int, float, Row, str, bool]] = field(default_factory=list)
    """Column, row, person, style, and whether the tree goes on beyond the box."""
    ties: list[tuple[int, float, float]] = field(default_factory=list)
    """From a row of one column to a row of the next."""

    def rise(self, person: Row, column: int, top: float, depth: int) -> tuple[float, float]:
        """Place a person's ancestors from `top`. Returns the person's row and the next free one."""
        rows, free = [], top
        for key in parent_ids(person) if depth else ():
            parent = self.kin.persons[key]
            row, free = self.rise(parent, column - 1, free, depth - 1)
            self.boxes.append(
                (column - 1, row, parent, "", depth == 1 and bool(parent_ids(parent)))
            )
            rows.append(row)
        own = sum(rows) / len(rows) if rows else top
        self.ties += [(column - 1, row, own) for row in rows]
        return own, max(free, top + 1)

    def descend(self, person: Row, column: int, row: float, top: float, depth: int) -> float:
        """Place spouses under a person, and children from `top`. Returns the next free row."""
        key = person["person_id"]
        for family in self.kin.unions(key):
            spouse = self.kin.spouse(family, key)
            if spouse:
                row = max(row + 1, top) if column else row + 1
                self.boxes.append((column, row, spouse, "spouse", not depth and family["children"]))
            for child in self.kin.children(family["family_id"]) if depth else ():
                self.boxes.append((column + 1, top, child, "", False))
                self.ties.append((column, row, top))
                top = self.descend(child, column + 1, top, top, depth - 1)
        return max(row + 1, top)


def tree(visit: Visit, kin: Kin, person_id: str, up: int, down: int) -> Markup:
    plan, person = _Tree(visit, kin), kin.persons[person_id]
    row, above = plan.rise(person, 0, 0, up)
    plan.boxes.append((0, row, person, "focus", False))
    below = plan.descend(person, 0, row, 0, down)
    columns = [box[0] for box in plan.boxes]

    def corner(column: int, row: float) -> tuple[float, float]:
        return 14.0 + (column - min(columns)) * _COLUMN, 2.0 + row * _ROW

    parts = []
    # Each union has its own upright, so that half-siblings are not taken for full ones.
    unions = list(dict.fromkeys(start for column, start, _ in plan.ties if column == 0))
    for column, start, end in plan.ties:
        (x, y), (_, to) = corner(column, start), corner(column, end)
        bend = 20 - 6 * (unions.index(start) % 3) if column == 0 else 14
        path = f"M{x + _WIDE} {y + _TALL / 2}h{bend}V{to + _TALL / 2}H{x + _COLUMN}"
        parts.append(element("path", d=path, fill="none", stroke="#9aa5ae"))
    for column, row, one, style, more in plan.boxes:
        x, y = corner(column, row)
        parts.append(_box(visit, x, y, one, style))
        if more:
            place, arrow = (x - 10, "‹") if column < 0 else (x + _WIDE + 4, "›")
            parts.append(label(place, y + 25, arrow, font_size=20, fill=COLOURS[0]))
    width = (max(columns) - min(columns) + 1) * _COLUMN
    return drawing(width, max(above, below) * _ROW + 4, visit.words("view.tree"), parts)


def _box(visit: Visit, x: float, y: float, person: Row, style: str) -> Markup:
    name, indent = visit.name(person), 12 * (style == "spouse")
    frame = element(
        "rect",
        x=x + indent,
        y=y,
        width=_WIDE - indent,
        height=_TALL,
        rx=4,
        fill="#fff" if style == "spouse" else _FILLS[person["sex"]],
        stroke=INK if style == "focus" else "#b8c1c8",
        stroke_width=2 if style == "focus" else 1,
    )
    room = 27 - indent // 6
    if len(name) > room and person["given"] and person["surname"]:
        name = (
            f"{person['given'][: max(room - len(person['surname']) - 2, 1)]}… {person['surname']}"
        )
    return element(
        "a",
        element("title", visit.name(person)),
        frame,
        label(x + indent + 7, y + 16, name, most=room, font_size=13),
        label(x + indent + 7, y + 31, visit.years(person), fill=FAINT, font_size=11),
        label(x, y + 24, "×", fill=FAINT, font_size=15) if indent else "",
        href=visit.here(person=person["person_id"]),
    )
