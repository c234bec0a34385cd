-- A register that holds a whole region may lack years in one place only.
WITH years AS (
    SELECT register, coalesce(place_standard, place) AS place, year, count(*) AS acts
    FROM acts
    WHERE year IS NOT NULL AND register NOT IN (SELECT register FROM registers WHERE loose)
    GROUP BY ALL
), whole_years AS (
    SELECT register, NULL AS place, year, sum(acts) AS acts FROM years GROUP BY register, year
), stepped AS (
    SELECT *,
        lead(year) OVER (PARTITION BY register, place ORDER BY year) AS next_year,
        median(acts) OVER (PARTITION BY register, place) AS usual
    FROM (FROM years WHERE place IS NOT NULL UNION ALL FROM whole_years)
), gaps AS (
    SELECT register, place, year + 1 AS first_year, next_year - 1 AS last_year,
        next_year - year - 1 AS years, round(usual * (next_year - year - 1))::BIGINT AS expected
    FROM stepped
    WHERE next_year > year + 1
    -- A gap in the whole register is not told again for each of its places.
    QUALIFY place IS NULL OR NOT bool_or(place IS NULL) OVER (PARTITION BY register, year, next_year)
)
SELECT
    register || coalesce(' · ' || place, '') AS register,
    first_year || if(years > 1, '–' || last_year, '') AS gap,
    years,
    expected
FROM gaps
-- Where a place has few acts, an empty year is ordinary.
WHERE place IS NULL OR expected >= 5
ORDER BY expected DESC, 1, first_year
