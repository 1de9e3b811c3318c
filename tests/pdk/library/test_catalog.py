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


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("RO4350B", ["Rogers RO4350B", "4350B", "Rogers 4350", "R04350B", "RO4350B™ (Rogers)"]),
        ("RT/duroid 5880", ["RO5880", "Duroid 5880", "Rogers RT/duroid® 5880", "Rogers 5880"]),
        ("RT/duroid 6010.2LM", ["RO6010", "6010LM", "6010.2"]),
        ("RO3003", ["3003", "Rogers 3003"]),
    ],
)
def test_a_laminate_answers_to_its_number_under_any_brand(name, spellings):
    assert {load_laminate(each).name for each in spellings} == {name}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("RO4530B", "RO4350B"),
        ("RO4030", "RO4003C"),
        ("Rogres 4350", "RO4350B"),
        ("Alumnia", "Alumina"),
    ],
)
def test_a_slip_suggests_what_was_meant(typed, name):
    with pytest.raises(InputError, match=f"did you mean '{name}'"):
        load_laminate(typed)


@pytest.mark.parametrize(
    "name", ["RO4835", "RO4360G2", "RO3010", "RO3006", "RT5870", "RT5880LZ", "FR408", "Aluminum"]
)
def test_another_material_is_not_taken_for_one_of_ours(name):
    with pytest.raises(InputError, match="use one of Alumina, FR-4"):
        load_laminate(name)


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
