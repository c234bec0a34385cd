import pytest

from lignage.linkage.settings import default_settings, load_settings
from lignage.records.errors import LignageError
from tests.registers import Linked, birth

ROY = ("Louis/Roy", "Adèle/Côté")


def test_a_limit_is_a_setting(tmp_path):
    acts = [birth("a", "1850-01-01", "Paul", "M", ROY), birth("b", "1851-01-01", "Luce", "F", ROY)]
    linked = Linked(tmp_path, acts)
    assert linked.same("a:mother", "b:mother")
    (tmp_path / "strict.toml").write_text("[limits]\nbirth_gap_days = 400", encoding="utf-16")
    linked.relink(settings=tmp_path / "strict.toml")
    assert linked.distinct("a:mother", "b:mother")


def test_the_printed_defaults_are_a_valid_file(tmp_path):
    (tmp_path / "all.toml").write_text(default_settings(), encoding="utf-8-sig")
    assert load_settings(tmp_path / "all.toml") == load_settings()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[limit]\noldest = 1", "'limit' is not one of"),
        ("[limits]\nolder = 1", "no setting 'older'"),
        ("[limits]\noldest = 'old'", "a number"),
        ("[limits]\noldest = nan", "a number"),
        ("[linking]\naccept = 0.4", "above 0.5"),
        ("[linking]\ncandidates = 2.5", "a whole number"),
        ("[surnames]\nfeminine = ['ska']", "pairs of words"),
        ("oldest: 3", "is not TOML"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(tmp_path, text, cause):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(LignageError, match=rf"mine\.toml.*{cause}"):
        load_settings(tmp_path / "mine.toml")
