SELECT
    if(grouping(sex) = 1, 'all', sex) AS sex,
    count(*) AS ages,
    count(*) FILTER (floor(age) % 5 = 0) AS round_ages,
    500 * round_ages / count(*) AS whipple
FROM mentions
WHERE age >= 23 AND age < 63
GROUP BY ROLLUP (mentions.sex)
HAVING count(*) > 0
ORDER BY grouping(mentions.sex), mentions.sex
