"""Where the grid lines go along one axis of a block. Lengths are in substrate heights."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.arrays import Real

_SHARES = (1 - np.cos(np.linspace(0, np.pi, 129))) / 2


class Grading(NamedTuple):
    edge: float
    """The width of the cells along the copper's edges, where charge and current crowd."""
    corner: float
    """The length of those beside an inner corner."""
    growth: float
    """From one cell to the next."""
    longest: float


class Line(NamedTuple):
    """A grid line that the copper calls for."""

    at: float
    size: float
    """Of the cells beside it."""


def edge_cell(grading: Grading, width: float, gap: float = math.inf) -> float:
    """For copper of this width that faces other copper across `gap`.

    The field at an edge changes over the least of the height, the width and the gap.
    """
    return grading.edge * min(1.0, 1.25 * width, max(3 * gap, 0.2))


def grid_lines(
    grading: Grading, low: Line, high: Line, edges: tuple[float, float], inner: Iterable[Line] = ()
) -> Real:
    """From `low` to `high`, with an edge cell of the given width at each, unless that is zero.

    An inner line that lies too near an earlier one is left out.
    """
    lines = [low, high]
    for end, width in ((low, edges[0]), (high, -edges[1])):
        if width:
            lines.append(Line(end.at + width, grading.growth * abs(width)))
    start, stop = low.at + edges[0], high.at - edges[1]
    for line in inner:
        near = min(line.size, grading.corner) / 3
        if start < line.at < stop and all(abs(line.at - each.at) > near for each in lines):
            lines.append(line)
    lines.sort()
    filled = [
        [one.at] if other.at <= start or one.at >= stop else _filled(grading, one, other)
        for one, other in pairwise(lines)
    ]
    return np.concatenate([*filled, [high.at]])


def _filled(grading: Grading, low: Line, high: Line) -> Real:
    """From `low` on, with cells that grow from both ends."""
    length, rate = high.at - low.at, grading.growth - 1
    along = length * _SHARES
    graded = np.minimum(low.size + rate * along, high.size + rate * (length - along))
    cells = 1 / np.minimum(graded * math.log(grading.growth) / rate, grading.longest)
    counted = np.concatenate([[0], np.cumsum((cells[1:] + cells[:-1]) / 2 * np.diff(along))])
    # The grading may be stretched to save a cell, but the longest cell may not.
    count = max(math.ceil(counted[-1] - 0.6), math.ceil(length / grading.longest - 0.01), 1)
    return np.asarray(np.interp(np.arange(count) / count * counted[-1], counted, low.at + along))
