from itertools import count, islice

import pytest

from lignage.workers import pages
from lignage.workers.pages import Picture, read_pages
from tests import standins


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    monkeypatch.setattr(pages, "recognise", standins.read)


def test_a_hang_or_a_crash_costs_only_its_own_page(tmp_path):
    faults = {"hangs": {"seconds": 600}, "crashes": {"crash": True}, "sound": {}}
    pictures = [
        Picture(name, standins.draw(tmp_path / name, [name], **fault))
        for name, fault in faults.items()
    ]
    found = {page.source: page for page in read_pages(pictures, workers=2, timeout=4)}
    assert (
        str(found["hangs"])
        == "hangs: reading it took over 4 s. Check the file, or raise --timeout."
    )
    assert "crashed" in found["crashes"].reason
    assert found["sound"].lines[0].text == "sound"


def test_pages_are_shared_out_and_taken_only_as_they_are_needed(tmp_path, monkeypatch):
    monkeypatch.setenv(standins.LOG, str(tmp_path / "log"))
    path, taken = standins.draw(tmp_path / "page", ["a"], seconds=0.02), count()
    endless = read_pages((Picture(str(number), path) for number in taken), workers=2)
    assert len(list(islice(endless, 40))) == 40
    endless.close()
    assert next(taken) < 55
    assert len({worker for worker, _, _ in standins.begun(tmp_path / "log")}) == 2
