WITH events AS (
    SELECT coalesce(event_year, year) AS year, type
    FROM acts
    WHERE type IN ('birth', 'marriage', 'death')
), years AS (
    SELECT unnest(range(min(year), max(year) + 1)) AS year FROM events
)
SELECT
    year,
    count(*) FILTER (type = 'birth') AS births,
    count(*) FILTER (type = 'marriage') AS marriages,
    count(*) FILTER (type = 'death') AS deaths
FROM years LEFT JOIN events USING (year)
GROUP BY year
ORDER BY year
