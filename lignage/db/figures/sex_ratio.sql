WITH births AS (
    SELECT coalesce(event_year, year) // 10 * 10 AS period, sex
    FROM acts JOIN mentions USING (act_id)
    WHERE type = 'birth' AND role = 'subject'
), counted AS (
    SELECT
        if(grouping(period) = 1, 'all', period::VARCHAR) AS decade,
        count(*) FILTER (sex = 'M') AS boys,
        count(*) FILTER (sex = 'F') AS girls,
        count(*) FILTER (sex IS NULL) AS sex_unknown
    FROM births
    GROUP BY ROLLUP (period)
    HAVING count(*) > 0
), ratios AS (
    SELECT *, 100 * boys / nullif(girls, 0) AS sex_ratio,
        exp(1.96 * sqrt(1 / nullif(boys, 0) + 1 / nullif(girls, 0))) AS spread
    FROM counted
)
SELECT * EXCLUDE (spread), sex_ratio / spread AS low, sex_ratio * spread AS high
FROM ratios
ORDER BY decade IS NOT DISTINCT FROM 'all', decade
