import json
import re
import subprocess
import sys

import numpy as np
import pytest
import skrf

from stripflow.network.kinds import KINDS
from support import EXAMPLES, run

MIXED = EXAMPLES / "network.toml"
VALUES = {"l": '"5 nH"', "c": '"2 pF"', "z": "70", "delay": '"125 ps"', "ratio": "2"}


def test_the_json_and_the_touchstone_file_agree(tmp_path):
    response = run("synth", MIXED, "--json", "--out", tmp_path).json["response"]
    (file,) = (tmp_path / "network").iterdir()
    written = skrf.Network(str(file))
    np.testing.assert_allclose(response["frequency"], written.f)
    np.testing.assert_allclose(response["loss"], -written.s_db[:, 1, 0], atol=1e-6)
    impedance = np.dot([1, 1j], [response["input_impedance"][part] for part in ("re", "im")])
    np.testing.assert_allclose((impedance - 50) / (impedance + 50), written.s[:, 0, 0], atol=1e-8)
    # scikit-rf differences the sweep itself, which is too coarse for the spikes higher up.
    smooth = slice(1, np.searchsorted(written.f, 1e9))
    delay = written.group_delay[smooth, 1, 0].real
    np.testing.assert_allclose(response["group_delay"][smooth], delay, rtol=1e-3)


def test_plot_writes_an_offline_page_that_is_then_kept_current(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("synth", MIXED, "--plot")
    assert (result.code, result.err) == (0, "") and "3 dB point" in result.out
    file = tmp_path / "gds_out" / "network" / "network-ideal.html"
    page = file.read_text(encoding="utf-8")
    assert "data:image/png" in page and not re.search(r'(src|href)="(?!#|data:)', page)
    file.write_text("old")
    run("synth", MIXED, "--out", "gds_out")
    assert file.read_text(encoding="utf-8") == page


@pytest.mark.parametrize("source", [0, 50])
@pytest.mark.parametrize("kind", KINDS)
def test_any_lone_element_is_plotted_from_dc(kind, source, tmp_path):
    spec, values = (
        tmp_path / "a.toml",
        ", ".join(f"{key} = {VALUES[key]}" for key in KINDS[kind].fields),
    )
    spec.write_text(
        f'[network]\nsource = {source}\nelements = [{{ kind = "{kind}", {values} }}]\n'
        '[sweep]\nedges = ["0 Hz", "4 GHz"]\npoints = 41'
    )
    result = run("synth", spec, "--plot", "--json", "--out", tmp_path)
    assert (result.code, result.err, len(result.json["response"]["group_delay"])) == (0, "", 41)
    page = (tmp_path / "a" / "a-ideal.html").read_text(encoding="utf-8")
    assert not re.search(r"\b(nan|inf)\b|image/png", page)


def test_a_build_is_withdrawn_only_by_another_network(tmp_path):
    spec, folder = tmp_path / "a.toml", tmp_path / "a"
    text = (EXAMPLES / "rogers_straight.toml").read_text(encoding="utf-8")
    spec.write_text(text, encoding="utf-8")
    printed = run("build", spec, "--out", tmp_path).out
    assert "predicted board, connector" in printed and "worst return loss" in printed
    built = {file: file.read_bytes() for file in folder.iterdir()}
    assert "response" not in json.loads(built[folder / "results.json"])
    assert run("synth", spec, "--out", tmp_path).err == ""
    assert {file: file.read_bytes() for file in folder.iterdir()} == built
    spec.write_text(text.replace('"1 GHz"', '"1.01 GHz"'), encoding="utf-8")
    assert "another network" in run("synth", spec, "--out", tmp_path).err
    assert {file.name for file in built if not file.exists()} == {"a-fab.zip", "results.json"}


def test_a_folder_that_cannot_be_written_is_bad_input(tmp_path):
    (tmp_path / "network" / "network-ideal.s2p").mkdir(parents=True)
    result = run("synth", MIXED, "--out", tmp_path)
    assert (result.code, result.out) == (2, "") and "cannot be written" in result.err
    assert len(list((tmp_path / "network").iterdir())) == 1


def test_plain_synth_loads_no_slow_library(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "stripflow", "synth", MIXED]
    imports = subprocess.run(command, capture_output=True, check=True, cwd=tmp_path).stderr
    assert not re.search(rb"\| +(gdsfactory|klayout|jinja2|skrf|PIL)\b", imports)
    assert not list(tmp_path.iterdir())
