"""A built board as a task for the solver, and the solver's answer as the board's response."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stripflow.board.board import Board
from stripflow.draw.artwork import Artwork
from stripflow.em.mesh import MeshName
from stripflow.em.signals import REFERENCE
from stripflow.em.solution import Solution
from stripflow.em.solve import Task
from stripflow.em.structure import Gap, Structure
from stripflow.network.cascade import LEAST_FREQUENCY, Cascade
from stripflow.network.half_power import half_power_points
from stripflow.network.limits import Limit
from stripflow.network.response import Response
from stripflow.pdk.base.arrays import Real

# In design frequencies: the pass band and its skirts lie below.
_FOCUS = 2


def task_for(
    board: Board,
    artwork: Artwork,
    sweep: Real,
    limits: Sequence[Limit],
    mesh: MeshName,
    er: float = 1.0,
    height: float = 1.0,
    etch: float = 0.0,
) -> Task:
    """`er` and `height` are factors on the laminate's, and `etch` widens every line."""
    drawn = board.substrate
    substrate = replace(drawn, er=max(drawn.er * er, 1.0), height=drawn.height * height)
    gaps = [
        Gap(each.x, each.y, each.angle, each.chip.land.gap, each.chip.land.across)
        for each in board.placements()
    ]
    structure = Structure.of(artwork, board.ports, substrate, gaps, etch)
    at = board.design.process.frequency
    if not (limits or board.network.passbands):
        # Loss set at the frequency where short sections are a quarter wave would be far too high.
        at = min([at, *half_power_points(board.response, (), sweep)[:1]])
    focus = max([_FOCUS * at, *(limit.edges[1] for limit in limits)])
    return Task.of(structure, sweep, at, mesh, focus)


def response_of(
    board: Board, solution: Solution, frequency: Real, reference: float = 50.0
) -> Response:
    """With the board's chips connected, interpolated between the solution's frequencies."""
    solved = np.maximum(solution.frequency, LEAST_FREQUENCY)
    s = solution.ended_in([each.chip.impedance(solved) for each in board.placements()])
    s11, s12, s21, s22 = (np.interp(frequency, solved, each) for each in s.reshape(-1, 4).T)
    return Cascade.of_waves(s11, (s12 + s21) / 2, s22, REFERENCE).response(
        frequency, *board.network.terminations(frequency), reference
    )
