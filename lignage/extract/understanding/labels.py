"""What the tagger says of each word. It answers several questions at once."""

from typing import NamedTuple

FIELDS = (
    *("none", "given", "surname", "age", "occupation", "kinship", "deceased"),
    *("town", "department", "country", "number", "street_type", "street"),
    *("day", "month", "year", "relative", "hour", "minute", "daypart"),
)
ROLES = (
    *("subject", "father", "mother", "spouse", "godfather", "godmother", "witness", "declarant"),
    *("officiant", "groom", "bride", "former", "other", "shared"),
)
"""Whom the word is about. `other` is a name said again or a stranger to the event; `shared` is
both of a pair. Whose father or former spouse a person is, the moulds decide."""
OCCASIONS = ("act", "event", "born", "died", "lives", "other")
"""What a date, an hour or a place is that of."""
SEXES = ("M", "F")
KINDS = ("birth", "marriage", "death", "other")
ANSWERS = ("no", "yes")


class Label(NamedTuple):
    """The right answers for a word: one, several joined by `|`, or none where it is not known."""

    field: str = "none"
    role: str = ""
    occasion: str = ""
    sex: str = ""
    kind: str = ""
    opening: str = "no"
    """Whether the word is the first of an act."""
    start: str = ""
    """Whether it is the first of a person's name."""


HEADS = dict(
    zip(Label._fields, (FIELDS, ROLES, OCCASIONS, SEXES, KINDS, ANSWERS, ANSWERS), strict=True)
)
