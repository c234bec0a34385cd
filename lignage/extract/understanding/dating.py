"""The dates and hours of an act, and which is which."""

import math
import re
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import NamedTuple

from lignage.extract.understanding.pieces import Piece
from lignage.extract.understanding.tagger import Tagged
from lignage.records.act import Span
from lignage.records.date import PartialDate
from lignage.standardize.calendars import LAST_REPUBLICAN_YEAR, shifted
from lignage.standardize.dates import REPUBLICAN, YEARS, make_date, months
from lignage.standardize.guesses import Guess, Phrases
from lignage.standardize.numbers import number_form, read_figures, small_numbers, years
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.languages import meanings, word_set

_PARTS = ("day", "month", "year", "relative")
_WIDEST_GAP = 8
"""Words between two parts of a date: `l'an douze de la République française, le trois`."""
_USUAL_YEARS = range(1600, 1951)
_AS_DIGITS = str.maketrans("oilsgbzt", "01159627")
_UNREAD = 0.01
"""A part is left unknown when no reading of it is likelier than this."""
_THIS_MONTH = 50
"""Added to a number of months from the act's, to tell it from a month of the year."""


class Dated(NamedTuple):
    date: PartialDate
    span: Span
    chance: float
    """That the day and the month were read rightly."""
    year_chance: float


@dataclass(slots=True)
class DatePhrase:
    """The pieces of one date."""

    parts: dict[str, Piece] = field(default_factory=dict)
    occasions: dict[str, float] = field(default_factory=dict)

    @property
    def first(self) -> int:
        return min(piece.first for piece in self.parts.values())

    @property
    def last(self) -> int:
        return max(piece.last for piece in self.parts.values())

    @property
    def occasion(self) -> str:
        return max(self.occasions, key=self.occasions.__getitem__)


def date_phrases(tagged: Tagged, pieces: list[Piece]) -> list[DatePhrase]:
    found: list[DatePhrase] = []
    for piece in (piece for piece in pieces if piece.field in _PARTS):
        occasions = tagged.mean("occasion", piece.first, piece.last)
        if found and _continues(found[-1], piece, occasions):
            phrase = found[-1]
            earlier = phrase.parts.get(piece.field, piece)
            phrase.parts[piece.field] = Piece(piece.field, earlier.first, piece.last)
            count = len(phrase.parts)
            phrase.occasions = {
                name: old + (occasions[name] - old) / count
                for name, old in phrase.occasions.items()
            }
        else:
            found.append(DatePhrase({piece.field: piece}, occasions))
    return found


def _continues(phrase: DatePhrase, piece: Piece, occasions: dict[str, float]) -> bool:
    gap = piece.first - phrase.last
    alike = sum(math.sqrt(chance * occasions[name]) for name, chance in phrase.occasions.items())
    if piece.field in phrase.parts:
        return piece.field == "year" and piece.first - phrase.parts["year"].last <= 1
    return gap <= _WIDEST_GAP and alike > (0.2 if gap < 2 else 0.5)


@cache
def _relative_days() -> Phrases[int]:
    return Phrases({form: int(days) for form, days in meanings("dates", "relative_days").items()})


@cache
def _months() -> Phrases[int]:
    relative = meanings("dates", "relative_months")
    found = {form: _THIS_MONTH + int(away) for form, away in relative.items()}
    return Phrases({**found, **months().values})


