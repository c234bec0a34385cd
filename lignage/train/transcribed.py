"""Labels for transcribed acts, found by looking for their persons in their text.

Such a file says who is in an act but not where, and may leave out some persons. So a word's label
is often a choice of answers, or no answer.
"""

import json
import re
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

from rapidfuzz.distance import Levenshtein

from lignage.extract.understanding.cleaning import Prose, running
from lignage.extract.understanding.labels import FIELDS, ROLES, Label
from lignage.records.errors import LignageError
from lignage.standardize.numbers import number_form, spellings
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.names import given_sex
from lignage.train.labelled import Labelled, mark_first_word

_NAMELESS = "|".join(field for field in FIELDS if field not in ("given", "surname"))
_UNLISTED = Label(field="", role="")
_PARIS_FIELDS = {"Ville": "town", "Departement": "department", "Pays": "country"}
_PARIS_FIELDS |= {"Nom-rue": "street", "Type-rue": "street_type", "Numero-rue": "number"}


def read_acts(path: Path) -> Iterator[dict[str, Any]]:
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1):
        try:
            act = json.loads(line) if line.strip() else {}
        except ValueError as error:
            raise LignageError(
                f"{path}: line {number} is not JSON. Give one act a line."
            ) from error
        if isinstance(act, dict) and act.get("text"):
            yield act


class _Finder:
    def __init__(self, text: str) -> None:
        self.text = text
        letters = [(at, letter) for at, sign in enumerate(text) for letter in squeeze(sign)]
        self.places = [at for at, _ in letters]
        self.form = "".join(letter for _, letter in letters)

    def spans(self, words: str) -> list[tuple[int, int]]:
        form = squeeze(words)
        found = re.finditer(f"(?={re.escape(form)})", self.form) if form else ()
        spans = [
            (self.places[m.start()], self.places[m.start() + len(form) - 1] + 1) for m in found
        ]
        return [(start, end) for start, end in spans if not self.text[end : end + 1].isalnum()]


def label_act(act: dict[str, Any], known: Container[str]) -> Labelled:
    text = running(Prose.of(act["text"]), known).text
    kind, finder = act.get("type") or "", _Finder(text)
    out = Labelled(text, [_UNLISTED._replace(kind=kind)] * len(text))
    # A capital may start a name that the file leaves out. Other words are no names.
    for word in re.finditer(r"(?<![\w'-])[a-zà-ÿ]{4,}", text):
        if not _is_near_title(text, word.start()):
            _put(out, word.span(), Label(_NAMELESS, kind=kind))
    persons = sorted(
        act.get("persons", ()), key=lambda p: -len(f"{p.get('given')}{p.get('surname') or ''}")
    )
    fields = [(key, v) for key, v in act.get("fields", {}).items() if isinstance(v, str)]
    for key, value in sorted(fields, key=lambda pair: len(pair[1])):
        if field := next(
            (f for name, f in _PARIS_FIELDS.items() if key.startswith(name + "-")), ""
        ):
            spans = [s for s in finder.spans(value) if not text[s[0] - 1 : s[0]].isalnum()]
            occasion = "born" if "naissance" in key else "lives" if "residence" in key else "act"
            for span in spans:
                _put(out, span, Label(field, occasion=occasion * (len(spans) == 1), kind=kind))
    for person in persons:
        for span in finder.spans(person.get("occupation") or ""):
            _put(out, span, Label("occupation", kind=kind))
        for words in spellings("fr").get(person.get("age") or 0, ()):
            for span in finder.spans(number_form(words) + "ans"):
                _put(out, span, Label("age", kind=kind))
    for person in persons:
        _label_person(out, finder, person, persons, kind)
    mark_first_word(out, 0, opening="yes")
    return out


def _is_near_title(text: str, at: int) -> bool:
    """Officiants and the spouses who are named again are often unlisted, and in lower case."""
    return bool(
        re.search(
            r"(?i)\b(nous|moy|moi|que|soussigné|et|a)\W(\S+ ){0,3}$", text[max(at - 50, 0) : at]
        )
    )


def _put(out: Labelled, span: tuple[int, int], label: Label) -> None:
    out.labels[span[0] : span[1]] = [label] * (span[1] - span[0])


def _label_person(
    out: Labelled, finder: _Finder, person: dict[str, Any], all_: list[dict[str, Any]], kind: str
) -> None:
    given, surname = person.get("given") or "", person.get("surname") or ""
    # The Paris labels take a lone mother for a father.
    mistaken = person["role"].endswith("_father") and given_sex(given) == "F"
    if mistaken or "[" in given + surname or (kind == "marriage" and not surname and " " in given):
        return
    spans = sorted(
        (span, first)
        for first, name in (("given", given + surname), ("surname", surname + given))
        for span in finder.spans(name)
        if out.labels[span[0]].field not in ("given", "surname") and (given or first == "surname")
        if surname or first == "given"
    )
    namesakes = [
        p
        for p in all_
        if squeeze(f"{p.get('given')}{p.get('surname')}")
        == squeeze(f"{person.get('given')}{person.get('surname')}")
    ]
    roles = {p["role"].split("_", 1)[-1].replace("former_spouse", "former") for p in namesakes}
    if len(spans) > 1 and not (given and surname):
        return
    for rank, ((start, end), first) in enumerate(spans):
        again = {"other", "declarant", "witness"} if len(spans) > len(namesakes) else set()
        allowed = roles if rank == 0 and kind != "death" else roles | again
        if rank and roles <= {"groom", "bride"}:
            allowed = {"other"}
        label = Label(role="|".join(sorted(allowed & set(ROLES))), kind=kind, start="no")
        letters = [at for at in finder.places if start <= at < end]
        size = len(squeeze(given if first == "given" else surname))
        cut = letters[size] if size < len(letters) else end
        _put(out, (start, cut), label._replace(field=first))
        _put(out, (cut, end), label._replace(field="surname" if first == "given" else "given"))
        mark_first_word(out, start, start="yes")


def as_read(truth: Labelled, read: str) -> Labelled:
    """The recogniser's reading of an act, with the labels of its transcription."""
    out = Labelled(read, [_UNLISTED._replace(opening="")] * len(read))
    for step in Levenshtein.opcodes(truth.text.lower(), read.lower()):
        start, end, to, stop = step.src_start, step.src_end, step.dest_start, step.dest_end
        if step.tag in ("equal", "replace") and end <= len(truth.labels) and stop <= len(read):
            out.labels[to:stop] = truth.labels[start:end]
    return out
