-- Acts that lack a trait are left out of its row: a missing date is itself a cause of rejection.
WITH counted AS (
    SELECT trait, value, count(*) AS acts,
        count(*) FILTER (rejected) AS rejected, count(*) FILTER (unlinked) AS unlinked
    FROM (
        UNPIVOT (SELECT * REPLACE (decade::VARCHAR AS decade) FROM outcomes)
        ON decade, place, sex, occupation INTO NAME trait VALUE value
    )
    GROUP BY trait, value
), shares AS (
    SELECT
        trait,
        acts,
        rejected / nullif(sum(rejected) OVER same, 0)
            - (acts - rejected) / nullif(sum(acts - rejected) OVER same, 0) AS rejected,
        unlinked / nullif(sum(unlinked) OVER same, 0)
            - (acts - unlinked) / nullif(sum(acts - unlinked) OVER same, 0) AS unlinked
    FROM counted
    WINDOW same AS (PARTITION BY trait)
)
SELECT trait, sum(acts)::BIGINT AS acts,
    50 * sum(abs(rejected)) AS rejected_dissimilarity,
    50 * sum(abs(unlinked)) AS unlinked_dissimilarity
FROM shares
GROUP BY trait
ORDER BY list_position(['decade', 'place', 'sex', 'occupation'], trait)
