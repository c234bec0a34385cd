"""The staging tables: acts and mentions as their sources give them."""

import pyarrow as pa

_DETAILS = pa.map_(pa.string(), pa.string())
_SPANS = pa.map_(pa.string(), pa.list_(pa.int32()))

STAGED_ACTS = pa.schema(
    {
        "act_id": pa.string(),
        "id": pa.string(),
        "source": pa.string(),
        "register": pa.string(),
        # The act's rank in its register; null where neighbours say nothing of each other.
        "position": pa.int64(),
        "origin": pa.string(),
        "type": pa.string(),
        "year": pa.int16(),
        "month": pa.int8(),
        "day": pa.int8(),
        "event_year": pa.int16(),
        "event_month": pa.int8(),
        "event_day": pa.int8(),
        "year_hint": pa.int16(),
        "place": pa.string(),
        "text": pa.string(),
        "margin": pa.string(),
        "part": pa.string(),
        "flags": pa.list_(pa.string()),
        "details": _DETAILS,
        "spans": _SPANS,
        "confidence": pa.float32(),
    }
)
STAGED_MENTIONS = pa.schema(
    {
        "mention_id": pa.string(),
        "act_id": pa.string(),
        "rank": pa.int16(),
        "role": pa.string(),
        "given": pa.string(),
        "surname": pa.string(),
        "sex": pa.string(),
        "age": pa.float64(),
        "occupation": pa.string(),
        "residence": pa.string(),
        "deceased": pa.bool_(),
        "details": _DETAILS,
        "spans": _SPANS,
        "confidence": pa.float32(),
    }
)
STAGED_NOTES = pa.schema(
    {
        "act_id": pa.string(),
        "rank": pa.int16(),
        "type": pa.string(),
        "text": pa.string(),
        "date": pa.string(),
        "place": pa.string(),
        "person": pa.string(),
    }
)
