import json
import random
import subprocess
import sys

import numpy as np
import pytest

from lignage.extract.understanding.network import COMPONENT, EDGES, Doc, spacy
from lignage.extract.understanding.words import ROWS, SLOTS
from lignage.train.acts import invent_act
from lignage.train.grammar import grammar
from lignage.train.misreading import learn_confusions
from lignage.train.transcribed import label_act

ACT = {
    "type": "birth",
    "text": "Le 3 mai 1850 a été baptisé Luc fils de Roy Jean, for-\ngeron, et d'Anne Dion",
    "persons": [
        {"role": "father", "given": "Jean", "surname": "Roy", "occupation": "forgeron"},
        {"role": "mother", "given": "Anne", "surname": "Dion"},
    ],
}


def test_every_rule_that_a_formula_calls_exists():
    def calls(nodes):
        for node in nodes:
            yield from node.value[:1] if node.kind == "call" else ()
            yield from (name for branch in node.branches for name in calls(branch))

    rules = [*grammar().rules.values(), *(style.rule for style in grammar().styles)]
    called = {name for rule in rules for wording in rule.wordings for name in calls(wording)}
    assert called | {"junk"} == grammar().rules.keys()


def test_invented_acts_are_labelled_and_repeatable():
    acts = [invent_act(random.Random(seed)) for seed in range(200)]
    assert acts[7] == invent_act(random.Random(7))
    assert {act.type for act in acts} >= {"birth", "marriage", "death"}
    for act in acts:
        assert len(act.labels) == len(act.text)
        assert not set(act.text) & set("{}<>|$«»")
        assert act.type != "marriage" or {"groom", "bride"} <= {label.role for label in act.labels}


def test_a_transcribed_act_is_labelled_where_its_persons_are_named():
    labelled = label_act(ACT, ())
    found = [
        labelled.labels[labelled.text.index(word)][:2]
        for word in ("Roy", "Jean", "forgeron", "Luc")
    ]
    assert found == [("surname", "father"), ("given", "father"), ("occupation", ""), ("", "")]


def test_confusions_are_counted_from_readings():
    table = learn_confusions([("Gagnon", "Gaguon"), ("Martin", "Martin")] * 200)
    assert table["n"] == {"u": pytest.approx(200 / 700, abs=1e-3)}


def test_the_networks_gradients_are_those_of_its_loss():
    np.random.seed(0)
    nlp = spacy.blank("xx")
    model = nlp.add_pipe(COMPONENT, config={"width": 8}).model.initialize()
    docs = [Doc(nlp.vocab, words=["a"] * size) for size in (20, 5)]
    for doc in docs:
        doc.user_data["features"] = np.random.randint(0, ROWS, (len(doc), SLOTS), np.uint32)
    chances, backward = model.begin_update(docs)
    gradient = chances.copy()
    gradient[:, EDGES[:-1]] -= 1
    backward(gradient)
    for layer in model.layers:
        for name in layer.param_names:
            weights, slope = layer.get_param(name), layer.get_grad(name)
            losses = []
            for step in (1e-3, -1e-3):
                layer.set_param(name, weights + step * slope / np.linalg.norm(slope))
                losses.append(-np.log(model.predict(docs)[:, EDGES[:-1]].astype(float)).sum())
            layer.set_param(name, weights)
            assert (losses[0] - losses[1]) / 2e-3 == pytest.approx(np.linalg.norm(slope), rel=0.05)


def test_training_goes_on_from_the_shipped_tagger_without_torch(tmp_path):
    (tmp_path / "acts.jsonl").write_text(json.dumps(ACT))
    script = """
import sys
from pathlib import Path
from lignage.extract.understanding.cleaning import Prose
from lignage.extract.understanding.tagger import MODEL, Tagger
from lignage.train.tagger import train_tagger

train_tagger(Path("out"), [Path("acts.jsonl")], start=MODEL, steps=3)
old, new = (Tagger(path).tag(Prose.of("fils de Jean Roy")) for path in (MODEL, Path("out")))
print(new.mean("field", 2, 3)["given"] > 0.5, (old.chances["role"] != new.chances["role"]).any())
print("torch" in sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.split() == ["True", "True", "False"], done.stderr
