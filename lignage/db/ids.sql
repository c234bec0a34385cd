-- The tables of the IDS export, with one ISO `date` in place of the columns of its time stamp.
-- A row with no Date_type holds at all times. `numbered` is the persons, each with a `number`.
CREATE TEMP TABLE dated AS
SELECT act_id, register, date, coalesce(place_standard, place) AS place,
    if(event_date IS NULL AND type <> 'marriage', 'Assigned', 'Event') AS Date_type
FROM acts;

CREATE TEMP TABLE named AS
SELECT number, role, age, occupation, occupation_standard, hisco, deceased,
    coalesce(residence_standard, residence) AS residence, dated.*
FROM mentions JOIN numbered USING (person_id) JOIN dated USING (act_id);

CREATE TEMP TABLE events AS
SELECT number, 'BIRTH' AS event, birth_date AS date, birth_place AS place, birth_act_id AS act_id
FROM numbered
UNION ALL
SELECT number, 'DEATH', death_date, death_place, death_act_id FROM numbered
UNION ALL
SELECT number, 'MARRIAGE', marriage_date, marriage_place, marriage_act_id
FROM (SELECT *, unnest([husband_id, wife_id]) AS person_id FROM families)
JOIN numbered USING (person_id);

CREATE TEMP TABLE contexts AS
SELECT *, row_number() OVER (ORDER BY level, name) AS Id_C
FROM (
    SELECT 'Locality' AS level, place AS name FROM dated
    UNION SELECT 'Locality', coalesce(residence_standard, residence) FROM mentions
    UNION SELECT 'Register', register FROM dated
)
WHERE name IS NOT NULL;
CREATE TEMP VIEW localities AS SELECT Id_C, name AS place FROM contexts WHERE level = 'Locality';
CREATE TEMP VIEW books AS SELECT Id_C, name AS register FROM contexts WHERE level = 'Register';

CREATE TEMP TABLE ids_INDIVIDUAL AS
WITH happened AS (
    SELECT events.*, Date_type FROM events JOIN dated USING (act_id)
), names AS (
    SELECT number, person_id AS PERSON_ID, given AS FIRST_NAME, surname AS LAST_NAME,
        CASE sex WHEN 'M' THEN 'Male' WHEN 'F' THEN 'Female' ELSE 'Unknown' END AS SEX
    FROM numbered
), declared AS (
    -- What an act says of the dead did not hold on its date.
    SELECT number, act_id, date, floor(age)::INTEGER::VARCHAR AS AGE_YEARS,
        occupation AS OCCUPATION, occupation_standard AS OCCUPATION_STANDARD,
        hisco AS OCCUPATION_HISCO
    FROM named WHERE role = 'subject' OR deceased IS NOT TRUE
)
SELECT number AS Id_I, NULL::VARCHAR AS Source, Type, Value, NULL::BIGINT AS Value_Id_C,
    NULL::VARCHAR AS date, NULL::VARCHAR AS Date_type
FROM names UNPIVOT (Value FOR Type IN (PERSON_ID, FIRST_NAME, LAST_NAME, SEX))
UNION ALL
SELECT number, act_id, event || '_DATE', NULL, NULL, date, Date_type FROM happened
UNION ALL
SELECT number, act_id, event || '_LOCATION', place, Id_C, date, Date_type
FROM happened JOIN localities USING (place)
UNION ALL
SELECT number, act_id, Type, Value, NULL, date, 'Declared'
FROM declared
UNPIVOT (Value FOR Type IN (AGE_YEARS, OCCUPATION, OCCUPATION_STANDARD, OCCUPATION_HISCO))
UNION ALL
SELECT number, act_id, 'RESIDENCE_LOCATION', residence, Id_C, date, 'Declared'
FROM named JOIN localities ON localities.place = residence
WHERE role = 'subject' OR deceased IS NOT TRUE;

CREATE TEMP TABLE ids_INDIV_INDIV AS
WITH ties AS (
    SELECT parent_id AS first, child_id AS second, NULL::VARCHAR AS Source,
        if(role = 'father', 'Father', 'Mother') AS there, 'Child' AS back,
        NULL::VARCHAR AS date, NULL::VARCHAR AS Date_type
    FROM parentage
    UNION ALL
    SELECT husband_id, wife_id, marriage_act_id, 'Husband', 'Wife', marriage_date, 'Event'
    FROM families
    UNION ALL
    SELECT sponsor.person_id, child.person_id, act_id,
        if(sponsor.role = 'godfather', 'Godfather', 'Godmother'), 'Godchild', date, 'Event'
    FROM mentions AS sponsor JOIN mentions AS child USING (act_id) JOIN dated USING (act_id)
    WHERE sponsor.role IN ('godfather', 'godmother') AND child.role = 'subject'
)
SELECT unnest([a.number, b.number]) AS Id_I_1, unnest([b.number, a.number]) AS Id_I_2, Source,
    unnest([there, back]) AS Relation, date, Date_type
FROM ties JOIN numbered AS a ON a.person_id = first JOIN numbered AS b ON b.person_id = second;

CREATE TEMP VIEW ids_CONTEXT AS
SELECT Id_C, NULL::VARCHAR AS Source, unnest(['NAME', 'LEVEL']) AS Type,
    unnest([name, level]) AS Value, NULL::VARCHAR AS date, NULL::VARCHAR AS Date_type
FROM contexts;

CREATE TEMP VIEW ids_INDIV_CONTEXT AS
SELECT number AS Id_I, Id_C, act_id AS Source,
    upper(role[1]) || replace(role[2:], '_', ' ') AS Relation, date, 'Event' AS Date_type
FROM named JOIN books USING (register);

CREATE TEMP VIEW ids_CONTEXT_CONTEXT AS
SELECT DISTINCT books.Id_C AS Id_C_1, localities.Id_C AS Id_C_2, NULL::VARCHAR AS Source,
    'Register and Locality' AS Relation, NULL::VARCHAR AS date, NULL::VARCHAR AS Date_type
FROM dated JOIN books USING (register) JOIN localities USING (place);
