-- events
SELECT coalesce(event_year, year) // 10 * 10 AS decade, place_standard AS place,
    count(*) FILTER (type = 'birth') AS births,
    count(*) FILTER (type = 'marriage') AS marriages,
    count(*) FILTER (type = 'death') AS deaths
FROM acts
GROUP BY ALL
ORDER BY decade, place;

-- given_names
SELECT year // 10 * 10 AS decade, sex, given_standard AS given, count(*) AS children
FROM mentions JOIN acts USING (act_id)
WHERE type = 'birth' AND role = 'subject' AND given_standard IS NOT NULL
GROUP BY decade, sex, given_standard
QUALIFY rank() OVER (PARTITION BY decade, sex ORDER BY count(*) DESC) <= 3
ORDER BY decade, sex, children DESC, given;

-- completed_families
SELECT marriage_year // 10 * 10 AS decade, count(*) AS couples, round(avg(children), 1) AS children
FROM families
JOIN persons AS wife ON wife.person_id = wife_id
JOIN persons AS husband ON husband.person_id = husband_id
WHERE marriage_year IS NOT NULL
    AND wife.death_year - wife.birth_year >= 45
    AND husband.death_year - wife.birth_year >= 45
GROUP BY decade
ORDER BY decade;

-- prenuptial_conceptions
WITH first_births AS (
    SELECT family_id, min(birth_date) AS born FROM persons GROUP BY family_id
), delays AS (
    SELECT marriage_year, try_cast(born AS DATE) - try_cast(marriage_date AS DATE) AS days
    FROM families JOIN first_births USING (family_id)
)
SELECT marriage_year // 10 * 10 AS decade, count(*) AS first_births,
    round(100 * count(*) FILTER (days < 243) / count(*), 1) AS percent_under_eight_months
FROM delays
WHERE days >= 0
GROUP BY decade
ORDER BY decade;

-- maternal_deaths
SELECT mother.person_id, mother.given, mother.surname, child.birth_date AS delivery,
    try_cast(mother.death_date AS DATE) - try_cast(child.birth_date AS DATE) AS days
FROM persons AS child JOIN persons AS mother ON mother.person_id = child.mother_id
WHERE days BETWEEN 0 AND 42
GROUP BY ALL
ORDER BY delivery, mother.person_id;

-- remarriage
WITH unions AS (
    SELECT husband_id AS person_id, wife_id AS spouse_id, marriage_date FROM families
    UNION ALL
    SELECT wife_id, husband_id, marriage_date FROM families
), widowings AS (
    SELECT unions.person_id, spouse.death_date AS widowed
    FROM unions JOIN persons AS spouse ON spouse.person_id = spouse_id
), waits AS (
    SELECT person_id, try_cast(min(marriage_date) AS DATE) - try_cast(widowed AS DATE) AS days
    FROM widowings JOIN unions USING (person_id)
    WHERE marriage_date > widowed
    GROUP BY person_id, widowed
)
SELECT sex, count(days) AS remarriages, round(median(days) / 30.44, 1) AS median_months
FROM waits JOIN persons USING (person_id)
GROUP BY sex
ORDER BY sex;

-- occupations
SELECT father.occupation_standard AS father, groom.occupation_standard AS son, count(*) AS grooms
FROM mentions AS groom JOIN mentions AS father USING (act_id)
WHERE groom.role = 'groom' AND father.role = 'groom_father'
    AND father.occupation_standard IS NOT NULL AND groom.occupation_standard IS NOT NULL
GROUP BY ALL
ORDER BY grooms DESC, father, son;

-- migration
SELECT birth_place, death_place, count(*) AS adults
FROM persons
WHERE death_year - birth_year >= 15
GROUP BY ALL
ORDER BY adults DESC, birth_place, death_place;

-- cousin_marriages
WITH grandparents AS (
    SELECT child.child_id AS person_id, child.parent_id, parent.parent_id AS grandparent_id
    FROM parentage AS child JOIN parentage AS parent ON parent.child_id = child.parent_id
)
SELECT family_id, marriage_date, count(DISTINCT his.grandparent_id) AS shared_grandparents
FROM families
JOIN grandparents AS his ON his.person_id = husband_id
JOIN grandparents AS hers ON hers.person_id = wife_id
WHERE his.grandparent_id = hers.grandparent_id AND his.parent_id <> hers.parent_id
GROUP BY ALL
ORDER BY marriage_date, family_id;

-- weak_links
SELECT person_id, given, surname, kind, round(score::DOUBLE, 3) AS score, evidence
FROM links JOIN persons USING (person_id)
ORDER BY links.score, mention_id
LIMIT 100;
