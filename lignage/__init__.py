"""From registers of births, marriages and deaths to a linked database of families.

The names here and the functions of `lignage.pipeline` are the public API; docs/python.md lists
them. Each is imported at its first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lignage import pipeline
    from lignage.app.server import explore
    from lignage.db.decisions import Decision
    from lignage.db.genealogy import (
        ancestors,
        completeness,
        descendants,
        family_graph,
        inbreeding,
        relationship,
    )
    from lignage.db.review import (
        Doubt,
        Implausibility,
        correct,
        decide,
        list_decisions,
        list_doubts,
        list_warnings,
        undo,
    )
    from lignage.db.runs import Summary
    from lignage.db.thesaurus import ThesaurusEntry, import_thesaurus, look_up
    from lignage.demo.parish import run_demo
    from lignage.evaluation.truth import evaluate
    from lignage.export.formats import export_database
    from lignage.export.kinship import write_inbreeding, write_kinship
    from lignage.export.report.document import write_report
    from lignage.export.tables import Tables, read_tables
    from lignage.export.thesaurus import export_thesaurus
    from lignage.export.transcripts import Transcripts, transcribe
    from lignage.linkage.relations import Relationship
    from lignage.linkage.settings import default_settings
    from lignage.pipeline import run
    from lignage.records.errors import LignageError
    from lignage.train.adapting import train_model

__all__ = [
    "Decision",
    "Doubt",
    "Implausibility",
    "LignageError",
    "Relationship",
    "Summary",
    "Tables",
    "ThesaurusEntry",
    "Transcripts",
    "ancestors",
    "completeness",
    "correct",
    "decide",
    "default_settings",
    "descendants",
    "evaluate",
    "explore",
    "export_database",
    "export_thesaurus",
    "family_graph",
    "import_thesaurus",
    "inbreeding",
    "list_decisions",
    "list_doubts",
    "list_warnings",
    "look_up",
    "pipeline",
    "read_tables",
    "relationship",
    "run",
    "run_demo",
    "train_model",
    "transcribe",
    "undo",
    "write_inbreeding",
    "write_kinship",
    "write_report",
]

_HOMES = {
    "app.server": "explore",
    "db.decisions": "Decision",
    "db.genealogy": "ancestors completeness descendants family_graph inbreeding relationship",
    "db.review": (
        "Doubt Implausibility correct decide list_decisions list_doubts list_warnings undo"
    ),
    "db.runs": "Summary",
    "db.thesaurus": "ThesaurusEntry import_thesaurus look_up",
    "demo.parish": "run_demo",
    "evaluation.truth": "evaluate",
    "export.formats": "export_database",
    "export.kinship": "write_inbreeding write_kinship",
    "export.report.document": "write_report",
    "export.tables": "Tables read_tables",
    "export.thesaurus": "export_thesaurus",
    "export.transcripts": "Transcripts transcribe",
    "linkage.relations": "Relationship",
    "linkage.settings": "default_settings",
    "pipeline": "run",
    "records.errors": "LignageError",
    "train.adapting": "train_model",
}


def __getattr__(name: str) -> object:
    if name == "pipeline":
        return import_module("lignage.pipeline")
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"lignage.{module}"), name)
    raise AttributeError(f"module 'lignage' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
