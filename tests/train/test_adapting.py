import logging

import numpy as np
import pytest
from PIL import Image

from lignage.demo.pages import draw_page
from lignage.export.alto import write_alto
from lignage.extract.models import model_file, model_versions, session
from lignage.records.errors import LignageError
from lignage.records.page import Line, Page
from lignage.train.adapting import train_model
from lignage.train.labelling import aligned

TEXT = "Le trois mai mil huit cent douze, nous prêtre soussigné avons baptisé Angèle Gagnon"


@pytest.fixture
def pages(tmp_path):
    picture, lines = draw_page([("B. 1", TEXT)])
    folder = tmp_path / "pages"
    folder.mkdir()
    Image.fromarray(picture).save(folder / "one.png")
    write_alto(Page("one.png", *picture.shape[::-1], tuple(lines)), folder / "one.xml")
    return folder


@pytest.mark.parametrize("network", ["recogniser", "detector"])
def test_training_changes_one_network_and_resumes(pages, tmp_path, caplog, network):
    caplog.set_level(logging.INFO, "lignage")
    out = train_model(pages, tmp_path / "model", minutes=1e-4, network=network, validation=pages)
    shipped = model_versions()
    assert [name for name, digest in model_versions(out).items() if digest != shipped[name]] == [
        network
    ]
    assert "validation error" in caplog.text
    train_model(pages, out, minutes=1e-4, network=network)
    assert "after 4 batches" in caplog.text
    assert "8 batches: loss" in caplog.text


def test_the_shipped_file_holds_all_that_training_needs():
    import torch

    from lignage.train.networks import Recogniser
    from lignage.train.shipping import read_network

    ink = np.random.default_rng(0).random((1, 1, 32, 120), np.float32)
    network = read_network(Recogniser(), model_file("recogniser"))
    outputs = session(model_file("recogniser")).run(None, {"ink": ink})
    for shipped, trained in zip(outputs, network(torch.from_numpy(ink)), strict=True):
        assert trained.detach().numpy() == pytest.approx(shipped, abs=0.01)


def test_scans_alone_are_learnt_from_their_own_reading(pages, tmp_path):
    (pages / "one.xml").unlink()
    with pytest.raises(LignageError, match="--unlabelled"):
        train_model(pages, tmp_path / "model", minutes=1e-4)
    out = train_model(pages, tmp_path / "model", minutes=1e-4, unlabelled=True)
    [labels] = out.glob("self-labelled/*.xml")
    assert 'CONTENT="baptisé"' in labels.read_text(encoding="utf-8")
    assert model_versions(out)["recogniser"] != model_versions()["recogniser"]


def test_a_folder_that_is_no_model_is_refused(pages, tmp_path):
    with pytest.raises(LignageError, match="pages: holds no model"):
        train_model(pages, tmp_path / "model", model=pages)


def test_a_known_text_is_laid_on_misread_lines():
    read = ["Le trois niai mil huit", "J. Roy ptre", "cent douse, nons", "pretre sonssigné"]
    texts = ["Le trois mai mil huit", "cent douze, nous prêtre soussigné"]
    assert [line.text for line in aligned([Line((), text) for text in read], texts)] == [
        "Le trois mai mil huit",
        "cent douze, nous",
        "prêtre soussigné",
    ]
