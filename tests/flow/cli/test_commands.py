import json

import pytest

from stripflow import __version__
from support import run

LINE = """
[network]
elements = [{ kind = "line", z = 100, delay = "125 ps" }]
[[require]]
edges = ["0 Hz", "3 GHz"]
max_loss = %s
"""


@pytest.fixture
def spec(tmp_path):
    return tmp_path / "my [spec].toml"


def test_synth_prints_the_network_and_its_verdicts(spec):
    spec.write_text(LINE % 2)
    result = run("synth", spec)
    assert (result.code, result.err) == (0, "")
    for text in ("my [spec]", "100 Ω, 125 ps", "1.938 dB"):
        assert text in result.out


def test_a_missed_requirement_exits_1_and_leaves_the_json_alone(spec):
    spec.write_text(LINE % 1.9)
    result = run("synth", spec, "--json")
    assert result.code == 1
    assert result.json["network"]["elements"] == [{"kind": "line", "z": 100, "delay": 125e-12}]
    assert result.json["requirements"][0]["met"] is False
    assert "missed loss ≤ 1.9 dB" in result.err


@pytest.mark.parametrize("command", ["synth", "build"])
def test_bad_input_exits_2_with_one_line(spec, command):
    assert "cannot be read" in run(command, spec).err
    spec.write_text(LINE % '"2 GHz"')
    result = run(command, spec, "--json")
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert result.err.startswith(f"error: {spec}: require[1].max_loss: ")


def test_an_impossible_design_exits_1(spec, tmp_path):
    spec.write_text(LINE % 2 + '[board]\nlaminate = "RO4003C"\nmax_size = ["5 mm", "5 mm"]')
    result = run("build", spec, "--out", tmp_path)
    assert (result.code, result.out) == (1, "")
    assert result.err.startswith(f"error: {spec}: ")


def test_ctrl_c_exits_130(spec, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("stripflow.pipeline.synthesize.load_spec", interrupt)
    assert run("synth", spec).code == 130


def test_version_and_usage():
    assert run("--version").out == f"stripflow {__version__}\n"
    assert run("synth").code == run("bild").code == 2


def test_new_never_overwrites(spec):
    assert run("new", spec).code == 0
    assert spec.read_text() == run("new").out
    spec.write_text("mine")
    assert (run("new", spec).code, spec.read_text()) == (2, "mine")
    assert run("new", spec / "below.toml").code == 2


def test_the_starter_spec_builds(spec, tmp_path):
    run("new", spec)
    folder = tmp_path / spec.stem
    result = run("build", spec, "--out", tmp_path)
    assert result.code == 0
    assert "no violations" in result.out
    assert str(folder / "report.html") in result.out
    written = json.loads((folder / "results.json").read_text())
    assert run("build", spec, "--out", tmp_path, "--json").json == written
