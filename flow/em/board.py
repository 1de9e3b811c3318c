"""A built board as a problem for a solver, and the solver's answer as the board's response."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stripflow.board.board import Board
from stripflow.draw.artwork import Artwork
from stripflow.em.corners import Corner
from stripflow.em.problem import Gap, MeshName, Problem
from stripflow.em.solution import Solution, ended_in
from stripflow.network.cascade import LEAST_FREQUENCY
from stripflow.network.elements import Network
from stripflow.network.half_power import half_power_points
from stripflow.network.limits import Limit
from stripflow.network.response import Response
from stripflow.network.span import default_sweep, design_frequency
from stripflow.network.star import multiport
from stripflow.parts.board_model import board_model
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.measured.waves import REFERENCE

# In design frequencies: the pass band and its skirts lie below.
_FOCUS = 2
# Of the highest band edge: whatever the [sweep], its skirt is solved too.
_SKIRT = 1.5
# A spline through so many points, and a usual sweep's close ones, is as good as the solution.
_POINTS = 400
_NEAR_DC = np.geomspace(1e-5, 1e-3, 5)  # Of the top, where the skin effect bends the curves.


def grid_for(network: Network, limits: Sequence[Limit], sweep: Real) -> Real:
    """Close enough to interpolate on, over the sweep, the limits and the band edges."""
    edges = [edge for band in network.every_passband for edge in band if edge < math.inf]
    highest = _SKIRT * max([design_frequency(network, limits), *edges])
    top = max(sweep[-1], highest, *(limit.edges[1] for limit in limits))
    usual, even = default_sweep(network, limits), np.linspace(0, 1, _POINTS + 1)[1:]
    close = usual[1:][np.diff(usual) < 0.9 * np.diff(usual).max()]
    # Rounded, since two points that all but coincide would upset a spline.
    shares = np.concatenate([_NEAR_DC, close[close < top] / top, even])
    return np.asarray(top * np.unique(shares.round(7)))


def problem_for(
    board: Board,
    artwork: Artwork,
    sweep: Real,
    limits: Sequence[Limit],
    mesh: MeshName = "quick",
    corner: Corner | None = None,
) -> Problem:
    drawn, (er, height, etch) = board.substrate, corner or Corner()
    substrate = replace(drawn, er=max(drawn.er * (1 + er), 1.0), height=drawn.height * (1 + height))
    gaps = tuple(
        Gap(each.x, each.y, each.angle, each.chip.land.gap, each.chip.land.across)
        for each in board.placements()
    )
    at = board.design.process.frequency
    if not (limits or board.network.passbands):
        # Loss set at the frequency where short sections are a quarter wave would be far too high.
        at = min([at, *half_power_points(board.circuit_response, (), sweep)[:1]])
    narrow = board.network.bank.edges if board.network.bank else None
    focus = max([_SKIRT * at if narrow else _FOCUS * at, *(limit.edges[1] for limit in limits)])
    return Problem(artwork, board.ports, substrate, sweep, at, mesh, focus, gaps, etch, (), narrow)


def chip_impedances(board: Board, frequency: Real) -> list[Complex]:
    frequency = np.maximum(frequency, LEAST_FREQUENCY)
    return [each.chip.impedance(frequency) for each in board.placements()]


def response_of(
    board: Board, solution: Solution, frequency: Real, reference: float = REFERENCE
) -> Response:
    """With the board's chips connected. Above the solution's frequencies, by the circuit model."""
    s = ended_in(solution.at(frequency), chip_impedances(board, frequency))
    if (above := frequency > solution.frequency[-1] * (1 + 1e-9)).any():
        s[above] = board_model(board.chain, board.substrate, frequency[above]).scattering()
    return multiport(s).response(frequency, *board.network.terminations(frequency), reference)
