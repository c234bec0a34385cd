-- Wilson's 95% interval for k in n is (k + z²/2 ± z √(k (n − k) / n + z²/4)) / (n + z²).
WITH counted AS (
    SELECT $by, count(*) AS acts,
        count(*) FILTER (rejected) AS rejected, count(*) FILTER (unlinked) AS unlinked
    FROM outcomes
    GROUP BY $by
), margins AS (
    SELECT *,
        1.96 * sqrt(rejected * (acts - rejected) / acts + 0.9604) AS rejected_margin,
        1.96 * sqrt(unlinked * (acts - unlinked) / acts + 0.9604) AS unlinked_margin
    FROM counted
)
SELECT
    $by,
    acts,
    rejected,
    100 * rejected / acts AS rejected_percent,
    100 * greatest(rejected + 1.9208 - rejected_margin, 0) / (acts + 3.8416) AS rejected_low,
    100 * (rejected + 1.9208 + rejected_margin) / (acts + 3.8416) AS rejected_high,
    unlinked,
    100 * unlinked / acts AS unlinked_percent,
    100 * greatest(unlinked + 1.9208 - unlinked_margin, 0) / (acts + 3.8416) AS unlinked_low,
    100 * (unlinked + 1.9208 + unlinked_margin) / (acts + 3.8416) AS unlinked_high
FROM margins
ORDER BY if(typeof($by) = 'INTEGER', 0, -acts), $by
