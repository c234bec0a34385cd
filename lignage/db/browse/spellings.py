"""Which of a database's names a user may mean. Each comes with a cost: 0 for the name itself."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from lignage.db.rows import Row
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.lookup import Thesaurus
from lignage.thesaurus.names import split_alias, standard_given, standard_surname
from lignage.thesaurus.sounds import sound_key, spelling_key

Costs = dict[str, float]

SAME, SAME_SOUND, BEGINNING, ONE_SLIP = 0.0, 1.0, 2.0, 3.0
_OTHER_GIVEN = 0.1
"""For each given name that a person bears beside those asked for."""
_SHORTEST = 4
"""Shorter names must be spelt as the thesaurus knows them."""
_SAINTS = {"st": "saint", "ste": "sainte"}


class _Forms:
    """Names by their folded forms."""

    def __init__(self, pairs: Iterable[tuple[str, str]], sound: Callable[[str], str]) -> None:
        self.names: dict[str, list[str]] = defaultdict(list)
        for form, name in pairs:
            self.names[form].append(name)
        self._forms, self._sound = list(self.names), sound

    def near(self, *spellings: str | None, whole: bool = False) -> Costs:
        """Unless `whole`, the first spelling may be only the beginning of a name."""
        wanted = [squeeze(spelling) for spelling in spellings if spelling]
        costs: Costs = {}
        if not whole and len(wanted[0]) >= _SHORTEST - 1:
            costs = {form: BEGINNING for form in self._forms if form.startswith(wanted[0])}
        for asked in {form for form in wanted if len(form) >= _SHORTEST}:
            alike = process.extract(
                asked, self._forms, scorer=fuzz.ratio, score_cutoff=60, limit=300
            )
            for form, *_ in alike:
                if self._sound(form) == self._sound(asked):
                    costs[form] = SAME_SOUND
                elif len(asked) > _SHORTEST and OSA.distance(form, asked) == 1:
                    costs.setdefault(form, ONE_SLIP)
        costs |= {form: SAME for form in wanted if form in self.names}
        found: Costs = {}
        for form in sorted(costs, key=costs.__getitem__, reverse=True):
            found |= dict.fromkeys(self.names[form], costs[form])
        return found


class Vocabulary:
    """The standard names and places of a database, with the user's own variants."""

    def __init__(
        self,
        variants: Iterable[Row],
        givens: Iterable[str],
        surnames: Iterable[str],
        places: Iterable[str],
    ) -> None:
        self._thesaurus = Thesaurus(variants)
        self._givens = _Forms(
            ((word, name) for name in givens for word in _words(name)), spelling_key
        )
        self._surnames = _Forms(((squeeze(name), name) for name in sorted(surnames)), sound_key)
        self._places = _Forms(((squeeze(name), name) for name in sorted(places)), sound_key)

    def surnames(self, written: str) -> Costs:
        found: Costs = {}
        for name in filter(squeeze, reversed(split_alias(written))):
            standard = standard_surname(name, self._thesaurus)
            found |= self._surnames.near(name, standard)
        return found

    def givens(self, written: str) -> Costs:
        """The given names that hold all of those written, in any order."""
        asked = _words(written)
        standard = _words(standard_given(written, None, self._thesaurus) or "")
        # Only an abbreviation such as Jbte has more names in its standard form, or fewer.
        pairs = zip(asked if len(asked) == len(standard) else standard, standard, strict=True)
        each = [self._givens.near(*pair) for pair in pairs]
        if not each:
            return {}
        return {
            name: sum(costs[name] for costs in each)
            + _OTHER_GIVEN * max(name.count(" ") + 1 - len(each), 0)
            for name in set(each[0]).intersection(*each[1:])
        }

    def places(self, written: str) -> list[str]:
        if not fold(written):
            return []
        family = self._thesaurus.family("place", written)
        forms = {squeeze(name) for name in (written, family.standard if family else written)}
        forms.add("".join(_SAINTS.get(word, word) for word in _words(written)))
        within = [
            name
            for form, names in self._places.names.items()
            if any(wanted and wanted in form for wanted in forms)
            for name in names
        ]
        return within or list(self._places.near(written, whole=True))


def _words(name: str) -> list[str]:
    return [word for part in name.split() for word in fold(part).split()]
