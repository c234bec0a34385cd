-- An act that is not yet standardised shows its staged values, with no status.
WITH merged AS (
    SELECT
        a.act_id, a.id, a.register, a.source, a.sheet, a."row", a.origin, a.part, a.text,
        a.margin, a.confidence, a.details, s.year_inferred, s.place_standard, s.status, s.reason,
        if(s.act_id IS NULL, a.type, s.type) AS type,
        if(s.act_id IS NULL, a.year, s.year) AS year,
        if(s.act_id IS NULL, a.month, s.month) AS month,
        if(s.act_id IS NULL, a.day, s.day) AS day,
        if(s.act_id IS NULL, a.event_year, s.event_year) AS event_year,
        if(s.act_id IS NULL, a.event_month, s.event_month) AS event_month,
        if(s.act_id IS NULL, a.event_day, s.event_day) AS event_day,
        if(s.act_id IS NULL, a.place, s.place) AS place
    FROM staged_acts AS a
    LEFT JOIN standard_acts AS s ON s.act_id = a.act_id
)
SELECT
    act_id,
    id,
    type,
    lpad(year::VARCHAR, 4, '0') || coalesce(
        '-' || lpad(month::VARCHAR, 2, '0') || coalesce('-' || lpad(day::VARCHAR, 2, '0'), ''), ''
    ) AS date,
    year,
    lpad(event_year::VARCHAR, 4, '0') || coalesce(
        '-' || lpad(event_month::VARCHAR, 2, '0')
        || coalesce('-' || lpad(event_day::VARCHAR, 2, '0'), ''), ''
    ) AS event_date,
    event_year,
    year_inferred,
    place,
    place_standard,
    status,
    reason,
    register,
    source,
    sheet,
    "row" AS source_row,
    origin,
    part,
    text,
    margin,
    confidence,
    details
FROM merged
