SELECT
    r.row_id,
    r.template,
    r.input AS register,
    r.position,
    r.source,
    r.frame,
    r.sheet,
    r."row" AS source_row,
    r.origin,
    r.written,
    r.standard,
    r.rules,
    a.act_id
FROM staged_rows AS r
LEFT JOIN staged_acts AS a ON a.source = r.source AND a.id = r.act
