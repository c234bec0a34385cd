WITH events AS (
    SELECT try_cast(coalesce(event_date, date)[6:7] AS INTEGER) AS month, type FROM acts
), counted AS (
    SELECT
        month,
        [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month]::DOUBLE / 365.25 AS share,
        count(*) FILTER (type = 'birth') AS births,
        count(*) FILTER (type = 'marriage') AS marriages,
        count(*) FILTER (type = 'death') AS deaths
    FROM range(1, 13) AS months(month) LEFT JOIN events USING (month)
    GROUP BY month
)
SELECT
    month,
    births, 100 * births / share / nullif(sum(births) OVER (), 0) AS birth_index,
    marriages, 100 * marriages / share / nullif(sum(marriages) OVER (), 0) AS marriage_index,
    deaths, 100 * deaths / share / nullif(sum(deaths) OVER (), 0) AS death_index
FROM counted
QUALIFY sum(births + marriages + deaths) OVER () > 0
ORDER BY month
