"""The name of a blood relationship."""

from dataclasses import dataclass

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


@dataclass(frozen=True, slots=True)
class Relationship:
    """What one person is to another, by their nearest common ancestors."""

    name: str
    """Such as `grandmother`, `half-brother` or `second cousin once removed`."""
    up: int
    """Generations from the first person up to the common ancestors."""
    down: int
    """Generations from those down to the second person."""
    half: bool
    """The two lines come from different unions of the common ancestor."""
    ancestors: tuple[str, ...]
    path: tuple[str, ...]
    """Person ids from the first person, through one common ancestor, to the second."""
    kinship: float
    """The coefficient of kinship, over every known line."""


def relation_name(up: int, down: int, sex: str | None, half: bool) -> str:
    """What the first person, of this sex, is to the second."""

    def word(male: str, female: str, either: str) -> str:
        return {"M": male, "F": female}.get(sex or "", either)

    near, far = sorted((up, down))
    if far == 0:
        return "same person"
    if near == 0:
        noun = word("father", "mother", "parent") if down else word("son", "daughter", "child")
        return "great-" * (far - 2) + "grand" * (far > 1) + noun
    if far == 1:
        name = word("brother", "sister", "sibling")
    elif near == 1 and up == 1:
        name = "great-" * (far - 2) + word("uncle", "aunt", "uncle or aunt")
    elif near == 1:
        name = "great-" * (far - 2) + word("nephew", "niece", "nephew or niece")
    else:
        degree = _ORDINALS[near - 2] if near - 2 < len(_ORDINALS) else f"{near - 1}th"
        times = {0: "", 1: " once", 2: " twice"}.get(far - near, f" {far - near} times")
        name = f"{degree} cousin{times}{' removed' * (far > near)}"
    return "half-" * half + name
