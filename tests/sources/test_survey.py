import os

import pytest
from PIL import Image

from lignage.records.errors import LignageError
from lignage.sources.source import natural_key
from lignage.sources.survey import survey
from tests.sources.test_layout_xml import ALTO, PAGE


def lay(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if content is None:
            Image.new("L", (9, 9)).save(folder / name, "PNG")
        else:
            (folder / name).write_text(content)


def found_in(folder):
    found = survey([folder], folder / "cache")
    return {
        os.path.relpath(one.source, folder): (one.kind, os.path.relpath(one.register, folder))
        for one in found.sources.values()
    }, found.strays


def test_each_folder_is_a_register_and_strays_are_named(tmp_path):
    lay(
        tmp_path,
        {"Été 1871/vue 1.jpg": None, "Été 1871/suite/scan": None, "actes.dat": '{"id": 1}'},
    )
    lay(tmp_path, {".DS_Store": "x", "Thumbs.db": "x", "mets.xml": "<mets/>", "vide.txt": ""})
    lay(tmp_path, {"Été 1871/abîmée.jpg": "not an image"})
    (tmp_path / "Été 1871" / "back").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    sources, strays = found_in(tmp_path)
    assert sources == {
        "Été 1871/vue 1.jpg": ("image", "Été 1871"),
        "Été 1871/abîmée.jpg": ("image", "Été 1871"),
        "Été 1871/suite/scan": ("image", "Été 1871/suite"),
        "actes.dat": ("jsonl", "actes.dat"),
    }
    assert [os.path.basename(stray.split(":")[0]) for stray in strays] == [
        *("mets.xml", "pipe", "vide.txt")
    ]


def test_a_transcription_stands_for_its_image_once(tmp_path):
    lay(tmp_path, {"1.jpg": None, "2.jpg": None, "page/1.xml": PAGE, "alto/1.xml": ALTO})
    assert found_in(tmp_path)[0] == {"page/1.xml": ("layout", "."), "2.jpg": ("image", ".")}


def test_a_layout_without_text_leaves_its_image_to_be_read(tmp_path):
    lay(tmp_path, {"1.jpg": None, "1.xml": PAGE.replace("Unicode", "PlainText")})
    assert found_in(tmp_path)[0] == {"1.jpg": ("image", ".")}


@pytest.mark.parametrize(
    ("files", "given", "message"),
    [
        ({}, "nowhere", "nowhere: no such file or folder"),
        ({"a/.hidden": "x"}, "a", "a: is an empty folder"),
        ({"a/notes.html": "<html>"}, "a", "a: holds nothing that Lignage reads"),
        ({"a.bin": "\0\1\2\3\0\0\0\7"}, "a.bin", "a.bin: is not an image"),
        ({"a.json": '[{"id": 1}]'}, "a.json", "one act a line"),
    ],
)
def test_an_input_with_nothing_to_read_is_explained(tmp_path, files, given, message):
    lay(tmp_path, files)
    with pytest.raises(LignageError, match=message):
        survey([tmp_path / given], tmp_path / "cache")


def test_names_sort_as_people_number_pages():
    names = ["img1", "IMG2", "img2a", "img_3", "img10", "img011"]
    assert sorted(set(names), key=natural_key) == names
