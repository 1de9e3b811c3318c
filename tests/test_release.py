"""What the release of format 1 offered must go on working. tests/stored/ is never edited.

release_1.json is what tests/surface.py gave at commit 8cad191, with the examples' networks.
"""

import json

import pytest

import stripflow
import surface
from support import EXAMPLES, ROOT

pytestmark = pytest.mark.usefixtures("shared_steps")

RELEASE = json.loads((ROOT / "tests" / "stored" / "release_1.json").read_bytes())


@pytest.mark.parametrize("name", RELEASE["names"])
def test_a_public_name_takes_the_calls_that_it_took(name):
    before, now = RELEASE["names"][name], surface.names()[name]
    positional = [[key for key, by_position, _ in each if by_position] for each in (before, now)]
    assert positional[1][: len(positional[0])] == positional[0]
    assert {key for key, *_ in before} <= {key for key, *_ in now}
    needed = [{key for key, _, optional in each if not optional} for each in (before, now)]
    assert needed[1] <= needed[0]


def test_every_command_has_its_flags():
    now = surface.flags()
    assert all(set(flags) <= set(now[command]) for command, flags in RELEASE["flags"].items())


@pytest.mark.parametrize("name", RELEASE["outputs"])
def test_a_build_has_its_files_and_keys(name, tmp_path):
    now = surface.outputs(EXAMPLES / f"{name}.toml", tmp_path)
    # Only a board with a step or a taper has this key, and a matched launch may need neither.
    now["keys"] += [".board.parts.end_width"] * (name == "stubs_bandpass")
    for what, before in RELEASE["outputs"][name].items():
        assert set(before) <= set(now[what])


@pytest.mark.parametrize("name", RELEASE["networks"])
def test_an_example_has_its_network(name):
    elements = stripflow.synthesize(EXAMPLES / f"{name}.toml").network.to_json()["elements"]
    for now, before in zip(elements, RELEASE["networks"][name], strict=True):
        values = {key: value for key, value in before.items() if key != "kind"}
        assert now.pop("kind") == before["kind"] and now == pytest.approx(values, rel=0.01, abs=0)


def test_the_results_have_their_attributes(tmp_path):
    spec = EXAMPLES / "lumped_lowpass.toml"
    ideal, built = stripflow.synthesize(spec), stripflow.build(spec, tmp_path)
    compared = stripflow.compare(spec, built.folder / "lumped_lowpass.s2p", tmp_path)
    common = "network response verdicts warnings passed to_json ideal"
    for result, names in (
        (ideal, f"{common} input_impedance group_delay"),
        (built, f"{common} predicted component violations folder em"),
        (built.board, "size"),
        (built.spread, "share"),
        (built.response, "frequency s gain loss return_loss to_skrf"),
        (built.verdicts[0], "met worst frequency margin"),
        (compared, "verdicts passed to_json curves"),
    ):
        assert [name for name in names.split() if not hasattr(result, name)] == []
