import shutil
from pathlib import Path

import pytest
from PIL import Image

from lignage import pipeline
from lignage.db import decisions
from lignage.db.connection import reading, writing
from lignage.db.pages import act_lines, read_page
from lignage.extract import models
from lignage.records.errors import LignageError
from tests.sources.iiif.archive import manifest, serving
from tests.standins import baptism, begun, draw, query

DB = "out.duckdb"


def names_read(log):
    return sorted(name for _, _, name in begun(log))


def test_a_folder_is_one_register_in_natural_order_unless_loose(log):
    draw(Path("scans/p9.png"), baptism(0)[:2])
    draw(Path("scans/p10.png"), baptism(0)[2:] + baptism(1))
    pipeline.extract("scans", DB, place="Saint-Alexis")
    found = query(DB, "SELECT act_id, source, date, place, origin FROM acts ORDER BY date")
    assert [act[1:] for act in found] == [
        ("scans/p9.png", "1811-05-03", "Saint-Alexis", "read"),
        ("scans/p10.png", "1813-05-03", "Saint-Alexis", "read"),
    ]
    with reading(DB) as connection:
        lines = act_lines(connection, found[0][0])
        assert [read_page(connection, one.source).lines[one.rank].text for one in lines] == baptism(
            0
        )
    pipeline.extract("scans", DB, loose=True)
    assert query(DB, "SELECT text FROM acts WHERE source LIKE '%p9%'") == [
        ("\n".join(baptism(0)[:2]),)
    ]
    assert names_read(log) == ["p10.png", "p9.png"]


def test_bad_pages_are_named_and_tried_again_while_the_rest_go_on(log):
    draw(Path("scans/1.png"), baptism(1))
    draw(Path("scans/2.png"), baptism(2), crash=True)
    Path("scans/3.jpg").write_text("no image")
    Path("scans/4.pdf").write_text("%PDF-1.4 cut short")
    summary = pipeline.extract("scans", DB)
    assert [one.source for one in summary.set_aside] == [
        "scans/2.png",
        "scans/3.jpg",
        "scans/4.pdf",
    ]
    assert (summary.pages, sum(summary.acts.values())) == (1, 1)
    draw(Path("scans/2.png"), baptism(2))
    summary = pipeline.extract("scans", DB)
    assert (summary.pages, summary.pages_read, len(summary.set_aside)) == (2, 1, 2)
    assert names_read(log) == ["1.png", "2.png", "2.png"]
    assert sum(pipeline.remove_sources("scans/1.png", DB).acts.values()) == 1
    assert (pipeline.remove_sources("scans", DB).acts, pipeline.list_sources(DB)) == ({}, [])


def test_nothing_readable_is_an_error_and_leaves_no_file(tmp_path):
    Path("page.jpg").write_text("no image")
    with pytest.raises(LignageError, match=r"page\.jpg: is not an image"):
        pipeline.run("page.jpg", DB)
    assert [path.name for path in tmp_path.iterdir()] == ["page.jpg"]


def test_a_page_read_again_keeps_its_ids_and_its_corrected_lines(log):
    draw(Path("scans/1.png"), baptism(1, "Pierre Gaguon") + baptism(2))
    pipeline.extract("scans", DB)
    fathers = "SELECT mention_id, surname_written FROM mentions WHERE role = 'father' ORDER BY 1"
    before = dict(query(DB, fathers))
    with writing(DB) as connection:
        page = read_page(connection, "scans/1.png")
        decisions.correct_line(connection, page, 2, baptism(1, "Pierre Gagnon")[2])
    pipeline.standardize(DB)
    assert dict(query(DB, fathers)) == dict.fromkeys(before, "Gagnon") != before
    draw(
        Path("scans/1.png"), baptism(1, "Pierre Gagiion") + baptism(2, "Pierre Gagnan") + baptism(3)
    )
    pipeline.extract("scans", DB)
    after = dict(query(DB, fathers))
    assert (sorted(after[key] for key in before), len(after)) == (["Gagnan", "Gagnon"], 3)


def test_pages_are_read_again_for_another_model_but_not_for_a_move(log, tmp_path):
    draw(Path("scans/1.png"), baptism(1))
    pipeline.extract("scans", DB)
    shutil.move("scans", "moved")
    assert pipeline.extract("moved", DB).pages_read == 0
    assert query(DB, "SELECT image FROM pages") == [(str(tmp_path / "moved" / "1.png"),)]
    Path("model").mkdir()
    Path("model", models.FILES["recogniser"]).write_text("other weights")
    summary = pipeline.extract("moved", DB, model="model")
    assert (summary.pages_read, sum(summary.acts.values())) == (1, 1)


def test_a_volume_is_a_register_of_its_frames():
    first, *rest = (Image.new("1", (8, 8)) for _ in range(3))
    first.save("register.tif", save_all=True, append_images=rest)
    pipeline.extract("register.tif", DB)
    dated = "SELECT register, year FROM acts ORDER BY year"
    assert query(DB, dated) == [("register.tif", year) for year in (1811, 1813, 1815)]
    first.save("register.tif", save_all=True, append_images=rest[:1])
    assert (pipeline.extract("register.tif", DB).pages, len(query(DB, dated))) == (2, 2)


def test_a_transcription_takes_the_place_of_its_image(log):
    draw(Path("scans/1.png"), baptism(1, "Pierre Gaguon"))
    pipeline.extract("scans", DB)
    [(act_id,)] = query(DB, "SELECT act_id FROM acts")
    lines = "".join(
        f'<TextLine BASELINE="100 {50 * n} 700 {50 * n}"><String CONTENT="{text}"/></TextLine>'
        for n, text in enumerate(baptism(1), 1)
    )
    Path("scans/1.xml").write_text(f'<alto><Page WIDTH="800" HEIGHT="999">{lines}</Page></alto>')
    pipeline.extract("scans", DB)
    assert query(DB, "SELECT act_id, source, origin FROM acts") == [
        (act_id, "scans/1.xml", "transcribed")
    ]
    assert names_read(log) == ["1.png"]


def test_a_manifest_is_a_register_whose_images_are_fetched_once():
    with serving() as server:
        pages = {"/z.png": baptism(0)[:2], "/a.png": baptism(0)[2:]}
        for path, lines in pages.items():
            server.answers[path] = draw(Path("made.png"), lines).read_bytes()
        bodies = [{"id": server.url + path} for path in (*pages, "/lost.png")]
        server.answers["/m"] = manifest(3, bodies)
        summary = pipeline.extract(f"{server.url}/m", DB)
        assert "HTTP 404" in str(summary.set_aside[0])
        server.answers["/m"] = manifest(3, bodies[:2])
        assert pipeline.extract(f"{server.url}/m", DB).set_aside == []
    assert server.asked == ["/m", "/z.png", "/a.png", "/lost.png", "/m"]
    assert query(DB, "SELECT source, text FROM acts") == [
        (f"{server.url}/z.png", "\n".join(baptism(0)))
    ]
