"""Whatever a file holds, its parser gives a result or a LignageError."""

import io
import json
import os
import re
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from lignage.records.errors import LignageError
from lignage.sources.formats import format_of, read_typed
from lignage.sources.harvest import Harvest, Options
from lignage.sources.iiif.images import requests_for
from lignage.sources.iiif.manifest import parse_manifest
from lignage.sources.images import count_frames, open_picture
from lignage.sources.layout_xml import read_layouts
from tests.sources import test_json_lines, test_layout_xml, test_nimegue, test_plain_text
from tests.sources.gedcom.test_reader import TREE
from tests.sources.iiif.archive import manifest
from tests.sources.sheets import test_mapping

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("LIGNAGE_EXAMPLES", 50)),
    suppress_health_check=list(HealthCheck),
)

AWKWARD = [
    *["", "0", "-1", "99999", "1e999", "9" * 5000, "²", "٣", "NaN", "null", "true", "[]", "{}"],
    *["\n", "\r", "\0", '"', ";", ",", "\t", "@", "/", "\\", "<", "&", "\\ud800", "\ufeff", "+"],
    *["0000-00-00", "29/02/1900", "1 vendémiaire an XCIX", "0 THER 9999", "@I1@", "idem", "-"],
]
SHEET = (
    "N°;Type;Date;Date de naissance;Jour;Mois;Année;Nom;Prénom;Sexe;Âge;Père;Conjoint;Surnom\n"
    '1;B;24/03/1871;4019;;;;Roy;"Luc";M;3 mois;feu Paul Roy;;Laroche\n'
    "2;M;;5 9bre 1874;3;mai;1891;Roy;Léa;F;2,5;ROY Paul;Côté, Jean;\n"
)
TYPED = {
    "jsonl": test_json_lines.lines(*[test_json_lines.ACT] * 17, {"text": "x", "notes": [{}]}),
    "table": SHEET,
    "nimegue": test_nimegue.BIRTH + test_nimegue.MARRIAGE + test_nimegue.DEATH,
    "gedcom": TREE,
    "text": f"<begin>\n<text>{test_plain_text.BAPTISM}\n\nS. 2\n{test_plain_text.BURIAL}",
}


@st.composite
def damaged(draw, sample):
    """The sample with some of its words replaced, in any encoding, perhaps cut short."""
    tokens = re.findall(rb"\w+|\W", sample if isinstance(sample, bytes) else sample.encode())
    others = st.sampled_from([word.encode() for word in AWKWARD] + tokens) | st.binary(max_size=4)
    for _ in range(draw(st.integers(1, 6))):
        tokens[draw(st.integers(0, len(tokens) - 1))] = draw(others)
    data = b"".join(tokens)
    if isinstance(sample, str) and (page := draw(st.sampled_from(["", "", "cp1252", "utf-16"]))):
        data = data.decode(errors="replace").encode(page, "replace")
    return data[: draw(st.none() | st.integers(0, len(data)))]


def read(path, kind, **options):
    found = Harvest(path.name, Options(drafts=path.parent, **options), opening=lambda t: len(t) % 2)
    with suppress(LignageError):
        format_of(path, path.name)
    with suppress(LignageError):
        read_typed(path, kind, found)
        assert len(found.table()) + len(found.texts) == found.count > 0


@pytest.mark.parametrize("kind", TYPED)
@seeded
@given(data=st.data())
def test_typed_files(tmp_path, kind, data):
    (tmp_path / "file").write_bytes(data.draw(damaged(TYPED[kind])))
    read(tmp_path / "file", kind)


MAPPING = (
    'type = "death"\nheader = 1\nblank = ["x"]\ndates = "dmy"\n[words]\nMonate = "mois"\n'
    '[columns]\nDatum = "date"\nKind = "subject.name"\n"#3" = "witness2.details.age"\n'
)


@seeded
@given(mapping=damaged(MAPPING))
def test_mappings(tmp_path, mapping):
    (tmp_path / "m.toml").write_bytes(mapping)
    (tmp_path / "a.csv").write_text(test_mapping.SHEET)
    read(tmp_path / "a.csv", "table", mappings=(tmp_path / "m.toml",))


@seeded
@given(content=damaged(test_layout_xml.ALTO) | damaged(test_layout_xml.PAGE))
def test_layouts(tmp_path, content):
    (tmp_path / "a.xml").write_bytes(content)
    with suppress(LignageError):
        assert read_layouts(tmp_path / "a.xml")


SERVICE = {"id": "http://a/s", "profile": ["level1", {"maxArea": 9}], "width": 40, "height": 20}
BODY = {"id": "http://a/1.jpg", "service": [SERVICE | {"sizes": [{"width": 4, "height": 2}]}]}


@seeded
@given(content=st.one_of([damaged(json.dumps(manifest(version, [BODY]))) for version in (2, 3)]))
def test_manifests(content):
    with suppress(LignageError):
        assert all(list(requests_for(one.about)) for one in parse_manifest(content, "http://a/m"))


def picture(kind):
    out = io.BytesIO()
    Image.new("L", (8, 8)).save(out, kind)
    return out.getvalue()


@seeded
@given(content=st.one_of([damaged(picture(kind)) for kind in ("PNG", "JPEG", "TIFF", "WEBP")]))
def test_pictures(tmp_path, content):
    (tmp_path / "page").write_bytes(content)
    with suppress(LignageError):
        assert open_picture(tmp_path / "page", count_frames(tmp_path / "page") - 1).ndim == 2
