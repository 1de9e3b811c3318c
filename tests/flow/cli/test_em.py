import json
import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
import skrf

import stripflow
from em_support import STUB, fake_solver, solvers_of, wait_until, write_spec
from stripflow.place.corrections import Corrections
from stripflow.place.saved_layout import layout_of
from stripflow.tune.by_solver import Tuned
from support import run, tool

_PASSES = '[[require]]\nedges = ["0.2 GHz", "1 GHz"]\nmax_loss = 1\n'


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    tool("openEMS")
    out = tmp_path_factory.mktemp("em")
    return out, run("em", write_spec(out, STUB + _PASSES), "--out", out)


@pytest.fixture
def out(solved, tmp_path, monkeypatch):
    """A solved folder, on a machine without the solver."""
    monkeypatch.setenv("PATH", "")
    return shutil.copytree(solved[0], tmp_path / "copy")


def test_the_result_lies_beside_the_prediction(solved):
    out, outcome = solved
    folder = out / "stub"
    assert (outcome.code, outcome.err) == (0, "")
    em, predicted = (skrf.Network(folder / f"stub{end}.s2p") for end in ("-em", ""))
    assert em.frequency == predicted.frequency and np.array_equal(em.z0, predicted.z0)
    assert abs(em.s - predicted.s)[:2].max() < 0.08
    whole = json.loads((folder / "results.json").read_text())
    results = whole["em"]
    assert results["half_power"][0] == pytest.approx(results["predicted_half_power"][0], rel=0.05)
    # The requirement lies below the sweep of three points.
    worst = whole["requirements"][0]["worst"]
    assert results["requirements"][0]["worst"] == pytest.approx(worst, abs=0.03)
    page = (folder / "report.html").read_text()
    assert "S21 EM" in page and "EM worst" in page
    for text in (page, outcome.out):
        assert f"{results['mesh']['cells']:,} cells, worst edge offset" in text
    assert (folder / "stub-fab.zip").exists()


def test_no_run_keeps_the_result_of_the_same_board_only(solved, out):
    file = out / "stub" / "stub-em.s2p"
    outcome = run("em", out / "stub.toml", "--out", out, "--no-run", "--mesh", "fine")
    assert f"Kept:    {file}" in outcome.out
    assert file.read_bytes() == (solved[0] / "stub" / file.name).read_bytes()
    run("em", write_spec(out, STUB.replace("3.66", "3.7") + _PASSES), "--out", out, "--no-run")
    assert not file.exists()


def test_the_cache_gives_the_same_bytes(solved, out):
    outcome = run("em", out / "stub.toml", "--out", out)
    assert outcome.code == 0 and "reused" in outcome.out and "reused" not in solved[1].out
    for file in ("stub-em.s2p", "results.json", "report.html"):
        assert (out / "stub" / file).read_bytes() == (solved[0] / "stub" / file).read_bytes()


def test_the_solver_overrules_the_prediction(out):
    first = json.loads((out / "stub" / "results.json").read_text())
    worst = [each["requirements"][0]["worst"] for each in (first, first["em"])]
    between = sum(worst) / 2
    spec = write_spec(out, STUB + _PASSES.replace("= 1\n", f"= {between}\n"))
    outcome = run("em", spec, "--out", out, "--json")
    met = worst[1] < between
    assert outcome.json["em"]["met"] == met != outcome.json["requirements"][0]["met"]
    assert (outcome.code == 0) == met == (out / "stub" / "stub-fab.zip").exists()


def test_a_miss_takes_the_zip_away(out):
    outcome = run("em", write_spec(out, STUB + _PASSES.replace("= 1\n", "= 0.01\n")), "--out", out)
    assert outcome.code == 1 and "missed in the EM run, loss ≤ 0.01 dB" in outcome.err
    assert not (out / "stub" / "stub-fab.zip").exists()
    assert "Do not order" in (out / "stub" / "report.html").read_text()


def test_a_build_leaves_no_em_result_of_another_board(out):
    spec = write_spec(out, STUB.replace("6 mm", "7 mm"))
    stripflow.build(spec, out)
    assert not (out / "stub" / "stub-em.s2p").exists()
    outcome = run("em", spec, "--out", out)
    assert outcome.code == 2 and "apt-get install openems" in outcome.err


def test_no_run_writes_the_models_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    spec, em = write_spec(tmp_path), tmp_path / "stub" / "em"
    assert run("em", spec, "--out", tmp_path, "--no-run", "--corners").code == 0
    assert (em / "run.bat").read_text().count("corner-") == len([*em.glob("*/corner-*")]) == 8
    assert run("em", spec, "--out", tmp_path, "--no-run").code == 0
    assert {file.relative_to(em).as_posix() for file in em.rglob("*.*")} == {
        "README.txt", "run.sh", "run.bat", "port-1/model.xml", "port-2/model.xml",
    }  # fmt: skip
    assert not (tmp_path / "stub" / "stub-em.s2p").exists()


