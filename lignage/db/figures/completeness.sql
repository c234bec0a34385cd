-- A marriage has two principals; a field of theirs counts as filled when both have it.
WITH named AS (
    SELECT
        act_id,
        count(given) FILTER (role IN ('subject', 'groom', 'bride')) AS given,
        count(coalesce(surname, surname_standard)) FILTER (role IN ('subject', 'groom', 'bride'))
            AS surname,
        count(sex) FILTER (role IN ('subject', 'groom', 'bride')) AS sex,
        count(age) FILTER (role IN ('subject', 'groom', 'bride')) AS age,
        count(coalesce(given, surname)) FILTER (role IN ('father', 'groom_father', 'bride_father'))
            AS father,
        count(coalesce(given, surname)) FILTER (role IN ('mother', 'groom_mother', 'bride_mother'))
            AS mother,
        count(occupation) AS occupation,
        count(residence) AS residence,
        count(*) FILTER (role IN ('godfather', 'godmother', 'witness', 'declarant')) AS witness
    FROM mentions
    GROUP BY act_id
), filled AS (
    SELECT
        type,
        count(*) AS acts,
        count(*) FILTER (length(date) = 10) AS date,
        count(place) AS place,
        count(*) FILTER (given >= principals) AS given,
        count(*) FILTER (surname >= principals) AS surname,
        count(*) FILTER (sex >= principals) AS sex,
        count(*) FILTER (age >= principals) AS age,
        count(*) FILTER (father >= principals) AS father,
        count(*) FILTER (mother >= principals) AS mother,
        count(*) FILTER (occupation > 0) AS occupation,
        count(*) FILTER (residence > 0) AS residence,
        count(*) FILTER (witness > 0) AS witness
    FROM (SELECT *, if(type = 'marriage', 2, 1) AS principals FROM acts)
    LEFT JOIN named USING (act_id)
    GROUP BY type
)
SELECT
    field,
    any_value(100 * filled / acts) FILTER (type = 'birth' AND field <> 'age') AS birth_percent,
    any_value(100 * filled / acts) FILTER (type = 'marriage') AS marriage_percent,
    any_value(100 * filled / acts) FILTER (type = 'death') AS death_percent
FROM (UNPIVOT filled ON COLUMNS(* EXCLUDE (type, acts)) INTO NAME field VALUE filled)
GROUP BY field
ORDER BY list_position([
    'date', 'place', 'given', 'surname', 'sex', 'age', 'father', 'mother', 'occupation',
    'residence', 'witness'
], field)
