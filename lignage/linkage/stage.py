"""Link mentions into persons and families: tables in, tables out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.linkage.arrays import Ints, coded, groups, pack
from lignage.linkage.corpus import encode
from lignage.linkage.identifiers import History, natural_keys, person_ids, written
from lignage.linkage.learning import learnt_shares
from lignage.linkage.matching import Journal, Verdicts
from lignage.linkage.partition import Partition
from lignage.linkage.plausibility import findings
from lignage.linkage.reconstitution import reconstitute
from lignage.linkage.results import Results
from lignage.linkage.settings import Settings
from lignage.linkage.tree import tree_of
from lignage.records import linked


@dataclass(frozen=True, slots=True)
class Rulings:
    """Pairs of mention ids that users have decided on."""

    same: Sequence[tuple[str, str]] = ()
    different: Sequence[tuple[str, str]] = ()


def link(
    acts: pa.Table,
    mentions: pa.Table,
    settings: Settings,
    method: str,
    rulings: Rulings,
    history: History,
) -> Iterator[tuple[str, pa.Table]]:
    """Parts of the tables in `linked.TABLES`, each with its name. Columns left out are null.

    `acts` has act_id, id, source, type, date, event_date (ISO text), place and status. `mentions`
    has mention_id, act (a row of `acts`), rank, role, given, surname, given_standard,
    surname_standard, dit_standard, sex, sex_stated, age, occupation, residence, deceased, same_as,
    and former_id (the number of its person's id at the last run).
    """
    corpus = encode(acts, mentions, settings)
    row, mention_ids = corpus.mentions.row, mentions["mention_id"].combine_chunks()
    former = mentions["former_id"].fill_null(0).to_numpy()[row]
    individual = coded(mentions["same_as"])[0][row]
    del mentions
    pa.default_memory_pool().release_unused()
    partition, journal = Partition(corpus, settings), Journal()
    _obey_sources(partition, coded(acts["source"]), individual, journal)
    _obey_users(partition, mention_ids, rulings, journal)
    if len(row) and method == "pairwise":
        from lignage.linkage.pairwise import link_pairwise

        link_pairwise(partition, journal)
    elif len(row):
        shares = zip(*learnt_shares(reconstitute(partition, journal)), strict=True)
        yield "link_weights", pa.table(list(map(list, shares)), schema=linked.LINK_WEIGHTS)

    tree = tree_of(partition)
    keys = corpus.mentions.key, natural_keys(partition, tree)
    ids, *retired = person_ids(tree.person[: len(row)], *keys, former, history)
    results = Results(corpus, tree, np.append(ids, 0), acts, mention_ids)
    warnings = [results.warnings(*found) for found in findings(partition, tree)]
    del partition
    tables = {
        "warnings": [pa.concat_tables(warnings, promote_options="default")],
        "retired_ids": [
            pa.table([written("P", side) for side in retired], linked.RETIRED_IDS.names)
        ],
        "identities": results.identities(),
        "linked_persons": results.persons(),
        "linked_families": results.families(),
        "weighed_links": results.links(journal.links),
        "doubts": results.doubts(journal.doubts, settings.accept),
    }
    yield from ((name, part) for name, parts in tables.items() for part in parts)


def _impose(partition: Partition, kind: str, slots: Ints, others: Ints, journal: Journal) -> None:
    if len(slots):
        journal.links.append(Verdicts(kind, slots, others, np.full(len(slots), np.inf), {}))
        partition.impose(slots, others)


def _obey_sources(
    partition: Partition, sources: tuple[Ints, list[str]], individual: Ints, journal: Journal
) -> None:
    """Join the mentions of each individual that a source lists, and keep its individuals apart."""
    corpus, slots = partition.corpus, np.flatnonzero(individual >= 0).astype(np.int32)
    source = sources[0][corpus.acts.row[corpus.mentions.act[slots]]] + 1
    first, group = groups(pack(source, individual[slots]))
    heads = slots[first[group]]
    _impose(partition, "stated", slots[slots != heads], heads[slots != heads], journal)
    # Where such a source leaves a parent out, that parent is none of its other individuals.
    of_act = np.zeros(len(corpus.acts.row), np.int32)
    of_act[corpus.mentions.act[slots]] = source
    of_blank = of_act[partition.ties.act[len(individual) :]]
    blanks = np.flatnonzero(of_blank)
    partition.listed = (
        np.concatenate([slots[first], blanks + len(individual)]),
        np.concatenate([source[first], of_blank[blanks]]).astype(np.int32),
    )


def _obey_users(
    partition: Partition, mention_ids: pa.Array, rulings: Rulings, journal: Journal
) -> None:
    wanted = [key for pair in (*rulings.same, *rulings.different) for key in pair]
    if not wanted:
        return
    row = partition.corpus.mentions.row
    slots = np.flatnonzero(pc.is_in(mention_ids, pa.array(wanted)).to_numpy(False)[row])
    slot_of = dict(zip(mention_ids.take(row[slots]).to_pylist(), slots.tolist(), strict=True))
    same, different = (
        np.array([[slot_of[key] for key in pair] for pair in pairs], np.int32).reshape(-1, 2).T
        for pairs in (rulings.same, rulings.different)
    )
    _impose(partition, "decision", same[0], same[1], journal)
    partition.apart = different[0], different[1]
