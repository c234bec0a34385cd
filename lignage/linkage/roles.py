"""Codes for roles, types of act, sexes and the ways in which an act names a couple."""

import numpy as np

from lignage.linkage.arrays import Flags, Ints

# Person ids are hashed from these codes: add to the end.
ROLES = (
    "subject",
    "groom",
    "bride",
    "father",
    "mother",
    "groom_father",
    "groom_mother",
    "bride_father",
    "bride_mother",
    "spouse",
    "groom_former_spouse",
    "bride_former_spouse",
    "godfather",
    "godmother",
    "witness",
    "declarant",
    "officiant",
)
SUBJECT, GROOM, BRIDE, FATHER, MOTHER = range(5)
GROOM_FATHER, GROOM_MOTHER, BRIDE_FATHER, BRIDE_MOTHER = range(5, 9)
SPOUSE, GROOM_FORMER, BRIDE_FORMER = range(9, 12)
GODFATHER, GODMOTHER, WITNESS, DECLARANT, OFFICIANT = range(12, 17)

TYPES = ("other", "birth", "marriage", "death")
OTHER, BIRTH, MARRIAGE, DEATH = range(4)

# Bits, so that a person of both sexes is MALE | FEMALE.
MALE, FEMALE = 1, 2
SEX_OF_ROLE = np.zeros(len(ROLES), np.int8)
SEX_OF_ROLE[[GROOM, FATHER, GROOM_FATHER, BRIDE_FATHER, BRIDE_FORMER, GODFATHER]] = MALE
SEX_OF_ROLE[[BRIDE, MOTHER, GROOM_MOTHER, BRIDE_MOTHER, GROOM_FORMER, GODMOTHER]] = FEMALE

PARENTS_OF = {
    SUBJECT: (FATHER, MOTHER),
    GROOM: (GROOM_FATHER, GROOM_MOTHER),
    BRIDE: (BRIDE_FATHER, BRIDE_MOTHER),
}
SPOUSE_OF = {SUBJECT: SPOUSE, GROOM: GROOM_FORMER, BRIDE: BRIDE_FORMER}

AS_PARENTS, AT_WEDDING, AS_SPOUSES, AS_FORMER = range(4)


def among(codes: Ints, *wanted: int) -> Flags:
    table = np.zeros(len(ROLES), bool)
    table[list(wanted)] = True
    return table[codes]


def is_bystander(role: Ints) -> Flags:
    return role >= GODFATHER