def test_a_corner_that_misses_is_a_warning(solved, tmp_path):
    out = shutil.copytree(solved[0], tmp_path / "copy")
    drawn = json.loads((out / "stub" / "results.json").read_text())["em"]
    limit = drawn["requirements"][0]["worst"] + 0.002
    spec = write_spec(out, STUB + _PASSES.replace("= 1\n", f"= {limit}\n"))
    outcome = run("em", spec, "--out", out, "--corners")
    assert outcome.code == 0 and "µm, the EM response misses" in outcome.err
    corners = json.loads((out / "stub" / "results.json").read_text())["em"]["corners"]
    # More capacitance lowers the 3 dB point.
    assert corners[0]["half_power"][0] < drawn["half_power"][0] < corners[3]["half_power"][0]
    assert outcome.out.count("height +") == 2
    assert "S21 corners" in (out / "stub" / "report.html").read_text()


def test_a_part_is_connected_afterwards(tmp_path):
    tool("openEMS")
    element = 'kind = "shunt_open_stub", width = "1.5 mm", length = "6 mm"'
    text = STUB.replace(element, 'kind = "series_c", c = "1 pF"')
    result = stripflow.simulate(write_spec(tmp_path, text), tmp_path)
    assert (result.folder / "em" / "port-3" / "model.xml").exists()
    assert result.em.response.loss[0] == pytest.approx(result.response.loss[0], abs=0.6)
    assert result.em.response.loss[0] > 4


def test_the_tuned_spec_builds_the_tuned_board(tmp_path):
    tool("openEMS")
    text = STUB.replace(
        'width = "1.5 mm", length = "6 mm"', 'z = 50, angle = "45 deg", at = "4 GHz"'
    )
    spec = write_spec(tmp_path, text + _PASSES)
    outcome = run("em", spec, "--out", tmp_path, "--tune", "--runs", 1)
    assert outcome.code == 0 and "EM run 1" in outcome.out
    folder = tmp_path / "stub"
    assert len([*folder.glob("em/port-1/*-v1")]) == 1
    again = stripflow.build(folder / "stub-tuned.toml", tmp_path)
    assert again.to_json()["board"] == json.loads((folder / "results.json").read_text())["board"]


def test_a_tuning_that_falls_short_has_no_zip(out, monkeypatch):
    def short(board, *_):
        layout = layout_of(board.design, Corrections())
        return Tuned(board, layout, met=False, notes=("<far> off",))

    monkeypatch.setattr("stripflow.pipeline.em.tune_by_solver", short)
    outcome = run("em", out / "stub.toml", "--out", out, "--tune")
    assert outcome.code == 1 and "missed the goal of tuning" in outcome.err
    assert not (out / "stub" / "stub-fab.zip").exists()
    assert "&lt;far&gt; off" in (out / "stub" / "report.html").read_text()


@pytest.mark.parametrize(
    "options", [("--tune", "--no-run"), ("--runs", 2), ("--runs", 0, "--tune"), ("--cluster", " ")]
)
def test_options_that_make_no_sense(tmp_path, options):
    outcome = run("em", write_spec(tmp_path), "--out", tmp_path, *options)
    assert outcome.code == 2 and f"{options[0]}: " in outcome.err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_solvers_and_leaves_the_last_build(solved, tmp_path, number):
    out = shutil.copytree(solved[0], tmp_path / "copy")
    before = {file: file.read_bytes() for file in (out / "stub").glob("*.*")}
    spec = write_spec(out, STUB.replace("6 mm", "7 mm"))
    path = fake_solver(tmp_path / "bin", f"touch '{tmp_path}/started'; exec sleep 100")
    with subprocess.Popen(
        [sys.executable, "-m", "stripflow", "em", spec, "--out", out],
        env=os.environ | {"PATH": path},
        stderr=subprocess.PIPE,
        # A test runner in the background would hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as command:
        wait_until((tmp_path / "started").exists)
        solvers = solvers_of(command.pid)
        unlocked = not (out / "stub" / ".stripflow-lock").exists()
        command.send_signal(number)
        assert b"Traceback" not in command.communicate(timeout=60)[1]
    assert command.returncode == 128 + number and unlocked
    assert solvers and not any(each.is_running() for each in solvers)
    assert {file: file.read_bytes() for file in (out / "stub").glob("*.*")} == before
