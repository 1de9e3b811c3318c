"""The copper's outlines, taken apart into what the grid must follow."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import klayout.db as kdb

from stripflow.draw.artwork import NM
from stripflow.parts.geometry import Box

Point = tuple[float, float]

# In degrees: edges that meet more steeply make a corner, not a line or a gap.
_PARALLEL = 15


class Side(NamedTuple):
    """A straight piece of outline across one axis."""

    at: float
    outward: int
    low: float
    high: float

    def facing(self, others: Iterable["Side"]) -> Iterator["Side"]:
        """Those across a line or a gap from it."""
        for other in others:
            if other.outward != self.outward and other.low < self.high and self.low < other.high:
                yield other


def rings(polygon: kdb.Polygon) -> list[list[Point]]:
    """The hull, then the holes, each with the copper on its right."""
    holes = (polygon.each_point_hole(number) for number in range(polygon.holes()))
    return [[(p.x * NM, p.y * NM) for p in ring] for ring in (polygon.each_point_hull(), *holes)]


def sides(ring: list[Point], axis: int) -> Iterator[tuple[int, Side]]:
    """With the number of the corner at which each starts."""
    for number, (start, end) in enumerate(zip(ring, ring[1:] + ring[:1], strict=True)):
        if start[axis] == end[axis]:
            along = start[1 - axis], end[1 - axis]
            rising = 1 if along[1] > along[0] else -1
            outward = rising if axis == 1 else -rising
            yield number, Side(start[axis], outward, min(along), max(along))


def slants(copper: Sequence[kdb.Polygon], widest: float) -> list[tuple[Box, float]]:
    """The box of each slanted edge with the width of its line or gap, the narrowest first."""
    region = kdb.Region(list(copper))
    found: list[tuple[kdb.Edge, float]] = [(edge, widest) for edge in region.edges().each()]
    for check in (region.width_check, region.space_check):
        for pair in check(round(widest / NM), False, kdb.Metrics.Projection, _PARALLEL).each():
            found += [(edge.dup(), pair.distance() * NM) for edge in (pair.first, pair.second)]
    boxes = ((edge.bbox(), width) for edge, width in found if edge.dx() and edge.dy())
    return sorted(
        ((Box(b.left * NM, b.bottom * NM, b.right * NM, b.top * NM), w) for b, w in boxes),
        key=lambda slant: (slant[1], slant[0]),
    )
