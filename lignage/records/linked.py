"""The tables that linkage makes."""

import pyarrow as pa

EVIDENCE = {
    "prior": "The odds before any comparison, which fall as the population grows",
    "given": "Given names",
    "surname": "Surname",
    "husband_given": "The husband's given names",
    "husband_surname": "The husband's surname",
    "wife_given": "The wife's given names",
    "wife_surname": "The wife's surname",
    "relatives": "A remarriage, or a sibling's marriage, would explain the names as well",
    "parents": "The parents that each side names",
    "spouse": "The spouse that each side names",
    "children": "A child that both sides name",
    "grandparents": "Children named after their grandparents, where that is the custom",
    "age": "Ages and dates of birth",
    "dates": "When the couple married and had children",
    "birth_spacing": "The interval between births",
    "life_course": "Widowhood, remarriage, and being named as dead",
    "name_reused": "Parents give a name again only once its bearer is dead",
    "kin": "A close relative is named in the act",
    "place": "Places of the acts",
    "occupation": "Occupation",
    "residence": "Residence",
    "rivals": "Other candidates, who cannot also be right",
}
"""What each piece of evidence weighs. The pieces of a link add up to its log odds, in bits."""
LINK_KINDS = {
    "couple": "Two acts name the same couple",
    "sibship": "A birth, marriage or death of the same child of a family",
    "person": "The same person, found outside the sibship, as at a remarriage",
    "bystander": "A godparent, witness, declarant or officiant",
    "stated": "The source says that these are one person",
    "decision": "A user decided that these are one person",
    "pairwise": "A match of the Fellegi-Sunter method",
}

IDENTITIES = pa.schema(
    {
        "mention_id": pa.string(),
        "person_id": pa.string(),
        # A hash of what the act says, by which a later run knows the mention whatever its id.
        "mention_key": pa.uint64(),
    }
)
PERSONS = pa.schema(
    {
        "person_id": pa.string(),
        "given": pa.string(),
        "surname": pa.string(),
        "sex": pa.string(),
        "birth_date": pa.string(),
        "birth_year": pa.int16(),
        "birth_place": pa.string(),
        "birth_act_id": pa.string(),
        "death_date": pa.string(),
        "death_year": pa.int16(),
        "death_place": pa.string(),
        "death_act_id": pa.string(),
        "father_id": pa.string(),
        "mother_id": pa.string(),
        # The family that the person was born into.
        "family_id": pa.string(),
        "first_year": pa.int16(),
        "last_year": pa.int16(),
        "mentions": pa.int32(),
    }
)
FAMILIES = pa.schema(
    {
        "family_id": pa.string(),
        "husband_id": pa.string(),
        "wife_id": pa.string(),
        "marriage_date": pa.string(),
        "marriage_year": pa.int16(),
        "marriage_place": pa.string(),
        "marriage_act_id": pa.string(),
        "children": pa.int32(),
    }
)
_PAIR = {"mention_id": pa.string(), "other_mention_id": pa.string()}
_VERDICT = {"kind": pa.string(), "score": pa.float32()}
# Each piece's weight in bits: above zero for the link, below zero against it.
_WEIGHTS = {"evidence": pa.map_(pa.string(), pa.float32())}
LINKS = pa.schema({**_PAIR, "person_id": pa.string(), **_VERDICT, **_WEIGHTS})
WEIGHED_LINKS = pa.schema(
    {**_PAIR, "person_id": pa.string(), **_VERDICT, **dict.fromkeys(EVIDENCE, pa.float32())}
)
"""How links are stored: a column for each piece of evidence is far cheaper than a map."""
DOUBTS = pa.schema(
    {
        **_PAIR,
        **_VERDICT,
        **_WEIGHTS,
        # `rival` where another candidate is about as good, `weak` where the evidence falls short.
        "reason": pa.string(),
        "rival_mention_id": pa.string(),
    }
)
"""Links that were not made and may be right. The view `open_doubts` leaves out those decided."""
WARNINGS = pa.schema(
    {
        # A key of `linkage.plausibility.CHECKS`.
        "check_id": pa.string(),
        "person_id": pa.string(),
        "other_person_id": pa.string(),
        "act_id": pa.string(),
        # The age, interval or count that the check found.
        "value": pa.float32(),
    }
)
RETIRED_IDS = pa.schema({"person_id": pa.string(), "successor_id": pa.string()})
"""Ids of earlier runs. A successor is a current id, or null if the person's acts are all gone."""
LINK_WEIGHTS = pa.schema({"evidence": pa.string(), "level": pa.string(), "share": pa.float64()})
"""What the linker learnt: how often each level of agreement is seen within one person."""
TABLES = {
    "identities": IDENTITIES,
    "linked_persons": PERSONS,
    "linked_families": FAMILIES,
    "weighed_links": WEIGHED_LINKS,
    "doubts": DOUBTS,
    "warnings": WARNINGS,
    "retired_ids": RETIRED_IDS,
    "link_weights": LINK_WEIGHTS,
}
