import pytest

from lignage.workers import pages
from tests import standins


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    """Pages are read by the stand-in, which notes each in this file."""
    monkeypatch.setattr(pages, "recognise", standins.read)
    monkeypatch.setenv(standins.LOG, str(tmp_path / "log"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "log"
