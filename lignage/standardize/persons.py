"""The standard columns of mentions."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lignage.records.standard import STANDARD_MENTIONS
from lignage.standardize.columns import (
    Mask,
    Rows,
    among,
    changes,
    counts,
    mapped,
    mask,
    only,
    whole,
)
from lignage.standardize.correction import Corrector, Mended
from lignage.standardize.splitting import split_name
from lignage.thesaurus import names
from lignage.thesaurus.base import Kind
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.lookup import Thesaurus
from lignage.thesaurus.terms import find_occupation, is_here, standard_place

Chances = NDArray[np.float64]
_TEXT, _TRUTH = pa.string(), pa.bool_()
_MEN = ("father", "godfather", "groom", "groom_father", "bride_father", "bride_former_spouse")
_WOMEN = ("mother", "godmother", "bride", "groom_mother", "bride_mother", "groom_former_spouse")
_RIGHT = (-2.1, 4.2, 3.1, 2.6)
"""The log odds that a read mention is right: a constant, then the weights of its log confidence and
of the chances of its given name and surname. Fitted on the training scans, clean and distorted,
as read by a recogniser that was not being trained on them."""
_BYSTANDERS = ("godfather", "godmother", "witness", "declarant", "officiant")
_NAMESAKES = (("subject", "father"), ("groom", "groom_father"), ("bride", "bride_father"))


class Persons(NamedTuple):
    mentions: pa.Table
    changes: list[pa.Table]
    named: Mask
    """Whether the mention has a name."""
    unknown: Mask
    """Whether it has a word such as `inconnu` in place of one."""
    confidence: Chances


class Household:
    """Finds a mention's relatives in its act. `act` holds each mention's row of the acts."""

    def __init__(self, roles: pa.Array, act: Rows, acts: int) -> None:
        self.roles, self.act, self._acts = roles, act, acts

    def has(self, role: str, chosen: Mask) -> Mask:
        """For each act, whether one of the chosen mentions has this role."""
        found = np.zeros(self._acts, bool)
        found[self.act[among(self.roles, role) & chosen]] = True
        return found

    def trust(self, confidence: Chances) -> Chances:
        """For each act, the chance that every member of its family is right."""
        family = ~among(self.roles, *_BYSTANDERS)
        logs = np.log(np.maximum(confidence[family], 1e-9))
        return np.exp(np.bincount(self.act[family], logs, self._acts))

    def borrowed(self, column: pa.Array, taker: str, giver: str) -> pa.Array:
        """For each mention in the role `taker`, the value of the `giver` of the same act."""
        givers = np.flatnonzero(among(self.roles, giver))[::-1]
        rows = np.full(self._acts, -1)
        rows[self.act[givers]] = givers
        source = rows[self.act]
        return column.take(pa.array(source, mask=(source < 0) | ~among(self.roles, taker)))


def standard_persons(
    mentions: pa.Table, household: Household, read: Mask, places: pa.Array, thesaurus: Thesaurus
) -> Persons:
    """`read` marks what the recogniser read, and `places` is the place of each mention's act."""
    log: list[pa.Table] = []
    by_role = pc.if_else(
        among(household.roles, *_MEN), "M", pc.if_else(among(household.roles, *_WOMEN), "F", None)
    )
    sex = pc.coalesce(whole(mentions["sex"]), by_role)
    (given, given_chance, givens), (surname, surname_chance, surnames) = (
        _mend(mentions, kind, sex, read, thesaurus, log) for kind in ("given", "surname")
    )
    columns = {"mention_id": mentions["mention_id"], "given": given, "surname": surname}
    stated = mask(pc.is_valid(given)) | mask(pc.is_valid(surname))
    given, surname = _split(mentions, given, surname, (givens, surnames), log)
    columns |= _given_and_sex(mentions, given, sex, household, thesaurus, log)
    own = _surnames(mentions, surname, thesaurus, log)
    named = mask(pc.is_valid(pc.coalesce(columns["given_standard"], *own)))
    columns |= _inherited(mentions, own, household, named, log)
    columns |= _occupations(mentions, read, thesaurus, log)
    residence, here = mapped(
        mentions["residence"], lambda p: (standard_place(p, thesaurus), is_here(p)), _TEXT, _TRUTH
    )
    columns["residence_standard"] = pc.if_else(here, places, residence)
    table = pa.table([columns[name] for name in STANDARD_MENTIONS.names], schema=STANDARD_MENTIONS)
    confidence = whole(mentions["confidence"]).fill_null(1).to_numpy().astype(np.float64)
    weighed = [
        np.ones(len(read)),
        np.log(np.maximum(confidence, 0.01)),
        given_chance,
        surname_chance,
    ]
    right = 1 / (1 + np.exp(-np.dot(_RIGHT, weighed)))
    confidence = np.where(read & (confidence < 1), right, confidence)
    return Persons(table, log, named, stated & ~named, confidence)


