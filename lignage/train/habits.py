"""A clerk's own spelling, capitals and punctuation, laid over an invented act."""

import random
import re

from lignage.train.labelled import Labelled

_PLAIN = str.maketrans("àâéèêëîïôùûçÉÈ", "aaeeeeiiouucEE")
_OLD = (
    (r"\bété\b", "esté"),
    (r"ième\b", "iesme"),
    (r"ê(?=[tmc])", "es"),
    (r"(?<=[aou])i\b", "y"),
    (r"\bjour", "iour"),
    (r"(?<=[aeiou])v(?=[aeiour])", "u"),
    (r"ents\b", "ens"),
    (r"aient\b", "oient"),
    (r"\bcent\b", "cens"),
    (r"\bhier\b", "hyer"),
    (r"\bet\b", "&"),
)
_UNSCHOOLED = (
    (r"(?<=[a-z]{3})er\b", "é"),
    (r"(?<=[a-z]{3})s\b", ""),
    (r"(?<=[a-z])ant", "ent"),
    (r"(?<=[a-z])en(?=[tcs])", "an"),
    (r"(?<=l)l|(?<=m)m|(?<=n)n|(?<=r)r|(?<=t)t", ""),
    (r"ée\b", "é"),
    (r"'", ""),
)


def with_habits(act: Labelled, rng: random.Random, year: int, language: str) -> Labelled:
    act = act.replace(r" {2,}", " ").replace(r" (?=[,.;:)])|(?<=\() |^ | $", "")
    act = act.replace(r",+(?=[,.;:])|(?<=[.;:]),+|^[, ]+", "")
    if language == "fr":
        act = _french(act, rng, year)
    if year < 1920 and rng.random() < 0.55:
        kept = rng.random() ** 2
        act = act.replace(r"[,.;](?= |$)", lambda match: match[0] * (rng.random() < kept))
    if rng.random() < 0.5:
        act = act.replace(r"(?<=[a-z])-(?=[a-z])", " ")
    if year < 1880 and rng.random() < 0.45:
        share = rng.random()
        act = act.replace(
            r"\b[A-ZÉ](?=[a-zé])", lambda m: m[0].lower() if rng.random() < share else m[0]
        )
    if year < 1900 and rng.random() < 0.4:
        share = rng.random() * 0.6
        act = act.replace(r"\b[bcdelmrs]", lambda m: m[0].upper() if rng.random() < share else m[0])
    return act


def _french(act: Labelled, rng: random.Random, year: int) -> Labelled:
    act = act.replace(r"(?<=\bd)e les? (?=[a-z])", "u ")
    act = act.replace(
        r"(?<=\bd)e (?=[aeiouéAEIOUÉ])", lambda m: "'" if rng.random() < 0.75 else m[0]
    )
    act = act.replace(r"(?<=\bl)e (?=onz)", lambda m: "'" if rng.random() < 0.2 else m[0])
    habits = [*_OLD] * (year < 1780) + [*_UNSCHOOLED] * (year < 1860 and rng.random() < 0.3)
    for pattern, spelling in habits:
        if rng.random() < 0.3:
            act = act.replace(pattern, spelling)
    if year < 1900 and rng.random() < 0.4:
        share = rng.random()
        plain = re.sub(
            r"[^\x00-\x7f]",
            lambda m: m[0].translate(_PLAIN) if rng.random() < share else m[0],
            act.text,
        )
        act = Labelled(plain, act.labels)
    return act
