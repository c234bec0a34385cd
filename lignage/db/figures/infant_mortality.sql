WITH events AS (
    SELECT act_id, type, coalesce(place_standard, place, '') AS place,
        try_cast(coalesce(event_date, date) AS DATE) AS day
    FROM acts
), steps AS (
    SELECT place, year, lead(year) OVER (PARTITION BY place ORDER BY year) - year AS step
    FROM (SELECT DISTINCT place, year(day) AS year FROM events WHERE type = 'death')
), burial_years AS (
    -- In a small place, a year or two without a burial is chance, and leaving them out is bias.
    SELECT place, unnest(range(year, year + if(step <= 3, step, 1))) AS year FROM steps
), last_burials AS (
    SELECT place, max(day) AS last_burial FROM events WHERE type = 'death' GROUP BY place
), observed AS (
    -- A birth counts only where a death in its first year could have been found.
    SELECT year(day) // 10 * 10 AS period, day + INTERVAL 1 YEAR AS birthday,
        try_cast(death_date AS DATE) AS died
    FROM persons
    JOIN events ON act_id = birth_act_id
    JOIN last_burials USING (place)
    SEMI JOIN burial_years AS same ON (same.place, same.year) = (events.place, year(day))
    SEMI JOIN burial_years AS next ON (next.place, next.year) = (events.place, year(day) + 1)
    WHERE day + INTERVAL 1 YEAR <= last_burial
)
SELECT
    coalesce(period::VARCHAR, 'all') AS decade,
    count(*) AS births,
    count(*) FILTER (died < birthday) AS infant_deaths,
    1000 * infant_deaths / count(*) AS per_thousand_births
FROM observed
GROUP BY ROLLUP (period)
HAVING count(*) > 0
ORDER BY period