def _marked(letter: pa.Array, text: pa.Array) -> pa.Array:
    """Each text behind one letter or a space, for a rule that needs both."""
    first = pc.utf8_slice_codeunits(pc.utf8_rpad(letter.fill_null(""), 1), 0, 1)
    return pc.binary_join_element_wise(first, text, "")


def _mend(
    mentions: pa.Table,
    kind: Kind,
    sex: pa.Array,
    read: Mask,
    thesaurus: Thesaurus,
    log: list[pa.Table],
) -> tuple[pa.Array, Chances, Corrector]:
    """The names, the chance that each is right, and what mended them."""
    written = whole(mentions[kind])
    # Only a mention that the user has corrected is quite sure; its names count as typed.
    read = read & mask(pc.less(mentions["confidence"], 1))
    corrector = Corrector(
        kind, counts(only(written, ~read)), counts(only(written, read)), thesaurus
    )
    if not read.any():
        return written, np.ones(len(read)), corrector
    tenths = pc.cast(pc.floor(pc.multiply(whole(mentions["confidence"]), 10)), pa.int8())
    marked = _marked(tenths.cast(_TEXT), _marked(sex, only(written, read)))

    def rule(name: str) -> Mended:
        return corrector.mend(name[2:], name[1].strip(), int(name[0]) / 10 + 0.05)

    mended, others, chance = mapped(marked, rule, _TEXT, pa.list_(_TEXT), pa.float64())
    changed = pc.not_equal(mended, written)
    log.append(
        changes(
            mentions,
            kind,
            mask(changed) | mask(pc.greater(pc.list_value_length(others), 0)),
            written=written,
            value=mended,
            rule=pc.if_else(changed, "misread", "kept"),
            alternatives=others,
        )
    )
    # A child has no surname to misread, but everyone has a given name.
    chances = chance.fill_null(float(kind == "surname")).to_numpy()
    return pc.coalesce(mended, written), chances, corrector


def _split(
    mentions: pa.Table,
    given: pa.Array,
    surname: pa.Array,
    known: tuple[Corrector, Corrector],
    log: list[pa.Table],
) -> tuple[pa.Array, pa.Array]:
    """Share out a whole name that its source put in one field. A child's names are all given."""
    name = pc.coalesce(given, surname)
    alone = mask(pc.xor(pc.is_null(given), pc.is_null(surname)))
    alone = alone & ~(among(mentions["role"], "subject") & mask(pc.is_null(surname)))
    alone &= mask(pc.match_substring(name, " "))
    if not alone.any():
        return given, surname
    frequencies = (known[0].frequencies, known[1].frequencies)
    first, last = mapped(only(name, alone), lambda n: split_name(n, frequencies), _TEXT, _TEXT)
    both = mask(pc.and_(pc.is_valid(first), pc.is_valid(last)))
    log.append(changes(mentions, "surname_standard", both, written=name, value=last, rule="split"))
    return pc.if_else(both, first, given), pc.if_else(both, last, surname)


