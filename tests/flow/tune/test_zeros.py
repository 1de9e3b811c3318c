"""A board of chips keeps its ladder's transmission zeros."""

import tomllib

import numpy as np
import pytest

import stripflow
from boards import board_of, example
from stripflow.board.board import Board
from stripflow.network.zeros import trap_zeros
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec
from support import shared

BOARD = {"laminate": "FR-4", "thickness": "0.8 mm"}


def elliptic(board=BOARD, **keys):
    return {"filter": {"response": "elliptic", "ripple": 0.1} | keys, "board": board}


def notch_near(board, zero):
    sweep = zero * np.linspace(0.8, 1.2, 801)
    return sweep[board.response(sweep).loss.argmax()]


def test_zeros_far_from_the_band_are_tuned_back():
    spec = elliptic(order=5, rejection=60, cutoff="400 MHz")
    zeros = trap_zeros(stripflow.synthesize(spec).network)
    tuned, untuned = board_of(spec), board_of(spec | {"board": BOARD | {"tune": False}})
    assert [notch_near(tuned, zero) for zero in zeros] == pytest.approx(zeros, rel=0.04)
    assert [notch_near(untuned, zero) for zero in zeros] != pytest.approx(zeros, rel=0.08)


def test_a_chip_that_the_strays_outweigh_is_left_out():
    board = board_of(elliptic(order=3, rejection=35, cutoff="900 MHz", first="series"))
    assert [each.kind for each in board.network.elements] == ["series_l", "shunt_c", "series_l"]
    assert any("has no inductor" in note for note in board.notes)
    assert notch_near(board, 3.025e9) == pytest.approx(3.025e9, rel=0.1)


def test_a_given_rejection_is_an_implied_limit():
    result = stripflow.synthesize(elliptic(order=5, rejection=40, cutoff="100 MHz"))
    first, last = trap_zeros(result.network)
    (floor,) = (limit for limit in result.implied if limit.level == 30)
    assert floor.kind == "min_loss" and floor.edges == pytest.approx((first, 1.4 * last))


def test_a_deep_stop_band_puts_the_ends_on_opposite_sides():
    def sides(level):
        spec = example("elliptic_lowpass", board={"tune": False}, filter={"order": 5})
        spec["require"][1]["min_loss"] = level
        return {branch.side for branch in board_of(spec).design.branches[::4]}

    assert (len(sides(40)), len(sides(50))) == (1, 2)


def test_the_circuit_model_has_a_traps_notch_where_the_field_has_it(default_model):
    trap = {"kind": "series_lc_parallel", "l": "12 nH", "c": "33 pF"}
    board = board_of(
        {
            "network": {"elements": [trap]},
            "board": {"laminate": "FR-4", "thickness": "1.2 mm", "tune": False, "pour": False},
        }
    )
    model = notch_near(Board(board.design, board.network), 235e6)
    assert board.solved and notch_near(board, 235e6) == pytest.approx(model, rel=0.01)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("anti_alias", {"cutoff": "52 MHz"}),
        ("fm_notch", {"band": "bandstop", "edges": ["65 MHz", "140 MHz"]}),
    ],
)
def test_an_everyday_job_passes(name, keys):
    job = tomllib.loads(shared("jobs", f"{name}.toml").read_text(encoding="utf-8"))
    assert design_board(load_spec(elliptic(**keys) | job)).passed


def test_a_bessel_board_keeps_its_cutoff_in_spite_of_its_loss():
    table = {"response": "bessel", "cutoff": "100 MHz", "order": 7}
    board = board_of({"filter": table, "board": {"laminate": "FR-4"}})
    assert board.response(np.array([100e6])).loss[0] == pytest.approx(3.01, abs=0.25)
