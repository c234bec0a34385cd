"""Where a sheet's headers are, which mapping is meant for it, and what type its acts are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from lignage.records.act import ActType
from lignage.records.errors import LignageError
from lignage.sources.aside import quoted
from lignage.sources.sheets.headers import merge_groups, targets_of, types_shown, understanding
from lignage.sources.sheets.mapping import Mapping
from lignage.sources.sheets.sheet import Row
from lignage.sources.sheets.targets import NAME_FIELDS, Target
from lignage.sources.values import tidy, types_in


@dataclass(slots=True)
class Layout:
    row: int
    """That of the headers; 0 if there are none."""
    headers: list[str]
    mapping: Mapping
    titles: list[str]
    """What stands above the headers."""
    _targets: dict[ActType | None, list[Target | None]] = field(default_factory=dict)

    def targets(self, kind: ActType | None) -> list[Target | None]:
        """The mapping's word on each column, and the header's where the mapping has none."""
        if kind not in self._targets:
            stated = self.mapping.targets(self.headers)
            chosen = {at: target and target.within(kind) for at, target in stated.items()}
            taken = set(chosen.values())
            self._targets[kind] = [
                chosen.get(at, None if guess in taken else guess)
                for at, guess in enumerate(targets_of(self.headers, kind))
            ]
        return self._targets[kind]

    def column(self, name: str) -> int | None:
        """The index of the column that holds this field of the act."""
        targets = self.targets(None)
        return targets.index(Target(name)) if Target(name) in targets else None

    def names_somebody(self, kind: ActType | None) -> bool:
        """Whether there is a column for the main person's name, or for the act's text."""
        kinds: list[ActType] = [kind] if kind else ["birth", "marriage"]
        return any(
            target == Target("text")
            or (target.role in ("subject", "groom", "bride") and target.field in NAME_FIELDS)
            for each in kinds
            for target in filter(None, self.targets(each))
        )

    def labels(self) -> list[str]:
        counts = Counter(self.headers)
        return [
            header if header and counts[header] == 1 else f"{header} #{at + 1}".strip()
            for at, header in enumerate(self.headers)
        ]

    def act_type(self, file: str, sheet: str | None) -> ActType | None:
        """That of rows which do not give their own."""
        if self.mapping.type:
            return self.mapping.type
        shown = types_shown(self.headers)
        for title in (sheet or "", Path(file).stem, " ".join(self.titles)):
            named = types_in(title)
            named = named & shown if shown and len(named) > 1 else named
            # `Enfant` or `Décès` may be in any index; a bride and a groom only in marriages.
            if len(named) == 1 and (not shown or named <= shown or "marriage" not in shown | named):
                return cast(ActType, named.pop())
        return cast(ActType, shown.pop()) if len(shown) == 1 else None


def find_layout(top: Sequence[Row], mappings: Sequence[Mapping], name: str) -> Layout:
    """`top` holds the sheet's first rows, and `mappings` those whose patterns allow the sheet."""
    top = [Row(row.number, [tidy(cell) for cell in row.cells]) for row in top if not row.fault]
    layouts = [_layout(top, mapping) for mapping in mappings]
    fitting = [one for one in layouts if not one.mapping.missing_from(one.headers)]
    if fitting:
        return max(fitting, key=lambda one: _closeness(one.mapping))
    for layout in layouts:
        mapping, missing = layout.mapping, layout.mapping.missing_from(layout.headers)
        if len(missing) <= len(mapping.headers()) / 4 + 1 or mapping.file != "*":
            raise LignageError(
                f"{name}: has no column {quoted(missing[0])}, which {mapping.path} names. "
                "Correct the mapping."
            )
    return _layout(top, Mapping())


def _closeness(mapping: Mapping) -> tuple[bool, bool, int]:
    return mapping.file != "*", mapping.sheet != "*", len(mapping.headers())


def _layout(top: Sequence[Row], mapping: Mapping) -> Layout:
    width = max((len(row.cells) for row in top), default=0)
    if mapping.header is not None:
        at = next((at for at, row in enumerate(top) if row.number == mapping.header), None)
    else:
        at = _header_index(top, mapping) if top else None
    if at is None:
        return Layout(mapping.header or 0, [""] * width, mapping, [])
    headers, titles = top[at].cells, top[:at]
    if at and (merged := merge_groups(top[at - 1].cells, headers)):
        headers, titles = merged, top[: at - 1]
    elif at + 1 < len(top) and understanding(top[at + 1].cells) >= 2:
        below = top[at + 1]
        if sum(map(bool, below.cells)) > sum(map(bool, headers)) and (
            merged := merge_groups(headers, below.cells)
        ):
            return Layout(below.number, merged, mapping, _texts(titles))
    return Layout(top[at].number, headers, mapping, _texts(titles))


def _header_index(top: Sequence[Row], mapping: Mapping) -> int:
    def merit(at: int) -> tuple[int, int]:
        cells = top[at].cells
        known = understanding(cells)
        # A row of data has a few header words by chance: `Marie`, `fille`, `prêtre`.
        is_headers = known >= max(2, sum(map(bool, cells)) / 4) and not any(
            cell[:4].isdigit() or cell[-4:].isdigit() for cell in cells if len(cell) > 3
        )
        return -len(mapping.missing_from(cells)), known if is_headers else 0

    filled = [sum(map(bool, row.cells)) for row in top]
    wide = [at for at, count in enumerate(filled) if count >= 0.6 * max(filled)]
    # Titles are narrow. A row under several wide ones is among the data, whatever it says.
    last = wide[2] if len(wide) > 2 and max(filled) > 3 else len(top) - 1
    best = max(range(last + 1), key=merit)
    return best if merit(best) > (-len(mapping.headers()), 0) else wide[0]


def _texts(rows: Sequence[Row]) -> list[str]:
    return [cell for row in rows for cell in row.cells if cell]
