import json
from dataclasses import replace

import numpy as np
import pytest
import skrf
from skrf.media import MLine

import stripflow
from boards import board_of, example, sized
from stripflow.parts.medium import Errors
from stripflow.parts.model import model
from stripflow.pdk.library.laminates import load_laminate
from support import EXAMPLES, run, shared

pytestmark = pytest.mark.usefixtures("shared_steps")

SWEEP = np.linspace(30e6, 5e9, 300)
LINES = EXAMPLES / "lines_lowpass.toml"
STEPPED = [("line", 3, 50), ("line", 8, 20), ("line", 1, 20), ("line", 3, 50)]


def made(board, frequency=SWEEP, er=1.0, etch=0.0):
    substrate = replace(board.substrate, er=board.substrate.er * er)
    cascade = model(board.chain, substrate, frequency, Errors(etch))
    return cascade.response(frequency, 50, 50, 50).s


def saved(folder, s, frequency=SWEEP, delays=(0, 0), noise=0.002, name="measured.s2p"):
    turn = np.exp(-2j * np.pi * np.outer(frequency, delays))
    s = s * turn[:, :, None] * turn[:, None, :]
    s = s + noise * (s != 0) * (np.random.default_rng(1).normal(size=(*s.shape, 2)) @ [1, 1j])
    columns = np.ascontiguousarray(s.transpose(0, 2, 1)).reshape(-1, 4).view(float)
    rows = np.column_stack([frequency, columns])
    np.savetxt(folder / name, rows, "%.9g", header="Hz S RI R 50")
    return folder / name


@pytest.fixture(scope="module")
def lines():
    return board_of(LINES)


@pytest.mark.parametrize("er", [3.1, 3.66, 4.1])
def test_er_is_recovered_from_scikit_rf_lines(tmp_path, er):
    sizes = [(1.1, 12), (2.4, 22), (0.5, 25), (2.4, 18), (1.1, 12)]
    frequency = skrf.Frequency.from_f(SWEEP, unit="Hz")
    sheet = {"h": 0.508e-3, "t": 35e-6, "ep_r": er, "tand": 0.004, "rho": 1.72e-8, "rough": 3.2e-6}
    network = skrf.network.cascade_list(
        [
            MLine(frequency, z0_port=50, w=w * 1e-3, diel="frequencyinvariant", **sheet).line(
                n, "mm"
            )
            for w, n in sizes
        ]
    )
    spec = sized(*(("line", *size) for size in sizes), laminate="RO4003C")
    fit = stripflow.compare(spec, saved(tmp_path, network.s, delays=(40e-12, 65e-12)), tmp_path).fit
    assert fit.values.er == pytest.approx(er, rel=0.005)
    assert fit.values.tand == pytest.approx(0.004, abs=0.001)
    # scikit-rf joins its lines without steps.
    assert fit.values.steps < 0.2


@pytest.mark.parametrize(
    ("name", "er", "delays"),
    [("stubs_bandpass", 0.85, (150e-12, 0)), ("lumped_lowpass", 1.15, (60e-12, 110e-12))],
)
def test_a_board_far_from_nominal_is_recovered(tmp_path, name, er, delays):
    board = board_of(example(name))
    file = saved(tmp_path, made(board, er=er, etch=-30e-6), delays=delays, noise=0.001)
    fit = stripflow.compare(example(name), file, tmp_path).fit
    assert fit.values.er == pytest.approx(board.substrate.er * er, rel=0.005)
    assert abs(fit.values.er - board.substrate.er * er) < 4 * fit.uncertainty["er"]
    assert fit.values.etch == pytest.approx(-30e-6, abs=10e-6)
    assert (fit.values.delay1, fit.values.delay2) == pytest.approx(delays, abs=1e-12)
    assert fit.rms < 0.0015 < 0.1 < fit.rms_before


def test_a_poor_fit_is_tried_again_on_a_narrower_band(tmp_path):
    file = shared("data", "lines", "MSL_Stepped_140.s2p")
    spec = sized(*STEPPED, laminate="FR-4", height="1.55 mm", copper="50 um")
    spec["sweep"] = {"edges": ["1 MHz", "10 GHz"]}
    result = stripflow.compare(spec, file, tmp_path)
    assert 3.5e9 < result.band[1] < 4.5e9 and 4.3 < result.fit.values.er < 4.7
    assert f"10 GHz was poor, so this one ends at {result.band[1] / 1e9:g} GHz" in result.notes[0]
    asked = stripflow.compare(spec, file, tmp_path, edges=(0, 10e9))
    assert not asked.fit.good and asked.band[1] == 10e9


@pytest.mark.parametrize("band", ["sweep", "edges", "cut"])
def test_the_measured_stepped_line(tmp_path, band):
    file = shared("data", "lines", "MSL_Stepped_140.s2p")
    spec = sized(*STEPPED, laminate="FR-4", height="1.55 mm", copper="50 um")
    if band == "sweep":
        spec["sweep"] = {"edges": ["1 MHz", "4 GHz"]}
    if band == "cut":
        cut = skrf.Network(file)["0-4ghz"]
        file = saved(tmp_path, cut.s, cut.f, noise=0)
    edges = ("0 Hz", 4e9) if band == "edges" else None
    result = stripflow.compare(spec, file, tmp_path, edges=edges)
    assert result.band[1] == pytest.approx(4e9, rel=0.01)
    assert 4.3 < result.fit.values.er < 4.7
    assert result.fit.rms < 0.03
    # Taken as independent, its residuals would claim a few parts in ten thousand.
    assert result.fit.uncertainty["er"] > 0.01
    laminate = load_laminate(tmp_path / "design" / "design-laminate.toml").substrate()
    fitted = replace(result.board.substrate, er=laminate.er, tand=laminate.tand, finish="bare")
    assert laminate == fitted
    assert laminate.er == pytest.approx(result.fit.values.er, rel=1e-5)