def _given_and_sex(
    mentions: pa.Table,
    given: pa.Array,
    sex: pa.Array,
    home: Household,
    thesaurus: Thesaurus,
    log: list[pa.Table],
) -> dict[str, pa.Array]:
    unsaid = only(given, mask(pc.is_null(sex)))
    sex = pc.coalesce(sex, *mapped(unsaid, lambda name: [names.given_sex(name, thesaurus)], _TEXT))
    for one, other in (("spouse", "subject"), ("subject", "spouse")):
        partner = home.borrowed(sex, one, other)
        sex = pc.coalesce(sex, pc.if_else(pc.equal(partner, "M"), "F", "M"))

    def rule(sexed: str) -> tuple[str | None, bool]:
        standard = names.standard_given(sexed[1:], sexed[0], thesaurus)
        return standard, standard is not None and squeeze(standard) != squeeze(sexed[1:])

    standard, varies = mapped(_marked(sex, given), rule, _TEXT, _TRUTH)
    log.append(
        changes(
            mentions, "given_standard", mask(varies), written=given, value=standard, rule="variant"
        )
    )
    return {"given_standard": standard, "sex": sex}


def _surnames(
    mentions: pa.Table, surname: pa.Array, thesaurus: Thesaurus, log: list[pa.Table]
) -> list[pa.Array]:
    def rule(written: str) -> tuple[str | None, str | None, bool]:
        name, alias = names.split_alias(written)
        standard = names.standard_surname(name or alias, thesaurus)
        varies = standard is not None and squeeze(standard) != squeeze(name or alias)
        return standard, names.standard_surname(alias, thesaurus) if alias else None, varies

    standard, dit, varies = mapped(surname, rule, _TEXT, _TEXT, _TRUTH)
    log.append(
        changes(
            mentions,
            "surname_standard",
            mask(varies),
            written=surname,
            value=standard,
            rule="variant",
        )
    )
    return [standard, dit]


def _inherited(
    mentions: pa.Table, own: list[pa.Array], home: Household, named: Mask, log: list[pa.Table]
) -> dict[str, pa.Array]:
    """Acts write a surname once: for the father, or for his child."""
    surname, dit = own
    married = home.has("spouse", named)[home.act]
    fathered = home.has("father", named)[home.act]
    pairs = [(*pair, named | among(home.roles, pair[0])) for pair in _NAMESAKES]
    pairs += [(father, child, named) for child, father in _NAMESAKES]
    pairs.append(("subject", "mother", ~fathered & ~married))
    for taker, giver, allowed in pairs:
        theirs = home.borrowed(own[0], taker, giver)
        takes = allowed & mask(pc.is_null(surname)) & mask(pc.is_valid(theirs))
        if takes.any():
            surname = pc.if_else(takes, theirs, surname)
            dit = pc.if_else(takes, home.borrowed(own[1], taker, giver), dit)
            rule = f"surname-of-{giver.rsplit('_', 1)[-1]}"
            log.append(changes(mentions, "surname_standard", takes, value=theirs, rule=rule))
    return {"surname_standard": surname, "dit_standard": dit}


def _occupations(
    mentions: pa.Table, read: Mask, thesaurus: Thesaurus, log: list[pa.Table]
) -> dict[str, pa.Array]:
    def rule(marked: str) -> tuple[str | None, str | None, bool]:
        title = marked[1:]
        family = find_occupation(title, thesaurus, misread=marked[0] == "r")
        if family is None:
            return " ".join(title.lower().split()) or None, None, False
        return family.standard, family.group, fold(family.standard) != fold(title)

    written = whole(mentions["occupation"])
    marked = _marked(pc.if_else(read, "r", "t"), written)
    standard, hisco, varies = mapped(marked, rule, _TEXT, _TEXT, _TRUTH)
    field = "occupation_standard"
    log.append(
        changes(mentions, field, mask(varies), written=written, value=standard, rule="variant")
    )
    return {field: standard, "hisco": hisco}
