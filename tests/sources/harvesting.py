"""Read a typed file as a run would, without a database."""

from lignage.sources.formats import format_of, read_typed
from lignage.sources.harvest import Harvest, Options

PLACE_IN_FILE = ("source", "sheet", "row")


def harvest(path, content=None, **options):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    found = Harvest(path.name, Options(drafts=path.parent, **options))
    read_typed(path, format_of(path, path.name), found)
    return found


def acts(found):
    """The acts in the order of their rows, without what says where they were."""
    rows = sorted(found.table().to_pylist(), key=lambda act: (act["sheet"] or "", act["row"]))
    return [{key: act[key] for key in act if key not in PLACE_IN_FILE} for act in rows]


def date(act, prefix=""):
    return tuple(act[prefix + part] for part in ("year", "month", "day"))


def names(act):
    return [(person["role"], person["given"], person["surname"]) for person in act["persons"]]


def bad_rows(found):
    return [fault.row for fault in found.set_aside]
