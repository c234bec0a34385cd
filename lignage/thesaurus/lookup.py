"""The thesaurus: the base, with the user's own variants laid over it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from typing import Any

from lignage.thesaurus.base import Family, Kind, families
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.sounds import sound_key, spelling_key

KINDS: tuple[Kind, ...] = ("given", "surname", "place", "occupation")
_LATIN_CASES = {"us": "i um o", "a": "ae am", "es": "is em", "as": "ae am"}
_FEMININES = (("ier", "iere"), ("er", "ere"), ("teur", "trice"), ("eur", "euse"), ("ien", "ienne"))
_VARIANT_SHARE = 0.1
"""How often a variant is written, beside its standard form."""
_SEX_MAJORITY = 0.9
_REMEMBERED = 100_000


def feminine(title: str) -> list[str]:
    """The regular feminine forms of a folded French title."""
    head, space, rest = title.partition(" ")
    heads = [head.removesuffix(male) + female for male, female in _FEMININES if head.endswith(male)]
    if not heads and re.search("(nt|nd|e|in|ois|i)$", head):
        heads = [head + "e"]
    return [form + space + rest for form in heads]


def _derived(kind: Kind, form: str) -> Iterator[str]:
    if kind == "given":
        for ending, cases in _LATIN_CASES.items():
            if form.endswith(ending) and len(form) > 3:
                yield from (form.removesuffix(ending) + case for case in cases.split())
    elif kind == "occupation":
        for title in (form, *feminine(form)):
            head, space, rest = title.partition(" ")
            yield title
            yield (head[:-2] + "aux" if head.endswith("al") else head + "s") + space + rest


class Index:
    """The families of one kind, by spelling and by sound."""

    def __init__(self, kind: Kind, own: Iterable[Family] = ()) -> None:
        self._sound = spelling_key if kind == "given" else sound_key
        self.by_form: dict[str, list[Family]] = {}
        """By squeezed spelling, likeliest first."""
        self.spellings: dict[str, tuple[str, float]] = {}
        """Each listed spelling with its weight, by its squeezed form."""
        ranked = sorted(families(kind), key=lambda family: -family.weight)
        for family in ranked:
            self._add(family, family.standard, family.weight)
        for family in ranked:
            for variant in family.variants:
                self._add(family, variant, family.weight * _VARIANT_SHARE)
        for family in ranked:
            for written in (family.standard, *family.variants):
                for form in _derived(kind, fold(written)):
                    self.by_form.setdefault(form.replace(" ", ""), [family])
        self._own: dict[str, list[Family]] = {}
        for family in own:
            self._overrule(family)

    def _add(self, family: Family, written: str, weight: float) -> None:
        form = squeeze(written)
        self.by_form.setdefault(form, []).append(family)
        self.spellings.setdefault(form, (written, weight))

    def _overrule(self, family: Family) -> None:
        known = self.by_form.get(squeeze(family.standard), [])
        same = next((old for old in known if old.standard == family.standard), None)
        if same and family.group is None:
            family = Family(family.standard, family.variants, same.group, same.weight)
        for written in family.variants:
            self._own.setdefault(squeeze(written), []).append(family)
        for written in (family.standard, *family.variants):
            self.by_form.setdefault(squeeze(written), [family])
            self.spellings.setdefault(squeeze(written), (written, family.weight))

    @cached_property
    def _by_sound(self) -> dict[str, list[Family]]:
        sounds: dict[str, list[Family]] = {}
        for form, (written, _) in self.spellings.items():
            if len(form) > 3:
                sounds.setdefault(self._sound(written), self.by_form[form])
        return sounds

    def find(self, written: str) -> list[Family]:
        """The families that a spelling may belong to, likeliest first."""
        form = squeeze(written)
        found = self.by_form.get(form) or self._by_sound.get(self._sound(written), [])
        if not self._own:
            return found
        # The user's word on a standard form holds for the variants of that form too.
        own = self._own.get(form) or (found and self._own.get(squeeze(found[0].standard)))
        return own or found


class Thesaurus:
    """`variants` are rows with the columns of `records.standard.VARIANTS`."""

    def __init__(self, variants: Iterable[Mapping[str, Any]] = ()) -> None:
        self._own: dict[str, list[Family]] = {}
        for row in variants:
            group = row.get("sex") if row["kind"] == "given" else row.get("hisco")
            family = Family(row["standard"], (row["variant"],), group, row.get("frequency") or 20.0)
            self._own.setdefault(row["kind"], []).append(family)
        self._sexes: dict[str, str | None] = {}
        self._indexes: dict[Kind, Index] = {}

    def index(self, kind: Kind) -> Index:
        if kind not in self._indexes:
            own = self._own.get(kind)
            self._indexes[kind] = Index(kind, own) if own else _base_index(kind)
        return self._indexes[kind]

    def family(self, kind: Kind, written: str, sex: str | None = None) -> Family | None:
        found = self.index(kind).find(written)
        return next(
            (family for family in found if family.group == sex), found[0] if found else None
        )

    def sex(self, word: str) -> str | None:
        """The sex of nearly all who bear this one given name."""
        if word not in self._sexes:
            if len(self._sexes) > _REMEMBERED:
                self._sexes.clear()
            self._sexes[word] = self._sex(word)
        return self._sexes[word]

    def _sex(self, word: str) -> str | None:
        found = self.index("given").find(word)
        total = sum(family.weight for family in found)
        for sex in "MF":
            if total and sum(f.weight for f in found if f.group == sex) >= _SEX_MAJORITY * total:
                return sex
        return None


@cache
def _base_index(kind: Kind) -> Index:
    return Index(kind)


BASE = Thesaurus()
