import gzip

import pytest

from lignage.records.errors import LignageError
from lignage.sources import decoding, limits
from lignage.sources.harvest import Harvest, Options


def read(path, data, **options):
    path.write_bytes(data)
    return "".join(decoding.lines_of(path, Harvest(path.name, Options(**options))))


TEXTS = ["Hélène Côté\nNoël d’Amour\n", "ÉMILE RENÉ\n", "Françoise\n", "André", "âgé de 3 ans\n"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_usual_encodings_and_line_ends_give_the_same_text(tmp_path, encoding, end):
    for text in TEXTS:
        assert read(tmp_path / "a", text.replace("\n", end).encode(encoding)) == text


def test_blocks_may_end_inside_a_letter_or_a_line_end(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "_BLOCK", 101)
    text = "Hélène Côté\n" * 200
    for encoding in ("utf-8", "utf-16", "cp1252"):
        assert read(tmp_path / "a", text.replace("\n", "\r\n").encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "encoding"), [("Michał Łukasz\n", "cp1250"), ("Hélène\n", "cp850")]
)
def test_another_code_page_is_refused_until_it_is_named(tmp_path, text, encoding):
    with pytest.raises(LignageError, match=r"line 1 may say .*\nAdd --encoding"):
        read(tmp_path / "a", text.encode(encoding))
    assert read(tmp_path / "a", text.encode(encoding), encoding=encoding) == text


def test_one_bad_byte_does_not_turn_utf8_into_a_code_page(tmp_path):
    assert read(tmp_path / "a", "Hélène Côté\n".encode() + b"Ren\xe9\n").startswith("Hélène Côté")


def test_a_line_above_the_limit_is_refused_by_its_number(tmp_path):
    with pytest.raises(LignageError, match="line 3 is longer than the limit"):
        read(tmp_path / "a", b"a\nb\n" + b"c" * (limits.LINE_BYTES + 1) + b"\nd\n")


def test_a_gzip_bomb_is_refused(tmp_path):
    with pytest.raises(LignageError, match="unpacks to more than"):
        read(tmp_path / "a.gz", bomb())


def bomb():
    return gzip.compress(b" " * (limits.MEGABYTE - 1) + b"\n") * 200


def test_a_gzip_file_cut_short_is_refused(tmp_path):
    with pytest.raises(LignageError, match=r"a\.gz: cannot be read"):
        read(tmp_path / "a.gz", gzip.compress(b"line\n" * 1000)[:-12])
