"""Chooses the rejection of a response with zeros, where it is left to the requirements."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from stripflow.network.limits import Limit
from stripflow.network.response import HALF_POWER_DB
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.spec.filter import MOST_REJECTION, FilterTable
from stripflow.synthesis.filters.lumped import lumped_loss
from stripflow.synthesis.responses.prototype import prototype_for
from stripflow.synthesis.responses.shape import NegativeValueError

NO_REJECTION = (
    'is missing; give one like "40 dB", or add a [[require]] with min_loss to choose it by'
)

# In dB. With more to spare than this, the zeros' capacitors would only grow small.
_AMPLE = 20
# In dB: of two margins that differ by this, a decibel on the lesser is worth e on the other.
_SOFTNESS = 3.0
# In dB over the rejection at which a value passes through zero.
_CLEAR_OF_ZERO = 4
_DRIFT = 0.01  # Of a zero, with chips of 2 %.
_POINTS = 200
_LEAST_LOSS, _MOST_LOSS = 1e-9, 400.0  # In dB: they keep a match and a zero finite.


def with_best_rejection(table: FilterTable, order: int, limits: Sequence[Limit]) -> FilterTable:
    """In whole decibels, the one that shares the margin out between the limits.

    More raises the stop band's floor, but moves its edge outward.
    """
    levels = [limit.level for limit in limits if limit.kind == "min_loss"]
    if not levels:
        raise InputError(NO_REJECTION, key="filter.rejection")
    lowest = ceil((table.ripple or HALF_POWER_DB) + 1)
    least = max(ceil(min(levels)), lowest)
    kinds = ["min_loss", "max_loss", *["min_return_loss"] * (table.terminations != "single")]
    judged = [limit for limit in limits if limit.kind in kinds]

    def best_of(rejections: range, drift: float) -> tuple[tuple[float, float], FilterTable]:
        grids = np.array([_grid(limit, drift) for limit in judged])
        tables = (_with(table, each) for each in rejections)
        faults = ((_fault(each, order, judged, grids), each) for each in tables)
        return min(faults, key=lambda each: each[0], default=((inf, inf), table))

    (shortfall, _), best = best_of(range(least, max(ceil(max(levels)), least) + _AMPLE), 0.0)
    if shortfall:
        # With lobes under the required level, a zero may yet cover a narrow band.
        (missed, _), lower = best_of(range(max(least - _AMPLE, lowest), least), _DRIFT)
        return lower if missed < shortfall else best
    return best


def _fault(
    table: FilterTable, order: int, limits: Sequence[Limit], grids: Real
) -> tuple[float, float]:
    """By how much it misses, and how little it has to spare all round."""
    try:
        margins = np.array(list(map(_margin, limits, lumped_loss(table, order, grids))))
    except DesignError:  # Too little rejection for this order.
        return inf, inf
    return round(max(-margins.min(), 0.0), 1), np.logaddexp.reduce(-margins / _SOFTNESS)


def with_positive_values(table: FilterTable, order: int) -> FilterTable:
    """With its rejection raised, if the ladder needs that."""
    try:
        prototype_for(table, order)
    except NegativeValueError as error:
        return _with(table, error.enough + _CLEAR_OF_ZERO)
    return table


def _with(table: FilterTable, rejection: float) -> FilterTable:
    return table.model_copy(update={"rejection": min(float(rejection), MOST_REJECTION)})


def _grid(limit: Limit, drift: float) -> Real:
    """Evenly in the logarithm, as the lobes of a wide stop band lie."""
    low, high = limit.edges
    if limit.kind == "min_loss":
        low, high = low * (1 - drift), high * (1 + drift)
    return np.geomspace(max(low, high * 1e-4, 1e-3), max(high, 1e-3), _POINTS)


def _margin(limit: Limit, loss: Real) -> float:
    """In dB of reflected over passed power, so that pass and stop bands compare."""
    if limit.kind == "min_loss":
        return _ratio(loss.min()) - _ratio(limit.level)
    return (1 if limit.kind == "max_loss" else -1) * _ratio(limit.level) - _ratio(loss.max())


def _ratio(loss: float) -> float:
    return float(10 * np.log10(10 ** (np.clip(loss, _LEAST_LOSS, _MOST_LOSS) / 10) - 1))
