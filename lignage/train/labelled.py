"""Text with a label on each character, which edits carry along."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lignage.extract.understanding.labels import Label

_FIRST_WORD = re.compile(r"\w+|\[\?\]")


@dataclass
class Labelled:
    text: str = ""
    labels: list[Label] = field(default_factory=list)

    def add(self, text: str, label: Label) -> None:
        self.text += text
        self.labels += [label] * len(text)

    def __add__(self, other: "Labelled") -> "Labelled":
        return Labelled(self.text + other.text, self.labels + other.labels)

    def __getitem__(self, part: slice) -> "Labelled":
        return Labelled(self.text[part], self.labels[part])

    def replace(self, pattern: str, change: str | Callable[[re.Match[str]], str]) -> "Labelled":
        """Like `re.sub`. What is written takes the label of the first character it replaces."""
        pieces, labels, done = [], [], 0
        for match in re.finditer(pattern, self.text):
            new = change if isinstance(change, str) else change(match)
            if new != match[0]:
                start = match.start()
                pieces += [self.text[done:start], new]
                labels += self.labels[done:start] + [self.labels[start]] * len(new)
                done = match.end()
        return Labelled("".join(pieces) + self.text[done:], labels + self.labels[done:])


def mark_first_word(text: Labelled, at: int, **answers: str) -> None:
    """Give these answers to the first word from `at` on."""
    if word := _FIRST_WORD.search(text.text, at):
        marked = text.labels[word.start()]._replace(**answers)
        text.labels[word.start() : word.end()] = [marked] * len(word[0])
