"""The standardisation stage: staged acts and mentions in, standard ones out."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.records.standard import STANDARD_ACTS
from lignage.standardize.columns import among, mapped, mask, whole
from lignage.standardize.order import out_of_order
from lignage.standardize.persons import Household, standard_persons
from lignage.standardize.validity import SURE_READ, SURE_TYPED, Facts, flagged, statuses
from lignage.standardize.years import settle_years
from lignage.thesaurus.lookup import Thesaurus
from lignage.thesaurus.terms import standard_place


class Standardized(NamedTuple):
    """Tables in the schemas of `records.standard`. Acts and mentions keep their order."""

    acts: pa.Table
    mentions: pa.Table
    changes: pa.Table


def standardize(acts: pa.Table, mentions: pa.Table, variants: pa.Table) -> Standardized:
    """`variants` is the user's own thesaurus."""
    thesaurus = Thesaurus(variants.to_pylist())
    act = whole(pc.index_in(mentions["act_id"], whole(acts["act_id"]))).to_numpy()
    household = Household(whole(mentions["role"]), act, len(acts))
    (places,) = mapped(acts["place"], lambda place: [standard_place(place, thesaurus)], pa.string())
    read = among(acts["origin"], "read")
    persons = standard_persons(mentions, household, read[act], places.take(act), thesaurus)
    typed = flagged(acts, "typed-date")
    years = settle_years(acts, flagged(acts, "doubtful-year"), typed)
    status, reason = statuses(
        Facts(
            acts,
            mask(pc.is_valid(pc.coalesce(years.year, years.event_year))),
            years.unsettled | out_of_order(acts, years.year, read & ~typed),
            lambda role: household.has(role, persons.named),
            lambda role: household.has(role, persons.unknown),
            household.trust(persons.confidence) < np.where(read, SURE_READ, SURE_TYPED),
        )
    )
    found = {"year": years.year, "event_year": years.event_year, "year_inferred": years.inferred}
    found |= {"place_standard": places, "status": status, "reason": reason}
    found["type"] = acts["type"].fill_null("other")
    columns = [found[name] if name in found else acts[name] for name in STANDARD_ACTS.names]
    return Standardized(
        pa.table(columns, schema=STANDARD_ACTS),
        persons.mentions,
        pa.concat_tables([years.changes, *persons.changes]),
    )
