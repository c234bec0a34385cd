SELECT * FROM linked_families
