"""Put an invented parish through the real pipeline."""

import json
from pathlib import Path

from PIL import Image

from lignage import pipeline
from lignage.db.runs import Summary
from lignage.demo.clerks import Faults, write_acts
from lignage.demo.pages import draw_page
from lignage.demo.population import invent_population
from lignage.demo.wording import act_text, margin_text
from lignage.export.atomic import whole_file
from lignage.workers.request import Progress

PARISH = "Sainte-Chimère"
DATABASE = "demo.duckdb"
_PAGES, _ACTS_A_PAGE = 3, 4


def run_demo(out: Path | str = "lignage-demo", *, progress: Progress | None = None) -> Summary:
    """Write an invented register in the folder `out`, and read it into `out/demo.duckdb`.

    Its last acts are page images, and the generations before them are transcriptions.
    """
    folder = Path(out)
    people = invent_population(parishes=1, couples=6, years=(1800, 1895))
    acts = [act for act, _ in write_acts(people, Faults(respelt=0.05), godparents=True)]
    drawn = len(acts) - _PAGES * _ACTS_A_PAGE
    with whole_file(folder / "acts.jsonl") as draft, draft.open("w", encoding="utf-8") as file:
        for act in acts[:drawn]:
            print(json.dumps({"id": act.id, "text": act_text(act)}, ensure_ascii=False), file=file)
    labelled = [(margin_text(act, rank), act_text(act)) for rank, act in enumerate(acts[drawn:], 1)]
    for page in range(_PAGES):
        picture, _ = draw_page(labelled[page * _ACTS_A_PAGE :][:_ACTS_A_PAGE], seed=page)
        with whole_file(folder / "register" / f"page-{page + 1}.jpg") as draft:
            Image.fromarray(picture).save(draft, quality=85)
    inputs = [folder / "acts.jsonl", folder / "register"]
    return pipeline.run(inputs, folder / DATABASE, place=PARISH, progress=progress)
