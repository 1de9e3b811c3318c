"""Tunes a board against a solver, in as few of its runs as may be."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.network.elements import Network
from stripflow.network.limits import Limit, least_margin
from stripflow.place.corrections import Corrections
from stripflow.place.saved_layout import layout_of, saved_board
from stripflow.spec.board import BoardTable
from stripflow.spec.layout import LayoutTable
from stripflow.tune.resonators.margins import Aims
from stripflow.tune.resonators.runs import resonator_runs
from stripflow.tune.space_mapping import (
    NEARER,
    Goal,
    Run,
    Solve,
    mapped_runs,
    shifts_to,
    target_for,
)
from stripflow.tune.targets import Shape

# Of the 3 dB points, where no requirement is stated. The first runs aim closer than is needed,
# because the mesh has an error of its own.
_NEAR, _CAREFUL_RUNS = 0.01, 3


@dataclass(frozen=True)
class Tuned:
    board: Board
    layout: LayoutTable
    """Gives the same board again, without the solver."""
    met: bool
    notes: tuple[str, ...]


def tune_by_solver(
    first: Board,
    ideal: Network,
    limits: Sequence[Limit],
    options: BoardTable,
    solver: Solve,
    most_runs: int,
) -> Tuned:
    """Until the solved board meets the requirements or, with none, `ideal`'s 3 dB points."""
    network = ideal if options.layout else first.network
    board_of = partial(
        saved_board, like=first.network, options=options, process=first.design.process
    )
    wanted = target_for(ideal, ideal, first, limits)
    edges = wanted.frequency[wanted.edges] if isinstance(wanted, Shape) else np.empty(0)
    goal = Goal(network, target_for(network, ideal, first, limits), limits, edges)

    def as_saved(design: Design) -> Board:
        return board_of(layout_of(design, Corrections()))

    def shortfall(run: Run) -> float:
        return -least_margin(run.verdicts) if limits else run.astray or run.edge_error - _NEAR

    if first.design.resonators:
        found = resonator_runs(first, Aims.of(first, limits, options.laminate), solver, as_saved)
    else:
        found = mapped_runs(first.design, goal, solver, options.max_size, as_saved)
    runs: list[Run] = []
    for run in islice(found, most_runs):
        runs.append(run)
        is_rough = not limits and run.edge_error > NEARER and len(runs) < _CAREFUL_RUNS
        if shortfall(run) <= 0 and not is_rough:
            break
    best = min(runs, key=shortfall)
    mapped = board_of(layout_of(best.board.design, best.corrections))
    layout = layout_of(mapped.design, best.corrections, shifts_to(best.verdicts, mapped))
    notes = [f"EM run {number}: {each}." for number, each in enumerate(runs, 1)]
    notes.append(f"The board is that of run {runs.index(best) + 1}.")
    return Tuned(board_of(layout), layout, shortfall(best) <= 0, tuple(notes))
