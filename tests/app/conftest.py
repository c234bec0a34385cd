import shutil

import pytest

from tests.browsing import chromium, explorer
from tests.village import village_in


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """One explorer for all the tests, since it keeps no connection between two pages."""
    db = village_in(tmp_path_factory.mktemp("served"))
    with explorer(db, "--author", "Anne") as address:
        yield db, address


@pytest.fixture(scope="module")
def tab(served):
    with chromium() as browser:
        yield browser.new_page(base_url=served[1], locale="en-GB")


@pytest.fixture
def db(served, tmp_path):
    """The database that is being served, as it was first made."""
    return shutil.move(village_in(tmp_path), served[0])
