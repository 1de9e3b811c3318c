"""The stated errors, against boards that differ from their drawing in more than the fit knows."""

from dataclasses import replace

import numpy as np
import pytest

from boards import board_of, example
from stripflow.measure.as_made import Traces
from stripflow.measure.fit import fit_board
from stripflow.network.span import highest_edge
from stripflow.parts.medium import Errors
from stripflow.parts.model import model


def fitted(board, er, feeds, height=1.0, etch=0.0, steps=1.0):
    entrances = tuple(replace(e, width=round(e.width * feeds, 6)) for e in board.design.entrances)
    chain = replace(board, design=replace(board.design, entrances=entrances)).chain
    substrate = replace(board.substrate, er=er, height=board.substrate.height * height)
    f = np.linspace(0.02, 2, 100) * highest_edge(board.network, ())
    s = model(chain, substrate, f, Errors(etch, steps=steps)).response(f, 50, 50, 50).s
    noise = 0.002 * np.random.default_rng(1).normal(size=(*s.shape, 2)) @ [1, 1j]
    return fit_board(board, Traces.of(f, s + noise))


def test_other_feeds_go_neither_into_er_nor_into_the_steps():
    board = board_of(
        example(
            "lines_lowpass", board={"laminate": {"er": 3.5, "tand": 0.003, "height": "0.508 mm"}}
        )
    )
    values = fitted(board, 3.71, 0.96).values
    assert (values.er, values.steps) == (pytest.approx(3.71, abs=0.02), 1)
    assert values.feeds == pytest.approx(-0.04, abs=0.005)


@pytest.mark.parametrize("name", ["stubs_highpass", "rogers_meander", "mixed_stubs_lowpass"])
def test_the_truth_lies_within_two_stated_errors(name):
    board, rng = board_of(example(name)), np.random.default_rng(11)
    for _ in range(3):
        er, feeds, height, steps = rng.uniform([0.93, 0.95, 0.95, 0.7], [1.07, 1.05, 1.05, 1.3])
        er *= board.substrate.er
        fit = fitted(board, er, feeds, height, rng.uniform(-20e-6, 20e-6), steps)
        print(name, (fit.values.er - er) / fit.uncertainty["er"], fit.uncertainty["er"] / er)
        assert abs(fit.values.er - er) < 2 * fit.uncertainty["er"] < 0.1 * er
