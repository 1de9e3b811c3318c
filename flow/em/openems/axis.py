"""The grid lines along one axis, placed so that copper edges act where they are drawn.

On a Yee grid a sheet of metal acts as if it reached a third of a cell past its last grid line.
"""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.arrays import Real

# In shares of the cell that an edge asks for. One sliver would slow the whole run.
_SMALLEST, _LARGEST = 0.6, 1.7
_ON_THE_LINE = 1e-10
# In cells past an edge that has no cell of its own: where lines keep the grid fine around it.
_FALLBACKS = (-1 / 3, 2 / 3, -2 / 3, 1 / 3)


class Edge(NamedTuple):
    at: float
    outward: int
    """1 where the copper lies below `at`, -1 where it lies above."""
    cell: float
    weight: float


class Axis:
    def __init__(
        self,
        edges: Iterable[Edge],
        planes: Iterable[Edge],
        strips: Iterable[tuple[float, float]],
        largest: float,
        growth: float,
    ) -> None:
        """`planes` get a grid line where they are, with equal cells on both sides if they can.

        `strips` are spans of copper, which would vanish without a grid line.
        """
        self._lines: list[float] = []
        self._whole: set[tuple[float, float]] = set()
        # Narrow lines first: an edge that is off its third is mended better on a wide one.
        ordered = sorted(edges, key=lambda edge: (round(edge.cell, 6), -edge.weight, edge))
        crowded = [edge for edge in ordered if not self._add_edge(edge)]
        for at, outward, cell, _ in crowded:
            self._add_lines((at + outward * cell * share for share in _FALLBACKS), cell)
        for low, high in sorted(strips, key=lambda strip: (strip[1] - strip[0], strip)):
            if not any(low < line < high for line in self._lines):
                insort(self._lines, (low + high) / 2)
        for plane in planes:
            self._add_lines((plane.at + n * plane.cell for n in (0, -1, 1)), plane.cell)
        self.lines = _filled(self._lines, self._whole, largest, growth)

    def extend(self, low: float, high: float, largest: float, growth: float) -> None:
        """Out to the walls."""
        lines, cells = self.lines, np.diff(self.lines)
        before = graded(low, lines[0], largest, cells[0], largest, growth)
        after = graded(lines[-1], high, cells[-1], largest, largest, growth)
        self.lines = np.concatenate([before[:-1], lines, after[1:]])

    def cell_at(self, at: float, outward: int) -> tuple[float, float]:
        """The last grid line on the copper, and the first one off it."""
        after = int(np.searchsorted(self.lines, at + outward * _ON_THE_LINE))
        below, above = map(float, self.lines[after - 1 : after + 1])
        return (below, above) if outward > 0 else (above, below)

    def within(self, low: float, high: float) -> Real:
        return self.lines[(self.lines >= low - _ON_THE_LINE) & (self.lines <= high + _ON_THE_LINE)]

    def nearest(self, at: float) -> int:
        return int(np.argmin(abs(self.lines - at)))

    def _add_lines(self, lines: Iterable[float], cell: float) -> None:
        for line in lines:
            if self._has_room(line, _SMALLEST * cell):
                insort(self._lines, line)

    def _add_edge(self, edge: Edge) -> bool:
        """Whether there was room for a cell of its own."""
        for inner, outer in self._cells_for(edge):
            low, high = sorted((inner, outer))
            new = [line for line in (low, high) if line not in self._lines]
            is_empty = not any(low < line < high for line in self._lines)
            fits = _SMALLEST * edge.cell <= high - low <= _LARGEST * edge.cell
            if fits and is_empty and all(self._has_room(x, _SMALLEST * edge.cell) for x in new):
                for line in new:
                    insort(self._lines, line)
                self._whole.add((low, high))
                return True
        return False

    def _cells_for(self, edge: Edge) -> Iterator[tuple[float, float]]:
        """The line on the copper and the one off it: new ones, or one that is there already."""
        at, outward, cell, _ = edge
        for size in (cell, 0.7 * cell):
            yield at - outward * size / 3, at + outward * size * 2 / 3
            after = bisect_left(self._lines, at)
            for line in self._lines[max(after - 1, 0) : after + 1]:
                on_copper = (at - line) * outward > 0
                yield (line, 3 * at - 2 * line) if on_copper else (1.5 * at - 0.5 * line, line)

    def _has_room(self, line: float, room: float) -> bool:
        after = bisect_left(self._lines, line)
        around = self._lines[max(after - 1, 0) : after + 1]
        return tuple(around) not in self._whole and all(abs(line - x) >= room for x in around)


def graded(
    start: float, end: float, first: float, last: float, largest: float, growth: float
) -> Real:
    """From `start` to `end`, with cells that grow inward from about `first` and `last`."""
    along = np.linspace(start, end, 2001)
    rate = np.log(growth)
    size = np.minimum(
        np.minimum(first + rate * (along - start), last + rate * (end - along)), largest
    )
    density = 1 / size
    cells = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(along))])
    count = max(round(cells[-1] + 0.1), 1)
    return np.interp(np.linspace(0, cells[-1], count + 1), cells, along)


def _filled(
    lines: Sequence[float], whole: set[tuple[float, float]], largest: float, growth: float
) -> Real:
    spans = list(pairwise(lines))
    sizes = [largest, *(high - low for low, high in spans), largest]
    pieces = [np.array(lines[:1])]
    for number, (low, high) in enumerate(spans):
        if (low, high) in whole:
            pieces.append(np.array([high]))
        else:
            pieces.append(graded(low, high, sizes[number], sizes[number + 2], largest, growth)[1:])
    return np.concatenate(pieces)
