"""Space mapping, with the circuit model on another laminate standing in for the solver."""

from dataclasses import replace

import numpy as np
import pytest

import stripflow
from boards import example, half_power
from stripflow.draw.artwork import read_gds
from stripflow.network.limits import judge
from stripflow.parts.model import model
from stripflow.pipeline.design import design_board
from stripflow.pipeline.em_tune import tune_with_em
from stripflow.spec.spec import load_spec
from support import EXAMPLES


def other_laminate(er):
    def solver(board):
        substrate = replace(board.substrate, er=er * board.substrate.er)
        return lambda f: model(board.chain, substrate, f).response(f, *board.network.ends(f), 50.0)

    return solver


@pytest.mark.parametrize("name", ["stubs_lowpass", "rogers_meander"])
def test_without_requirements_the_edge_lands_on_the_ideal_one(name):
    spec, solver = load_spec(example(name, require=None)), other_laminate(1.12)
    tuned = tune_with_em(spec, solver, most_runs=4)
    ideal = stripflow.synthesize(spec).response
    before, after = (
        half_power(solver(design_board(each).board)(ideal.frequency)) / half_power(ideal)
        for each in (spec, tuned.spec)
    )
    assert tuned.met and abs(after - 1) < 0.005 < 0.03 < abs(before - 1)


@pytest.mark.parametrize("name", ["stubs_bandpass", "match_antenna"])
def test_the_written_spec_builds_the_board_that_met_the_requirements(name, tmp_path):
    spec, solver = load_spec(EXAMPLES / f"{name}.toml"), other_laminate(1.2)
    assert not all(v.met for v in judge(spec.limits, solver(design_board(spec).board)))
    tuned = tune_with_em(spec, solver)
    (tmp_path / f"{name}.toml").write_text(tuned.text(tmp_path), encoding="utf-8")
    direct, again = (
        stripflow.build(tuned.spec, tmp_path / "a"),
        stripflow.build(tmp_path / f"{name}.toml", tmp_path / "b"),
    )
    assert tuned.met and again.passed
    assert all(verdict.met for verdict in judge(spec.limits, solver(again.board)))
    solved = judge(spec.limits, solver(again.board))
    assert [v.worst for v in again.verdicts] == pytest.approx([v.worst for v in solved], abs=1e-5)
    first, second = (read_gds(each.folder / f"{name}.gds").regions for each in (direct, again))
    assert all((first[layer] ^ second[layer]).is_empty() for layer in first)


def test_a_goal_out_of_reach_ends_after_the_runs_allowed():
    require = [{"edges": ["0 Hz", "1 GHz"], "max_loss": 0.01}]
    tuned = tune_with_em(
        load_spec(example("rogers_straight", require=require)), other_laminate(1.1), 2
    )
    assert not tuned.met and sum(note.startswith("EM run") for note in tuned.notes) <= 2


def test_parts_and_folded_stubs_are_pinned_as_they_were():
    for spec in (
        example("lumped_bandstop"),
        example("stubs_bandpass", filter={"edges": ["0.5 GHz", "1 GHz"]}, require=None),
    ):
        board = design_board(load_spec(spec)).board
        pinned = design_board(tune_with_em(load_spec(spec), other_laminate(1.0), 1).spec).board
        assert [p.kind for p in pinned.chain] == [p.kind for p in board.chain]
        assert np.allclose(pinned.size, board.size, atol=1e-5)
