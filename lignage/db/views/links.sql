-- Each piece of evidence is stored in a column of its own, null where it says nothing.
SELECT
    mention_id,
    other_mention_id,
    person_id,
    kind,
    score,
    map_from_entries([piece FOR piece IN [
        ('prior', prior),
        ('given', given),
        ('surname', surname),
        ('husband_given', husband_given),
        ('husband_surname', husband_surname),
        ('wife_given', wife_given),
        ('wife_surname', wife_surname),
        ('relatives', relatives),
        ('parents', parents),
        ('spouse', spouse),
        ('children', children),
        ('grandparents', grandparents),
        ('age', age),
        ('dates', dates),
        ('birth_spacing', birth_spacing),
        ('life_course', life_course),
        ('name_reused', name_reused),
        ('kin', kin),
        ('place', place),
        ('occupation', occupation),
        ('residence', residence),
        ('rivals', rivals)
    ] IF piece[2] IS NOT NULL]) AS evidence
FROM weighed_links
