WITH placed AS (
    SELECT register, coalesce(place_standard, place) AS place,
        (year - year % 10)::INTEGER AS decade, status, reason
    FROM acts
), counted AS (
    SELECT $by, status, reason, count(*) AS acts FROM placed GROUP BY ALL
)
SELECT
    $by,
    sum(acts)::BIGINT AS acts,
    100 * sum(acts * (status = 'valid')::INTEGER) / sum(acts) AS valid_percent,
    100 * sum(acts * (status = 'fusion')::INTEGER) / sum(acts) AS fusion_percent,
    100 * sum(acts * (status = 'invalid')::INTEGER) / sum(acts) AS invalid_percent,
    100 * sum(acts * (status = 'special')::INTEGER) / sum(acts) AS special_percent,
    string_agg(reason || ' (' || acts || ')', ', ' ORDER BY acts DESC, reason)
        FILTER (status <> 'valid') AS reasons
FROM counted
GROUP BY $by
ORDER BY if(typeof($by) = 'INTEGER', 0, -sum(acts)), $by
