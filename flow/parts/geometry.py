"""Positions and rectangles on a board, in metres. Everything runs along x or y."""

from collections.abc import Iterable
from typing import NamedTuple

NOISE = 1e-8  # In metres: a few steps of the layout's grid.
_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def tidy(point: tuple[float, float]) -> tuple[float, float]:
    """To the nanometre, and with no negative zero."""
    return round(point[0], 9) + 0.0, round(point[1], 9) + 0.0


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def along(cls, start: float, end: float, width: float) -> "Box":
        """A strip on the x axis."""
        return cls(start, -width / 2, end, width / 2)

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        return cls(min(lefts), min(bottoms), max(rights), max(tops))


class Pose(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    heading: int = 0
    """Quarter turns to the left of the x axis."""

    def point(self, ahead: float, aside: float) -> tuple[float, float]:
        """On the board, of a point given from this pose; `aside` is to the left."""
        dx, dy = _DIRECTIONS[self.heading]
        return self.x + ahead * dx - aside * dy, self.y + ahead * dy + aside * dx

    def then(self, move: "Pose") -> "Pose":
        return Pose(*self.point(move.x, move.y), (self.heading + move.heading) % 4)

    def box(self, local: Box) -> Box:
        (x, y, heading), (left, bottom, right, top) = self, local
        if heading == 0:
            return Box(x + left, y + bottom, x + right, y + top)
        if heading == 1:
            return Box(x - top, y + left, x - bottom, y + right)
        if heading == 2:
            return Box(x - right, y - top, x - left, y - bottom)
        return Box(x + bottom, y - right, x + top, y - left)
