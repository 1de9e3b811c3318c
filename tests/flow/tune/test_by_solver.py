"""Space mapping, with the circuit model on another laminate standing in for the solver."""

import copy
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import stripflow
from boards import example, half_power
from stripflow.draw.drawing import Drawing
from stripflow.network.limits import judge
from stripflow.parts.model import model
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec
from stripflow.spec.writing import with_layout
from stripflow.tune.by_solver import tune_by_solver
from support import EXAMPLES

pytestmark = pytest.mark.usefixtures("shared_steps")


def other_laminate(er):
    def solver(board):
        substrate = replace(board.substrate, er=er * board.substrate.er)
        return lambda f: model(board.chain, substrate, f).response(
            f, *board.network.terminations(f), 50.0
        )

    return solver


def tuned_by(solver, spec, most_runs=6):
    synthesis, board, *_ = design_board(spec)
    return tune_by_solver(board, synthesis.network, spec.limits, spec.board, solver, most_runs)


@pytest.mark.parametrize("name", ["stubs_lowpass", "rogers_meander"])
def test_without_requirements_the_edge_lands_on_the_ideal_one(name):
    spec, solver = load_spec(example(name, require=None)), other_laminate(1.12)
    tuned = tuned_by(solver, spec, most_runs=4)
    ideal = stripflow.synthesize(spec).response
    before, after = (
        half_power(solver(each)(ideal.frequency)) / half_power(ideal)
        for each in (design_board(spec).board, tuned.board)
    )
    assert tuned.met and abs(after - 1) < 0.005 < 0.03 < abs(before - 1)


@pytest.mark.parametrize("name", ["stubs_bandpass", "match_antenna"])
def test_the_written_spec_builds_the_board_that_met_the_requirements(name, tmp_path):
    spec, solver = load_spec(EXAMPLES / f"{name}.toml"), other_laminate(1.2)
    assert not all(v.met for v in judge(spec.limits, solver(design_board(spec).board)))
    tuned = tuned_by(solver, spec)
    file = tmp_path / f"{name}.toml"
    file.write_text(with_layout(spec, tuned.layout, tmp_path), encoding="utf-8")
    again = stripflow.build(file, tmp_path)
    assert tuned.met and again.passed
    assert all(verdict.met for verdict in judge(spec.limits, solver(again.board)))
    solved = judge(spec.limits, solver(again.board))
    assert [v.worst for v in again.verdicts] == pytest.approx([v.worst for v in solved], abs=1e-5)
    assert Drawing.of(tuned.board, name).gds == again.drawing.gds


def test_a_goal_out_of_reach_ends_after_the_runs_allowed():
    require = [{"edges": ["0 Hz", "1 GHz"], "max_loss": 0.01}]
    tuned = tuned_by(other_laminate(1.1), load_spec(example("rogers_straight", require=require)), 2)
    assert not tuned.met and sum(note.startswith("EM run") for note in tuned.notes) <= 2


def test_parts_and_folded_stubs_are_saved_as_they_were():
    for spec in (
        example("lumped_bandstop"),
        example("stubs_bandpass", filter={"edges": ["0.5 GHz", "1 GHz"]}, require=None),
    ):
        board = design_board(load_spec(spec)).board
        saved = tuned_by(other_laminate(1.0), load_spec(spec), 1).board
        assert [p.kind for p in saved.chain] == [p.kind for p in board.chain]
        assert np.allclose(saved.size, board.size, atol=1e-5)


@pytest.fixture(scope="module")
def saved():
    """The document of a spec that was tuned on a laminate with 10 % more εr."""
    spec = load_spec(example("stubs_lowpass"))
    return tomllib.loads(with_layout(spec, tuned_by(other_laminate(1.1), spec).layout, spec.folder))


def test_the_permittivity_takes_what_is_common_and_the_rests_are_small_and_symmetric(saved):
    layout = saved["board"]["layout"]
    rests = [each["acts"] for each in layout["sections"]]
    assert layout["permittivity"] == pytest.approx(1.1, abs=0.005)
    assert rests == rests[::-1] and np.allclose(rests, 1, atol=0.01)


@pytest.mark.parametrize("what", ["nothing", "another laminate", "other sizes", "not physical"])
def test_corrections_hold_only_for_the_board_that_they_were_found_for(saved, what):
    spec = copy.deepcopy(saved)
    board, first = spec["board"], spec["board"]["layout"]["sections"][0]
    if what == "another laminate":
        board["height"] = "1.524 mm"
    elif what == "other sizes":
        first["length"] = "9 mm"
    elif what == "not physical":
        del board["layout"]["found_for"]
        first["acts"] = [0.63, 1.18]
    built = design_board(load_spec(spec)).board
    is_corrected = built.modelled != built.chain or built.modelled_substrate != built.substrate
    assert is_corrected == bool(built.shifts) == (what == "nothing")
    assert [what in each for each in built.network.warnings] == ([] if is_corrected else [True])
