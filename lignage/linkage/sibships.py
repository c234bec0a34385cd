"""What a family's births say of its other children."""

from dataclasses import dataclass

import numpy as np

from lignage.linkage.arrays import Floats, Ints, mix, stable_order
from lignage.linkage.partition import Partition

# The years over which a couple may have children, and a mother's age at the last.
FERTILE_YEARS, LAST_CHILD_AGE = 22, 45


@dataclass(frozen=True, slots=True)
class Fertility:
    """By family: when it may have had children; and within that, when its births are recorded."""

    start: Floats
    end: Floats
    recorded_from: Floats
    recorded_until: Floats


def fertility(partition: Partition, family: Ints) -> Fertility:
    families, spans = partition.families, partition.lives.spans
    husband, wife = families.husband[family], families.wife[family]
    first, last = families.first_birth[family], families.last_birth[family]
    wedding, guess = families.wedding[family], families.start[family]
    start = np.fmin(np.where(np.isnan(wedding), np.fmin(guess - 3, first - 6), wedding), first)
    end = np.fmax(start, guess) + FERTILE_YEARS
    aged = np.where(spans.births[wife] > 0, spans.born[wife] + LAST_CHILD_AGE, np.inf)
    end = np.fmin(np.fmin(end, aged), np.minimum(spans.dead[wife], spans.dead[husband] + 0.8))
    end = np.fmax(np.fmax(end, last), start + 1)
    recorded_from = np.where(np.isnan(first), start, np.fmin(wedding, first))
    return Fertility(start, end, recorded_from, np.where(np.isnan(last), start, last))


def names_given_again(partition: Partition) -> Floats:
    """By slot, for a birth: when a younger sibling got the same names. The child likely died."""
    corpus, ties = partition.corpus, partition.ties
    births = np.flatnonzero(ties.parents >= 0)
    births = births[partition.is_newborn(births)]
    name, lexicon = corpus.mentions.given[births], corpus.given
    telling = lexicon.votes > lexicon.votes.max(axis=1, keepdims=True) // 2
    names = mix(*np.sort(np.where(telling, lexicon.roots, -1), axis=1).T)[name]
    key = mix(partition.families.of_couple[ties.parents[births]], ties.sex[births], names)
    order = stable_order(key)
    births, key, name = births[order], key[order], name[order]
    when = corpus.acts.when[ties.act[births]]
    again = (key[1:] == key[:-1]) & (when[1:] > when[:-1] + 0.5) & (lexicon.spelling[name[1:]] >= 0)
    renamed = np.full(len(ties.act), np.inf, np.float32)
    renamed[partition.person[births[:-1][again]]] = when[1:][again]
    return renamed
