"""The French name of a blood relationship, which is not the English one word for word."""

from lignage.linkage.relations import Relationship


def french_degree(tie: Relationship, sex: str | None) -> str:
    """What the first person, of this sex, is to the second."""
    forms = {"M": [0], "F": [1]}.get(sex or "", [0, 1])
    return " ou ".join(dict.fromkeys(_names(tie)[form] for form in forms))


def _names(tie: Relationship) -> tuple[str, str]:
    near, far = sorted((tie.up, tie.down))
    half, elder = "demi-" * tie.half, tie.up < tie.down
    if far == 0:
        return "même personne", "même personne"
    if near == far == 1:
        return f"{half}frère", f"{half}sœur"
    if near >= 2:
        if near == far <= 3:
            line = " issu{e} de germains" if near == 3 else " germain{e}"
        else:
            # Dispensations count degrees as the Church does: generations on each side.
            line = f" au {near}e degré" if near == far else f" du {near}e au {far}e degré"
        return f"{half}cousin{line.format(e='')}", f"{half}cousine{line.format(e='e')}"
    steps = far - near
    male, female = {
        (0, True): ("père", "mère"),
        (0, False): ("fils", "fille"),
        (1, True): ("oncle", "tante"),
        (1, False): ("neveu", "nièce"),
    }[near, elder]
    if steps > 1:
        before = "arrière-" * (steps - 2)
        male = before + ("grand-" if elder else "petit-") + male
        female = before + ("grand-" if elder else "petite-") + female
    return half + male, half + female
