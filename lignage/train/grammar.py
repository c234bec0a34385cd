"""The formulas of acts, as the files in formulas/ write them.

`name:` opens a rule, and `= TYPE LANGUAGE REGION FROM TO WEIGHT` a kind of act. Each indented
line under it is one wording, after its weight (`3*`) if that is not 1. In a wording:

    {a|b}  one of these         {&a|b}  all of these, in any order
    [a]    half of the time     [20% a], [(70/5)% a]  so often, or so often by sex
    (a/b)  by the person's sex  $slot   an invented value
    «field words»               words that bear a label
    <rule@role#occasion>        another rule, about that person and that occasion
"""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

_TOKEN = re.compile(
    r"<[^<>]+>|\$\w+|\[(?:\(\d+/\d+\)% |\d+% )?|«\w+ |\{&?|\((?=[^ ()][^()]*\))(?=[^()]*/)|[]})»|/]"
)
_CALL = re.compile(r"<(\w+)(?:@\{?([\w|]+)\}?)?(?:#(\w+))?>")
_WEIGHT = re.compile(r"([\d.]+)\* ")
_CLOSERS = {"{": ("|", "}"), "(": ("/", ")"), "[": ("", "]"), "«": ("", "»")}


class Node(NamedTuple):
    kind: str
    """`text`, `slot`, `call`, or the sign that opens a group."""
    value: tuple[str, ...]
    branches: tuple[tuple["Node", ...], ...] = ()


@dataclass
class Rule:
    wordings: list[tuple[Node, ...]] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)


class Style(NamedTuple):
    """A kind of act, as one region wrote it in one period."""

    type: str
    language: str
    region: str
    first_year: int
    last_year: int
    weight: float
    rule: Rule


class Grammar(NamedTuple):
    rules: dict[str, Rule]
    styles: list[Style]


@cache
def grammar() -> Grammar:
    found = Grammar({}, [])
    rule = Rule()
    for path in sorted((Path(__file__).parent / "formulas").glob("*.txt")):
        for line in path.read_text(encoding="utf-8").splitlines():
            if line.startswith("= "):
                kind, language, region, first, last, weight = line.split()[1:]
                rule = Rule()
                style = Style(kind, language, region, int(first), int(last), float(weight), rule)
                found.styles.append(style)
            elif line.startswith(" "):
                weighted = _WEIGHT.match(line.strip())
                rule.weights.append(float(weighted[1]) if weighted else 1.0)
                (wording,), _ = _parse(line.strip(), weighted.end() if weighted else 0, "", "")
                rule.wordings.append(wording)
            elif line.endswith(":") and not line.startswith("#"):
                rule = found.rules[line[:-1]] = Rule()
    return found


def _parse(line: str, at: int, bar: str, closer: str) -> tuple[tuple[tuple[Node, ...], ...], int]:
    """The branches of the group that is open at `at`, and where it ends."""
    branches: list[list[Node]] = [[]]
    while token := _TOKEN.search(line, at):
        branches[-1].append(Node("text", (line[at : token.start()],)))
        sign, at = token[0], token.end()
        if sign == closer:
            return tuple(map(tuple, branches)), at
        if sign == bar:
            branches.append([])
        elif call := _CALL.fullmatch(sign):
            branches[-1].append(Node("call", call.groups("")))
        elif sign[0] == "$":
            branches[-1].append(Node("slot", (sign[1:],)))
        elif sign[0] in _CLOSERS:
            inner, at = _parse(line, at, *_CLOSERS[sign[0]])
            branches[-1].append(Node(sign[0], tuple(re.findall(r"\w+|&", sign)), inner))
        else:
            branches[-1].append(Node("text", (sign,)))
    if closer:
        raise ValueError(f"no closing {closer} in: {line}")
    branches[-1].append(Node("text", (line[at:],)))
    return tuple(map(tuple, branches)), len(line)
