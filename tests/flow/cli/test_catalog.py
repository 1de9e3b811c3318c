from support import run


def test_json_is_in_si_units():
    shelves = run("list", "--json").json
    entries = {entry["name"]: entry for shelf in shelves.values() for entry in shelf}
    assert list(shelves) == ["laminates", "rules", "connectors", "packages", "series"]
    assert entries["RO3203"]["height"] == 0.508e-3
    assert entries["standard"]["max_size"] == [0.4, 0.5]


def test_the_tables_name_every_entry():
    result = run("list")
    assert result.code == 0
    for shelf in run("list", "--json").json.values():
        assert all(entry["name"] in result.out for entry in shelf)
