import pytest

from lignage.export.atomic import whole_file, whole_folder
from lignage.records.errors import LignageError


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (out := tmp_path / "out.csv").write_text("old")
    with pytest.raises(LignageError, match="No space left"), whole_file(out) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


def test_a_folder_appears_whole_and_spares_the_users_files(tmp_path):
    out = tmp_path / "new" / "out"
    for name in ("first", "second"):
        with whole_folder(out) as draft:
            (draft / name).touch()
            assert not (out / name).exists()
    assert sorted(path.name for path in out.iterdir()) == ["first", "second"]


def test_a_database_is_never_overwritten(tmp_path):
    (db := tmp_path / "out.duckdb").write_bytes(b"12345678DUCK")
    with pytest.raises(LignageError, match="is a database"), whole_file(db):
        pass
