"""Where a response is 3 dB down."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from stripflow.network.elements import Band, Network
from stripflow.network.response import HALF_POWER_DB, Respond
from stripflow.pdk.base.arrays import Flags, Real

# Where no pass band tells which points matter; lines repeat theirs for ever.
_MOST_POINTS = 4
# They narrow a crossing to a four-thousandth of the sweep's step, where the loss is straight.
_ZOOMS, _ZOOM_POINTS = 2, 65


def crossings(
    excess_at: Callable[[Real], Real], sweep: Real, zooms: int = _ZOOMS
) -> tuple[Real, Flags]:
    """Each frequency along `sweep` where a level passes through zero, and whether it rises."""
    excess = excess_at(sweep)
    before = np.flatnonzero(np.diff(excess < 0))
    low, high, first, second = sweep[before], sweep[before + 1], excess[before], excess[before + 1]
    rises, rows = first < 0, np.arange(len(before))
    for _ in range(zooms if len(before) else 0):
        grid = np.linspace(low, high, _ZOOM_POINTS, axis=1)
        excess = excess_at(grid.ravel()).reshape(grid.shape)
        # The ends are known, and a rounding error there must not lose the crossing.
        excess[:, 0], excess[:, -1] = first, second
        at = np.argmax(np.diff(excess < 0), axis=1)
        low, high = grid[rows, at], grid[rows, at + 1]
        first, second = excess[rows, at], excess[rows, at + 1]
    return low + first / (first - second) * (high - low), rises


def three_db_over(least: float, respond: Respond, sweep: Real) -> tuple[Real, Flags]:
    """The `crossings` of the loss with 3 dB more than `least`."""
    return crossings(lambda frequency: respond(frequency).loss - least - HALF_POWER_DB, sweep)


def half_power_of(respond: Respond, network: Network, sweep: Real) -> tuple[float, ...]:
    """The `half_power_points` of each of its paths in turn."""
    points = half_power_points(respond, network.passbands, sweep)
    if network.upper_band is None:
        return points
    # Nothing is designed to end that band.
    upper = [(network.upper_band[0], math.inf)]
    return points + half_power_points(lambda frequency: respond(frequency).to(3), upper, sweep)


def half_power_points(
    respond: Respond, passbands: Sequence[Band], sweep: Real
) -> tuple[float, ...]:
    """Under the best of the pass bands: the one nearest to each edge, or else the lowest few."""
    loss = respond(sweep).loss
    inside = [loss[(sweep >= low) & (sweep <= high)] for low, high in passbands]
    least = min((each.min() for each in inside if each.size), default=loss.min())
    found, rises = three_db_over(least, respond, sweep)
    points = [] if passbands else found[:_MOST_POINTS].tolist()
    for low, high in passbands:
        for edge, near in ((low, found[~rises]), (high, found[rises])):
            if 0 < edge < math.inf and near.size:
                points.append(float(near[np.argmin(abs(near - edge))]))
    return tuple(sorted(set(points)))
