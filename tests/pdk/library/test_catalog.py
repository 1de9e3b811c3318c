import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.connectors import load_connector, shipped_connectors
from stripflow.pdk.library.laminates import load_laminate, shipped_laminates
from stripflow.pdk.library.rules import load_rules, shipped_rules


@pytest.mark.parametrize(
    ("shipped", "load"),
    [
        (shipped_laminates, load_laminate),
        (shipped_rules, load_rules),
        (shipped_connectors, load_connector),
    ],
)
def test_every_entry_has_a_source_and_answers_to_its_names(shipped, load):
    assert shipped()
    for entry in shipped():
        assert entry.source
        for name in (entry.name, *entry.aliases):
            assert load(name.swapcase().replace(" ", "_")) is entry


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(InputError, match="did you mean 'RO4350B'"):
        load_laminate("RO4530B")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_users_file_is_found_in_the_folder_and_named_after_itself(tmp_path, encoding):
    (tmp_path / "Mine.TOML").write_text('Er = 3.3\r\ncopper = "18 µm"', encoding=encoding)
    laminate = load_laminate("Mine.TOML", tmp_path)
    assert (laminate.name, laminate.er, laminate.copper) == ("Mine", 3.3, 18e-6)


@pytest.mark.parametrize(
    ("text", "key"), [("", "er"), ("er = 0.5", "er"), ("er = 3\nformat = 2", "format")]
)
def test_a_fault_in_a_users_file_is_named(tmp_path, text, key):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=f"mine.toml: {key}: "):
        load_laminate(tmp_path / "mine.toml")
