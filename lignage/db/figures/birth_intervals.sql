-- A child whose birth is dated only to the year or month breaks the intervals on both sides.
WITH births AS (
    SELECT family_id, birth_date, try_cast(birth_date AS DATE) AS born
    FROM persons
    WHERE family_id IS NOT NULL AND birth_act_id IS NOT NULL
), steps AS (
    SELECT born, born - lag(born) OVER (PARTITION BY family_id ORDER BY birth_date) AS days
    FROM births
), intervals AS (
    -- Twins may be born, or baptised, some days apart.
    SELECT
        (year(born) // 10 * 10)::VARCHAR AS decade,
        days * 12 / 365.25 AS length,
        least(floor(length / 3)::INTEGER * 3, 72) AS months
    FROM steps
    WHERE days > 7
)
SELECT
    coalesce($by::VARCHAR, 'all') AS $by,
    count(*) AS intervals,
    100 * count(*) / (SELECT count(*) FROM intervals) AS percent,
    avg(length) AS mean_months,
    median(length) AS median_months
FROM intervals
GROUP BY ROLLUP (intervals.$by)
HAVING count(*) > 0
ORDER BY intervals.$by