def _guesses(tagged: Tagged, piece: Piece | None, phrases: Phrases[int]) -> list[Guess[int]]:
    """What a piece may say. The tagger may have put its edge a word too far or too near."""
    if piece is None:
        return []
    words = fold(piece.text(tagged)).split()
    plain = [word for word in words if word not in word_set("dates", "fillers")]
    for form in (number_form("".join(words)), number_form("".join(plain))):
        if form in phrases.values:
            return [Guess(phrases.values[form], 1.0)]
    if piece.field == "month" and plain and plain[0] in months().values:
        # `April ultimo`.
        return [Guess(months().values[plain[0]], 1.0)]
    form = number_form("".join(plain or words))
    if piece.field in ("day", "year", "hour", "minute"):
        if number := read_figures(form):
            return [Guess(number, 1.0 if form[0].isdigit() or len(form) > 1 else 0.6)]
        digits = re.sub(r"\D", "", form.translate(_AS_DIGITS) if piece.field == "year" else form)
        if sum(map(str.isdigit, form)) * 2 >= len(form) and digits:
            return [Guess(int(digits[:4]), 0.6)]
    if piece.field == "day" and form in word_set("dates", "last_day"):
        return [Guess(-1, 1.0)]
    return phrases.guesses(number_form("".join(words)))[:5]


def _year_prior(year: int, hint: int | None) -> float:
    usual = 1.0 if year in _USUAL_YEARS or year <= LAST_REPUBLICAN_YEAR else 0.01
    if hint is None or year <= LAST_REPUBLICAN_YEAR:
        return usual
    return usual * (0.002 + math.exp(-abs(year - hint) / 3))


def _year_guesses(
    tagged: Tagged, phrase: DatePhrase, republican: bool, hint: int | None
) -> list[Guess[int]]:
    spelled = small_numbers(LAST_REPUBLICAN_YEAR) if republican else years()
    found = _guesses(tagged, phrase.parts.get("year"), spelled)
    if republican and not (found and found[0].chance > 0.9):
        found += _guesses(tagged, phrase.parts.get("year"), years())
    found = [guess for guess in found if guess.value in YEARS or republican]
    if len(found) == 1 and found[0].chance == 1:
        return [Guess(found[0].value, 1.0 if _year_prior(found[0].value, None) == 1 else 0.4)]
    weighed = [Guess(year, chance * _year_prior(year, hint)) for year, chance in found]
    scale = min(sum(g.chance for g in found), 1) / (sum(g.chance for g in weighed) or 1)
    return sorted(
        (Guess(year, chance * scale) for year, chance in weighed), key=lambda g: -g.chance
    )


def read_date(
    tagged: Tagged,
    phrase: DatePhrase,
    anchor: PartialDate | None,
    hint: int | None = None,
    after: bool = False,
) -> Dated | None:
    """`anchor` gives what the phrase leaves out. The date is before it, unless `after`."""
    return _best(_readings(tagged, phrase, anchor, hint, after))


def _readings(
    tagged: Tagged, phrase: DatePhrase, anchor: PartialDate | None, hint: int | None, after: bool
) -> list[Dated]:
    """What the phrase may say, likeliest first."""
    span = Piece("", phrase.first, phrase.last).span(tagged)
    days = _guesses(tagged, phrase.parts.get("day"), small_numbers(31))
    named = _guesses(tagged, phrase.parts.get("month"), _months())
    away = _guesses(tagged, phrase.parts.get("relative"), _relative_days())
    by_count = shifted(anchor, away[0].value) if away and anchor else None
    if by_count and not (days and named and days[0].chance * named[0].chance > 0.9):
        return [Dated(by_count, span, away[0].chance, 1.0)]
    calendars = {month.value > REPUBLICAN for month in named} | {False}
    written = {one: _year_guesses(tagged, phrase, one, hint) for one in calendars}
    no_month = Guess(0, _UNREAD if "month" in phrase.parts or anchor is None else 1.0)
    found = []
    for day, month in product([*days[:4], Guess(0, _UNREAD)], [*named[:4], no_month]):
        for year in [*written[month.value > REPUBLICAN][:1], Guess(0, _UNREAD)]:
            when = _completed(year.value, month.value, day.value, anchor, after)
            if when and (when.year or when.month):
                read = Dated(
                    when, span, day.chance * month.chance, year.chance if year.value else 1
                )
                found.append((read.chance * max(year.chance, 2 * _UNREAD * bool(year.value)), read))
                break
    return [read for _, read in sorted(found, key=lambda pair: -pair[0])]


def _best(readings: list[Dated]) -> Dated | None:
    return readings[0] if readings else None