def test_the_second_spin_builds_on_the_fitted_laminate(tmp_path, lines):
    file = saved(tmp_path, made(lines, er=1.05), name="<b>&.s2p")
    first = run("compare", LINES, file, "--out", tmp_path, "--json")
    assert first.code == 0
    folder = tmp_path / "lines_lowpass"
    assert "&lt;b&gt;&amp;.s2p" in (folder / "compare.html").read_text(encoding="utf-8")
    spec = example("lines_lowpass", board={"laminate": str(folder / "lines_lowpass-laminate.toml")})
    second = stripflow.build(spec, tmp_path)
    assert second.passed
    assert second.board.substrate.er == pytest.approx(first.json["fitted"]["er"], rel=1e-5)


def test_a_missed_requirement_sets_the_exit_status(tmp_path, lines):
    outcome = run(
        "compare", LINES, saved(tmp_path, 0.85 * made(lines)), "--out", tmp_path, "--json"
    )
    assert outcome.code == 1
    assert "missed loss" in outcome.err
    assert [entry["met"] for entry in outcome.json["requirements"]] == [False, True]


def test_a_long_file_is_thinned_and_a_builds_files_stay(tmp_path, lines):
    frequency = np.linspace(0, 8e9, 20_001)
    file = saved(tmp_path, made(lines, frequency), frequency, noise=1e-4)
    results = tmp_path / "lines_lowpass" / "results.json"
    results.parent.mkdir()
    results.write_text("kept")
    outcome = run("compare", LINES, file, "--out", tmp_path)
    assert (outcome.code, outcome.err, results.read_text()) == (0, "", "kept")
    assert results.with_name("compare.html").stat().st_size < 300_000


def test_a_requirement_beyond_the_file_is_unjudged(tmp_path, lines):
    frequency = np.linspace(10e6, 0.5e9, 100)
    result = stripflow.compare(LINES, saved(tmp_path, made(lines, frequency), frequency), tmp_path)
    assert not result.passed
    assert {entry["met"] for entry in result.to_json()["requirements"]} == {None}
    assert any("unjudged" in warning for warning in result.warnings)


def test_a_match_measured_backwards_is_judged_into_its_load(tmp_path):
    spec = EXAMPLES / "match_antenna.toml"
    file = saved(tmp_path, made(board_of(spec))[:, ::-1, ::-1], noise=1e-4)
    result = stripflow.compare(spec, file, tmp_path)
    assert result.fit.swapped
    assert any("swapped" in warning for warning in result.warnings)
    assert result.verdicts[0].worst == pytest.approx(result.predicted[0].worst, abs=0.2)


def test_an_analyser_with_one_path_will_do(tmp_path, lines):
    file = saved(tmp_path, made(lines, er=1.05) * [1, 0], delays=(50e-12, 70e-12))
    fit = stripflow.compare(LINES, file, tmp_path).fit
    assert fit.values.er == pytest.approx(1.05 * lines.substrate.er, rel=0.005)
    assert not fit.swapped


def test_a_plain_line_cannot_tell_er_from_the_connectors(tmp_path):
    spec = sized(("line", 1.1, 10), laminate="RO4003C")
    frequency = np.linspace(10e6, 1e9, 100)
    file = saved(tmp_path, made(board_of(spec), frequency), frequency, (50e-12, 50e-12), 0.005)
    found = json.loads(
        json.dumps(stripflow.compare(spec, file, tmp_path).to_json(), allow_nan=False)
    )
    assert (found["fitted"]["er"], found["uncertainty"]["er"]) == (3.55, None)
    assert ["etch", "er"] in found["entangled"]


def test_another_board_gets_a_warning_and_no_laminate(tmp_path):
    few = SWEEP[::10]  # A poor fit is tried on one band after another, each at length.
    file = saved(tmp_path, made(board_of(example("stubs_highpass")), few), few)
    result = stripflow.compare(LINES, file, tmp_path)
    assert any("fit is poor" in warning for warning in result.warnings)
    assert [path.name for path in (tmp_path / "lines_lowpass").iterdir()] == ["compare.html"]


@pytest.mark.parametrize(
    ("scale", "edges", "message"),
    [
        (1, ("2GHz", "1GHz"), "two rising"),
        (1, ("1", "2"), "has no unit"),
        (1, ("9GHz", "10GHz"), "0 of its points"),
        (30, ("1GHz", "2GHz"), "no passive board"),
    ],
)
def test_bad_input_is_explained(tmp_path, lines, scale, edges, message):
    file = saved(tmp_path, scale * made(lines))
    outcome = run("compare", LINES, file, "--out", tmp_path, "--edges", *edges)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_one_port_is_refused(tmp_path):
    outcome = run("compare", LINES, EXAMPLES / "data" / "antenna.s1p", "--out", tmp_path)
    assert outcome.code == 2
    assert "1-port" in outcome.err


def test_fillers_give_the_result_that_zeros_give(tmp_path, lines):
    def result(filler):
        s = made(lines, er=1.05)
        s[:, :, 1] = filler
        return stripflow.compare(LINES, saved(tmp_path, s, noise=0), tmp_path).to_json()

    assert result(0) == result(1) == result(1e-10)
