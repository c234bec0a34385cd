"""The tables that linkage makes."""

import pyarrow as pa

IDENTITIES = pa.schema({"mention_id": pa.string(), "person_id": pa.string()})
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
LINKS = pa.schema(
    {
        "mention_id": pa.string(),
        "other_mention_id": pa.string(),
        "person_id": pa.string(),
        "kind": pa.string(),
        "score": pa.float32(),
        # Each piece's weight in bits: above zero for the link, below zero against it.
        "evidence": pa.map_(pa.string(), pa.float32()),
    }
)