def _together(
    tagged: Tagged, own: DatePhrase, event: DatePhrase, hint: int | None
) -> tuple[Dated | None, Dated | None]:
    """An act is drawn up within days of its event, so each date helps to read the other."""
    readings = _readings(tagged, own, None, hint, False)
    pairs = []
    for made in readings[: 1 if readings and readings[0].chance == 1 else 8]:
        events = _readings(tagged, event, made.date, made.date.year or hint, False)[:8]
        fits = [(read.chance * _delay_chance(made.date, read.date), read) for read in events]
        fit, happened = max(fits, key=lambda pair: pair[0], default=(0, None))
        pairs.append((made.chance * (fit + _UNREAD), made, happened))
    if not pairs:
        return None, read_date(tagged, event, None, hint)
    score, made, happened = max(pairs, key=lambda pair: pair[0])
    share = score / sum(pair[0] for pair in pairs) * sum(pair[1].chance for pair in pairs)
    return made._replace(chance=min(share, 1.0)), happened


def _delay_chance(made: PartialDate, event: PartialDate) -> float:
    if not (made.month and made.day and event.month and event.day):
        return _UNREAD
    days = ((made.month - event.month) * 30.5 + made.day - event.day + 1) % 366
    return 1.0 if days <= 5 else 0.2 if days <= 30 else _UNREAD


def _completed(
    year: int, month: int, day: int, anchor: PartialDate | None, after: bool
) -> PartialDate | None:
    """0 stands for a part that is not written, and day -1 for the last of the month."""
    if day == -1:
        lasts = (_completed(year, month, last, anchor, after) for last in (31, 30, 29, 28))
        return next(filter(None, lasts), None)
    relative = abs(month - _THIS_MONTH) <= 1
    if anchor is None or anchor.month is None:
        month = 0 if relative else month
        return make_date(year or None, month or None, day if month and day else None)
    if year or not (month or day):
        month = anchor.month if relative else month
        return make_date(year or None, month or None, day if month and day else None)
    if month > REPUBLICAN:
        found = [make_date(n, month, day or None) for n in range(1, LAST_REPUBLICAN_YEAR + 1)]
        dated = [when for when in found if when and anchor.year and _in_order(when, anchor, after)]
        return (dated[0] if after else dated[-1]) if dated else None
    if relative or not month:
        late = bool(day and anchor.day and (day < anchor.day if after else day > anchor.day))
        step = month - _THIS_MONTH if relative else (1 if after else -1) * late
        month = (anchor.month - 1 + step) % 12 + 1
    turned = month < anchor.month if after else month > anchor.month
    return make_date(
        anchor.year and anchor.year + turned * (1 if after else -1), month, day or None
    )


def _in_order(when: PartialDate, anchor: PartialDate, after: bool) -> bool:
    one, other = when.iso() or "", anchor.iso() or ""
    return one >= other if after else one <= other


def act_dates(
    tagged: Tagged, phrases: list[DatePhrase], hint: int | None
) -> tuple[Dated | None, Dated | None]:
    """The date of the act and that of its event. Either may be given by the other."""
    own, event = _likeliest(phrases, "act"), _likeliest(phrases, "event")
    if own is event and own is not None:
        own, event = (own, None) if own.occasions["act"] >= own.occasions["event"] else (None, own)
    if (
        own
        and event
        and "year" not in own.parts
        and "year" in event.parts
        and event.first < own.first
    ):
        happened = read_date(tagged, event, None, hint)
        made = read_date(tagged, own, happened.date if happened else None, hint, after=True)
        if made and happened:
            made = made._replace(
                chance=made.chance * happened.chance, year_chance=happened.year_chance
            )
        return made or happened, happened
    if own is None:
        # An act that gives one date was drawn up on that day, for all that one can tell.
        event = event or next((one for one in phrases[:1] if len(one.parts) > 2), None)
        happened = read_date(tagged, event, None, hint) if event else None
        return happened and happened._replace(chance=happened.chance * 0.7), happened
    for other in phrases:
        # The parts of the act's date may stand far apart: `L'an ..., par devant nous ..., le ...`.
        if (
            other is not own
            and other.occasions["act"] > 0.5
            and not other.parts.keys() & own.parts.keys()
        ):
            own = DatePhrase(own.parts | other.parts, own.occasions)
    event = event or _stray(tagged, own)
    if event is None:
        return read_date(tagged, own, None, hint), None
    made, happened = _together(tagged, own, event, hint)
    if made and made.date.month is None and event.first < own.first:
        # `Le 3 mai est mort ..., enterré le 4 du même mois 1702`.
        alone = read_date(tagged, event, None)
        if alone and (whole := read_date(tagged, own, alone.date, hint, after=True)):
            return whole, read_date(tagged, event, whole.date)
    if made and happened and made.date.year is None and happened.date.year:
        completed = read_date(tagged, own, happened.date, after=True)
        made = completed._replace(year_chance=happened.year_chance) if completed else made
    return made, happened


