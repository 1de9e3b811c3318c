"""The band and the limits as grids of frequencies, each with the mismatch that it allows."""

import math
from dataclasses import replace

import numpy as np

from stripflow.network.device import aim_of, is_for_noise
from stripflow.network.limits import Limit
from stripflow.pdk.base.arrays import Real
from stripflow.synthesis.match.batch import Grid
from stripflow.synthesis.match.problem import Problem

POINTS = 1001  # As many as a requirement is judged on.
# Stands in for DC, as a share of the upper edge.
_NEAR_DC = 1e-7
# In ohms: a termination without resistance takes no power, but must not divide by zero.
_LEAST_RESISTANCE = 1e-12


def sample(problem: Problem) -> Grid:
    """POINTS over the band, then as many over each limit. The terminations are asked once."""
    spans = [problem.band, *(limit.edges for limit in problem.limits)]
    frequency = np.concatenate([np.linspace(*span, POINTS) for span in spans])
    frequency = np.maximum(frequency, _NEAR_DC * problem.band[1])
    distinct, back = np.unique(frequency, return_inverse=True)
    source, load = (
        (np.maximum(z.real, _LEAST_RESISTANCE) + 1j * z.imag)[back]
        for z in (problem.source.impedance(distinct), problem.load.impedance(distinct))
    )
    if is_for_noise(problem.load):
        load[:POINTS] = aim_of(problem.load).impedance(frequency[:POINTS])
    sign, allowed = np.repeat([(1.0, 0.0), *map(_demand, problem.limits)], POINTS, axis=0).T
    return Grid(frequency / problem.band[1], source, load, sign, allowed)


def allowing(band: Grid, level: float) -> Grid:
    return replace(band, allowed=np.full(POINTS, level))


def thinned(grid: Grid, count: int) -> Real:
    """About `count` columns of each span, closer toward its edges, as ripples are."""
    even = np.linspace(0, 1, count)
    within = np.rint((even + np.sin(even * np.pi / 2) ** 2) / 2 * (POINTS - 1)).astype(int)
    return np.unique(np.arange(0, len(grid.omega), POINTS)[:, None] + within)


def gain(log_mismatch: float) -> float:
    return 1 / (1 + math.exp(2 * log_mismatch))


def return_loss(log_mismatch: float) -> float:
    """In dB."""
    return 10 * math.log10(1 + math.exp(-2 * log_mismatch))


def _demand(limit: Limit) -> tuple[float, float]:
    """Without loss, a loss and a return loss are both a size of the mismatch."""
    level = math.log(math.expm1(min(max(limit.level, 1e-9), 1e3) * math.log(10) / 10)) / 2
    return {
        "max_loss": (1.0, level),
        "min_loss": (-1.0, -level),
        "min_return_loss": (1.0, -level),
    }[limit.kind]
