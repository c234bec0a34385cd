WITH counted AS (
    SELECT floor(age)::INTEGER % 10 AS digit, count(*) AS ages
    FROM mentions
    WHERE age >= 23 AND age < 63
    GROUP BY digit
)
SELECT digit, coalesce(ages, 0) AS ages, 100 * coalesce(ages, 0) / sum(ages) OVER () AS percent
FROM range(10) AS digits(digit) LEFT JOIN counted USING (digit)
QUALIFY sum(ages) OVER () > 0
ORDER BY digit
