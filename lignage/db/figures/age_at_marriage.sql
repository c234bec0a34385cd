WITH spouses AS (
    SELECT husband_id AS person_id, 'M' AS sex, marriage_date, marriage_act_id FROM families
    UNION ALL
    SELECT wife_id, 'F', marriage_date, marriage_act_id FROM families
), firsts AS (
    FROM spouses
    WHERE marriage_date IS NOT NULL
    QUALIFY row_number() OVER (PARTITION BY person_id ORDER BY marriage_date, marriage_act_id) = 1
), widowed AS (
    SELECT act_id AS marriage_act_id, if(role = 'groom_former_spouse', 'M', 'F') AS sex
    FROM mentions
    WHERE role IN ('groom_former_spouse', 'bride_former_spouse')
), ages AS (
    SELECT
        firsts.sex,
        marriage_date[:3] || '0' AS period,
        (try_cast(marriage_date AS DATE) - try_cast(birth_date AS DATE)) / 365.25 AS age
    FROM firsts
    ANTI JOIN widowed USING (marriage_act_id, sex)
    JOIN persons USING (person_id)
    WHERE age IS NOT NULL
)
SELECT
    coalesce(period, 'all') AS decade,
    count(*) FILTER (sex = 'M') AS men,
    avg(age) FILTER (sex = 'M') AS men_mean,
    median(age) FILTER (sex = 'M') AS men_median,
    count(*) FILTER (sex = 'F') AS women,
    avg(age) FILTER (sex = 'F') AS women_mean,
    median(age) FILTER (sex = 'F') AS women_median
FROM ages
GROUP BY ROLLUP (period)
HAVING count(*) > 0
ORDER BY period
