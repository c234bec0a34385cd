"""An act's status, and the reason for it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.records.act import Status
from lignage.standardize.columns import Mask, among, whole

SURE_READ = 0.74
SURE_TYPED = 0.5
"""The chance that a family's names and roles are all right, below which its act is not valid.
The first is one at which over 85% of valid acts were right, on the training scans as they
were read for `persons._RIGHT`. The second was chosen on the training files of
benchmarks/fields.py."""


class Facts(NamedTuple):
    """What the checks ask of the acts. Each answer has a value for every act."""

    acts: pa.Table
    dated: Mask
    unsettled: Mask
    named: Callable[[str], Mask]
    """Whether the act names someone in this role."""
    unknown: Callable[[str], Mask]
    """Whether it says that the person in this role is unknown."""

    doubted: Mask
    """Whether a member of the family was read with too little confidence."""

    def of(self, *types: str) -> Mask:
        return among(self.acts["type"], *types)

    def flagged(self, flag: str) -> Mask:
        return flagged(self.acts, flag)

    def lack_couple(self) -> Mask:
        parents = self.named("father") & self.named("mother")
        return (self.of("birth") & ~parents) | (self.of("death") & ~parents & ~self.named("spouse"))

    def lack_subject(self) -> Mask:
        couple = self.named("groom") & self.named("bride")
        return np.where(self.of("marriage"), ~couple, ~self.named("subject"))


def flagged(acts: pa.Table, flag: str) -> Mask:
    flags, found = whole(acts["flags"]), np.zeros(len(acts), bool)
    found[pc.list_parent_indices(flags).to_numpy()[among(pc.list_flatten(flags), flag)]] = True
    return found


class Check(NamedTuple):
    code: str
    status: Status
    description: str
    fails: Callable[[Facts], Mask] | None = None
    """Without one, the check fails on acts that bear its code as a flag."""


# An act takes its status from the first check that it fails.
CHECKS = (
    Check("fused", "fusion", "The text holds several acts that could not be parted"),
    Check(
        "not-an-act",
        "invalid",
        "The text is not a birth, a marriage or a death",
        lambda facts: ~facts.of("birth", "marriage", "death"),
    ),
    Check("voided", "invalid", "The act was cancelled in the register"),
    Check("bad-markup", "invalid", "The transcription has a wrong or unclosed tag"),
    Check(
        "partial",
        "invalid",
        "Only a part of the act was found, and it lacks the date or a name",
        lambda facts: (
            among(facts.acts["part"], "start", "center", "end")
            & (~facts.dated | facts.lack_subject() | facts.lack_couple())
        ),
    ),
    Check("no-date", "invalid", "The act has no date", lambda facts: ~facts.dated),
    Check(
        "index-entry",
        "special",
        "The entry of an index gives only a name and a date",
        lambda facts: (
            facts.flagged("index-entry")
            & (facts.named("subject") | facts.named("groom") | facts.named("bride"))
        ),
    ),
    Check("indigenous", "special", "The act names a member of an Indigenous nation"),
    Check("immigrant", "special", "The act concerns an immigrant who died on arrival or at sea"),
    Check(
        "unknown-parents",
        "special",
        "The act says that a parent is unknown",
        lambda facts: (
            facts.lack_couple()
            & (facts.flagged("unknown-parents") | facts.unknown("father") | facts.unknown("mother"))
        ),
    ),
    Check(
        "unnamed",
        "special",
        "The child or the deceased has no name: stillborn, or not identified",
        lambda facts: (
            facts.of("birth", "death")
            & facts.lack_subject()
            & (facts.flagged("unnamed") | facts.flagged("stillborn") | facts.unknown("subject"))
        ),
    ),
    Check(
        "no-subject",
        "invalid",
        "The name of the child, the deceased, the groom or the bride is missing",
        Facts.lack_subject,
    ),
    Check(
        "no-couple",
        "invalid",
        "The act names neither both parents nor, at a death, a spouse",
        Facts.lack_couple,
    ),
    Check(
        "uncertain-date",
        "invalid",
        "The date could not be read with confidence",
        lambda facts: (
            facts.unsettled | (facts.flagged("uncertain-date") & ~facts.flagged("typed-date"))
        ),
    ),
    Check(
        "uncertain-persons",
        "invalid",
        "A name or a role in the family is in doubt",
        lambda facts: facts.doubted,
    ),
)
REASONS = {"complete": "The act has its date and the names that linkage needs"} | {
    check.code: check.description for check in CHECKS
}


def statuses(facts: Facts) -> tuple[pa.Array, pa.Array]:
    """The status and the reason of each act."""
    failed = [check.fails(facts) if check.fails else facts.flagged(check.code) for check in CHECKS]
    first = np.select(failed, range(1, len(CHECKS) + 1), 0)
    status = pa.array(["valid", *(check.status for check in CHECKS)])
    return status.take(first), pa.array(list(REASONS)).take(first)