def _stray(tagged: Tagged, own: DatePhrase) -> DatePhrase | None:
    """A `hier` that the tagger missed can only be about the event."""
    for at, word in enumerate(tagged.words):
        if _relative_days().values.get(word.form, 0) < 0 and not own.first <= at < own.last:
            return DatePhrase({"relative": Piece("relative", at, at + 1)}, {"event": 1.0})
    return None


def _likeliest(phrases: list[DatePhrase], occasion: str) -> DatePhrase | None:
    """Of several that are as likely, the first and fullest."""

    def merit(ranked: tuple[int, DatePhrase]) -> float:
        rank, phrase = ranked
        return phrase.occasions[occasion] * (1 + 0.25 * min(len(phrase.parts), 3)) * 0.95**rank

    likely = [pair for pair in enumerate(phrases) if pair[1].occasions[occasion] > 0.25]
    return max(likely, key=merit)[1] if likely else None


def read_hour(tagged: Tagged, pieces: list[Piece], occasion: str) -> tuple[str, Span] | None:
    """The time of day of the act or of its event, as `15:40`."""
    for at, piece in enumerate(pieces):
        if (
            piece.field == "hour"
            and tagged.mean("occasion", piece.first, piece.last)[occasion] > 0.5
        ):
            more = {p.field: p for p in pieces[at + 1 : at + 3] if p.first - piece.last < 6}
            hour = _clock(tagged, piece, "unit")
            if hour is None:
                return None
            minute = _clock(tagged, more["minute"], "minute") if "minute" in more else 0
            if "daypart" in more and hour < 12:
                forms = [
                    word.form for word in tagged.words[more["daypart"].first : more["daypart"].last]
                ]
                late = word_set("hours", "afternoon")
                hour += 12 * any(form in late for form in (*forms, "".join(forms[-2:])))
            last = max(
                p.last for p in (piece, *more.values()) if p.field in ("hour", "minute", "daypart")
            )
            if hour <= 24 and (minute or 0) < 60:
                return f"{hour % 24:02}:{minute or 0:02}", Piece("", piece.first, last).span(tagged)
    return None


def _clock(tagged: Tagged, piece: Piece, unit: str) -> int | None:
    forms = [word.form for word in tagged.words[piece.first : piece.last]]
    named = (
        ("hours", "noon", 12),
        ("hours", "midnight", 24),
        ("ages", "half", 30),
        ("hours", "quarter", 15),
    )
    for table, key, value in named:
        if word_set(table, key).intersection(forms):
            return value * (3 if key == "quarter" and "trois" in forms else 1)
    last = next(
        (piece.first + at for at, form in enumerate(forms) if form in word_set("hours", unit)),
        piece.last,
    )
    if not squeeze(tagged.text(piece.first, last)):
        return None
    found = _guesses(tagged, Piece(piece.field, piece.first, last), small_numbers(59))
    return found[0].value if found and found[0].chance > 0.3 else None
