"""The tables that standardisation makes: one row for each staged row, and its changes."""

import pyarrow as pa

STANDARD_ACTS = pa.schema(
    {
        "act_id": pa.string(),
        "type": pa.string(),
        "year": pa.int16(),
        "month": pa.int8(),
        "day": pa.int8(),
        "event_year": pa.int16(),
        "event_month": pa.int8(),
        "event_day": pa.int8(),
        "year_inferred": pa.bool_(),
        "place_standard": pa.string(),
        "status": pa.string(),
        "reason": pa.string(),
    }
)
STANDARD_MENTIONS = pa.schema(
    {
        "mention_id": pa.string(),
        "given": pa.string(),
        "surname": pa.string(),
        "given_standard": pa.string(),
        # Without the dit name. A child whose surname is not written has the father's.
        "surname_standard": pa.string(),
        "dit_standard": pa.string(),
        "sex": pa.string(),
        "occupation_standard": pa.string(),
        "hisco": pa.string(),
        "residence_standard": pa.string(),
    }
)
CHANGES = pa.schema(
    {
        "act_id": pa.string(),
        "mention_id": pa.string(),
        "field": pa.string(),
        "written": pa.string(),
        "value": pa.string(),
        "rule": pa.string(),
        "alternatives": pa.list_(pa.string()),
    }
)
# The user's own thesaurus.
VARIANTS = pa.schema(
    {
        "kind": pa.string(),
        "variant": pa.string(),
        "standard": pa.string(),
        "sex": pa.string(),
        "hisco": pa.string(),
        "frequency": pa.float64(),
    }
)
