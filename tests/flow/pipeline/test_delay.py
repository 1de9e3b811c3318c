from dataclasses import replace

import numpy as np
import pytest
import skrf
from scipy import signal

import stripflow
from boards import board_of, example
from stripflow.assess.advice import board_warnings
from stripflow.measure.findings import judge_points
from stripflow.methods import group_delay
from stripflow.network.limits import Limit
from stripflow.pdk.base.errors import InputError
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec

pytestmark = pytest.mark.usefixtures("shared_steps")

BAND = ["0 Hz", "300 MHz"]


def with_limit(spec, edges, ripple):
    return spec | {
        "require": [*spec.get("require", []), {"edges": edges, "max_delay_ripple": ripple}]
    }


@pytest.mark.parametrize(("limit", "met"), [("0.5 ns", True), ("0.1 ns", False)])
def test_the_ripple_is_that_of_the_transfer_function(limit, met):
    table = {"method": "lumped", "order": 5, "ripple": 0.1, "cutoff": "400 MHz"}
    result = stripflow.synthesize(with_limit({"filter": table}, BAND, limit))
    _, poles, _ = signal.cheb1ap(5, 0.1)
    omega = np.linspace(0.01, 1, 2001)[:, None] * 0.75
    delay = np.sum(-poles.real / abs(1j * omega - poles) ** 2, axis=1) / (2 * np.pi * 400e6)
    (verdict,) = result.verdicts
    assert verdict.worst == pytest.approx(np.ptp(delay), rel=1e-4) and verdict.met == met
    entry = result.to_json()["requirements"][0]
    assert entry["limits"]["max_delay_ripple"]["worst"] == verdict.worst
    assert f"delay ripple ≤ {limit.replace('0.', '').replace(' ns', '00 ps')}" in str(verdict)


def test_tuning_works_for_it_and_the_report_plots_it(tmp_path):
    spec = example("lumped_lowpass")
    (before,) = board_of(spec).verdicts([Limit("max_delay_ripple", 1.0, (0, 300e6))])
    result = stripflow.build(with_limit(spec, BAND, f"{0.8 * before.worst} s"), tmp_path)
    assert result.passed
    board = skrf.Network(result.folder / "design.s2p")
    delay = board.s21.group_delay.real[(board.f > 3e6) & (board.f < 300e6), 0, 0]
    assert np.ptp(delay) == pytest.approx(result.verdicts[-1].worst, rel=0.05)
    page = (result.folder / "report.html").read_text()
    assert "Delay predicted" in page and "Delay forbidden" in page
    assert result.verdicts[-1].figure in page


def test_an_analysers_noise_is_no_ripple():
    board, limit = board_of(example("lumped_lowpass")), Limit("max_delay_ripple", 1e-9, (0, 300e6))
    clean = board.response(np.linspace(1e6, 400e6, 1601))
    jitter = np.exp(1j * np.radians(0.02) * np.random.default_rng(1).standard_normal(1601))
    noisy = replace(clean, waves=(clean.waves[0], clean.waves[1] * jitter))
    (truth,) = board.verdicts([limit])
    assert judge_points(limit, noisy).verdict.worst == pytest.approx(truth.worst, rel=0.1)
    assert judge_points(limit, board.response(np.linspace(1e6, 400e6, 21))).verdict is None


def test_a_limit_that_is_just_met_halves_the_yield(tmp_path):
    spec = example("lumped_lowpass", board={"tune": False}, require=None)
    (own,) = board_of(spec).verdicts([Limit("max_delay_ripple", 1.0, (0, 300e6))])
    result = stripflow.build(with_limit(spec, BAND, f"{1.001 * own.worst} s"), tmp_path)
    assert result.spread.share == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("name", ["match_lumped", "hairpin"])
def test_matches_and_resonators_take_it(name):
    spec = example(name)
    edges = next(each["edges"] for each in spec["require"] if "min_loss" not in each)
    spec = with_limit(spec, edges, "20 ns")
    limits = stripflow.synthesize(spec).limits
    verdicts = board_of(spec).verdicts(limits)
    assert all(each.met for each in verdicts) and 1e-12 < verdicts[-1].worst < 20e-9


def test_a_spot_has_no_ripple():
    with pytest.raises(InputError, match="needs a band") as error:
        stripflow.synthesize(with_limit(example("lumped_lowpass"), ["1 MHz"] * 2, "1 ns"))
    assert error.value.key == "require[3].max_delay_ripple"


def test_the_jump_at_a_transmission_zero_is_no_delay():
    table = {
        "method": "lumped",
        "band": "bandstop",
        "edges": ["88 MHz", "108 MHz"],
        "order": 3,
        "ripple": 0.1,
    }
    result = stripflow.synthesize(with_limit({"filter": table}, ["50 MHz", "150 MHz"], "1 us"))
    delay = group_delay(result.network, np.linspace(50e6, 150e6, 5001))
    assert result.verdicts[0].worst == pytest.approx(np.ptp(delay), rel=0.01)


def test_a_match_that_is_given_up_for_it_is_told():
    table = {"method": "lumped", "order": 5, "ripple": 0.1, "cutoff": "200 MHz"}
    board = {"laminate": "FR-4"}
    band = ["0 Hz", "150 MHz"]
    spec = with_limit(
        {"filter": table, "board": board, "require": [{"edges": band, "max_loss": 1.5}]},
        band,
        "0.2 ns",
    )
    synthesis, board, verdicts, _ = design_board(load_spec(spec))
    warnings = board_warnings(board, synthesis.network, verdicts)
    assert any("state min_return_loss" in each for each in warnings)
