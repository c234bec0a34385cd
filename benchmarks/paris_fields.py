"""Map an exported marriage to the detailed labels of the M-POPP corpus, and compare them.

Every label counts. A text is right if its letters and digits are the label's; a number, a month
or an hour if its value is. A field that we give and the labels lack counts as wrong.
"""

import re
from collections import Counter
from typing import Any

from lignage.standardize.dates import months
from lignage.standardize.numbers import read_number
from lignage.thesaurus.folding import squeeze

PERSONS = {
    "groom": "mari",
    "bride": "mariee",
    "groom_father": "pere-mari",
    "groom_mother": "mere-mari",
    "bride_father": "pere-mariee",
    "bride_mother": "mere-mariee",
}
NAMES = {"given": "Prenom", "surname": "Nom"}
LIFE = NAMES | {
    "occupation": "Profession",
    "residence": "Ville-residence",
    "residence_department": "Departement-residence",
    "residence_country": "Pays-residence",
    "street_number": "Numero-rue-residence",
    "street_type": "Type-rue-residence",
    "street": "Nom-rue-residence",
}
SPOUSE = LIFE | {
    "age": "Age",
    "birth_place": "Ville-naissance",
    "birth_department": "Departement-naissance",
    "birth_country": "Pays-naissance",
}
DATE = ("Annee", "Mois", "Jour")


def mapped(act: dict[str, Any]) -> dict[str, Any]:
    details = act.get("details", {})
    found = {"Ville-mariage": details.get("place_written")}
    found |= _numbers(DATE, "mariage", act.get("date"))
    found |= _numbers(("Heure", "Minute"), "mariage", details.get("hour"))
    witnesses = 0
    for person in act.get("persons", ()):
        role, facts = person["role"], person | person.get("details", {})
        keys, who = LIFE, PERSONS.get(role)
        if role in ("groom", "bride"):
            keys = SPOUSE
            found |= _numbers(DATE, f"naissance-{who}", facts.get("birth_date"))
        elif role == "witness":
            who, witnesses = f"temoin-{witnesses}", witnesses + 1
        elif role == "officiant":
            keys, who = NAMES, "adjoint-maire"
        elif role == "bride_former_spouse":
            keys, who = NAMES, "ex-epoux"
            found["Mariée-a-un-ex-époux"] = True
        elif role == "groom_former_spouse":
            # The corpus has no label for a former wife's name.
            keys, found["Mari-a-une-ex-épouse"] = {}, True
        found |= {f"{label}-{who}": facts.get(key) for key, label in keys.items()}
    return {key: value for key, value in found.items() if value}


def _numbers(labels: tuple[str, ...], of: str, value: str | None) -> dict[str, Any]:
    parts = re.findall(r"\d+", value or "")
    return {f"{label}-{of}": int(part) for label, part in zip(labels, parts, strict=False)}


def _value(key: str, value: object) -> object:
    if not isinstance(value, str):
        return value
    if key.startswith("Mois"):
        return months().values.get(squeeze(value), value)
    if key.startswith(("Annee", "Jour", "Heure", "Minute", "Age")):
        number = re.sub(r"(heures?|minutes?|ans)$", "", squeeze(value))
        return 12 if number == "midi" else read_number(number) or value
    return squeeze(value)


def differences(truth: dict[str, Any], act: dict[str, Any]) -> list[tuple[str, object, object]]:
    """Each field that either has, with the label's value and ours."""
    sides = [{k: _value(k, v) for k, v in one.items()} for one in (truth["fields"], mapped(act))]
    return [(key, sides[0].get(key), sides[1].get(key)) for key in sides[0] | sides[1]]


def compare(truths: list[dict[str, Any]], acts: list[dict[str, Any]]) -> dict[str, float]:
    by_id = {act["id"]: act for act in acts}
    count: Counter[str] = Counter()
    for truth in truths:
        for _, wanted, found in differences(truth, by_id.get(truth["id"], {})):
            count.update(wanted=wanted is not None, found=found is not None, right=wanted == found)
    return {
        "p": round(count["right"] / count["found"], 4),
        "r": round(count["right"] / count["wanted"], 4),
        "f1": round(2 * count["right"] / (count["found"] + count["wanted"]), 4),
        "n": count["wanted"],
    }
