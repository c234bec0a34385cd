"""The characters that the recogniser writes."""

import string
import unicodedata

# Class 0 is the CTC blank. `^` opens a superscript and `>...<` is struck out.
ALPHABET = (
    "\0 "
    + string.ascii_letters
    + string.digits
    + "àâäçéèêëîïôöùûüÿœæÀÂÇÉÈÊÎÔŒ"
    + ".,;:!?'\"-()[]/&^><=+*%°§£$«»—¬_"
)
_CLASS = {character: index for index, character in enumerate(ALPHABET)}
_LOOKALIKES = str.maketrans({"’": "'", "‘": "'", "ʼ": "'", "“": '"', "”": '"', "–": "-", "⁊": "&"})


def spellable(text: str) -> str:
    """`text` in the alphabet: rare letters lose their marks, and other signs are left out."""
    written = []
    raised = False
    for character in unicodedata.normalize("NFC", text).translate(_LOOKALIKES):
        was_raised, raised = raised, unicodedata.decomposition(character).startswith("<super>")
        if raised and not was_raised:
            written.append("^")
        plain = character if character in _CLASS else unicodedata.normalize("NFKD", character)
        written += [part for part in plain if _CLASS.get(part)]
    return " ".join("".join(written).split())


def encode(text: str) -> list[int]:
    """The classes of a text that is already `spellable`."""
    return [_CLASS[character] for character in text]
