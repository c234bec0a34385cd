SELECT * FROM linked_persons
