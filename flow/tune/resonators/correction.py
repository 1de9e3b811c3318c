"""Corrects a board of resonators until its field solution has the band that was asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from stripflow.board.board import Board
from stripflow.network.limits import Limit, least_margin
from stripflow.network.response import Respond
from stripflow.pdk.base.arrays import Real
from stripflow.place.fold import as_planned
from stripflow.spec.board import BoardTable
from stripflow.tune.resonators.margins import Aims
from stripflow.tune.resonators.ripple import surroundings
from stripflow.tune.resonators.runs import resonator_runs

_MOST_RUNS = 9  # The third or fourth mostly does it.
_BETWEEN = 4  # Points for each of `surroundings`: enough to interpolate on.
_IN_A_LIMIT = 80


def corrected_resonators(
    first: Board,
    limits: Sequence[Limit],
    options: BoardTable,
    solver: Callable[[Board, Real | None], Respond],
    may_change: bool,
) -> Board:
    """`solver` takes a board, and the frequencies that are enough for a trial."""
    assert first.network.bank
    near = surroundings(first.network.bank)
    bands = (
        np.linspace(0.97 * low, high, _IN_A_LIMIT) for low, high in (each.edges for each in limits)
    )
    far = np.concatenate([[], *bands])
    far = far[((far > 0) & (far < 0.999 * near[0])) | (far > 1.001 * near[-1])]
    sweep = np.union1d(np.geomspace(near[0], near[-1], _BETWEEN * len(near)), far.round(-3))
    found = resonator_runs(
        first,
        Aims.of(first, limits, options.laminate),
        lambda board: solver(board, sweep if may_change else None),
        partial(Board, network=first.network, notes=first.notes),
    )
    runs = islice(found, _MOST_RUNS if may_change else 1)
    best = min(runs, key=lambda run: (max(-least_margin(run.verdicts), 0), run.astray)).board
    as_planned(best.design, None, options.max_size)
    return replace(best, solved=solver(best, None)) if may_change else best
