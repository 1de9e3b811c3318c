"""A structure on its grid."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import klayout.db as kdb
import numpy as np

from stripflow.board.geometry import Box
from stripflow.draw.artwork import NM
from stripflow.em.axis import Axis, Edge, graded
from stripflow.em.structure import Structure
from stripflow.pdk.arrays import Real
from stripflow.pdk.microstrip import LIGHT_SPEED

MeshName = Literal["quick", "fine"]
Point = tuple[float, float]


class _Fineness(NamedTuple):
    per_height: float
    """Cells at a copper edge."""
    per_width: float
    """Cells across a narrow line or gap, at the least."""
    per_wavelength: float
    """In the dielectric, at the top of the sweep."""
    layers: int
    growth: float
    """From one cell to the next."""
    walls: float
    """In substrate heights, from the copper to the absorbing walls."""


_FINENESS: dict[MeshName, _Fineness] = {
    "quick": _Fineness(2, 1.5, 16, 3, 1.7, 15),
    "fine": _Fineness(4, 2.6, 24, 5, 1.4, 20),
}
# An edge shorter than this share of its cell is a detail that no grid this coarse can show.
_SHORTEST_EDGE = 0.5


class _Side(NamedTuple):
    """A straight piece of outline across one axis."""

    at: float
    outward: int
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Mesh:
    axes: tuple[Axis, Axis]
    z: Real
    copper: tuple[tuple[Point, ...], ...]
    posts: tuple[Box, ...]
    worst_offset: float
    """How far the edge that fits the grid worst acts from where it is drawn."""

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.axes[0].lines), len(self.axes[1].lines), len(self.z)

    @property
    def time_step(self) -> float:
        """Courant's limit, which the solver's own step does not fall below."""
        lines = (self.axes[0].lines, self.axes[1].lines, self.z)
        return 1 / (LIGHT_SPEED * math.sqrt(sum(np.diff(each).min() ** -2 for each in lines)))


def mesh(structure: Structure, top_frequency: float, name: MeshName) -> Mesh:
    fineness, height = _FINENESS[name], float(structure.substrate.height)
    in_air = LIGHT_SPEED / top_frequency / fineness.per_wavelength
    largest = in_air / math.sqrt(structure.substrate.er)
    cell = min(height / fineness.per_height, largest)
    edges = [_edges(structure, axis, cell, fineness) for axis in (0, 1)]
    box, room = structure.copper_box, fineness.walls * height
    x, y = (Axis(edges[n], _planes(structure, n, cell), largest, fineness.growth) for n in (0, 1))
    for n, axis in enumerate((x, y)):
        axis.extend(box[n] - room, box[n + 2] + room, in_air, fineness.growth)
    finest = min([height / fineness.layers, largest, *(e.cell for each in edges for e in each)])
    usual = min(height / fineness.layers, largest)
    below = graded(
        0, height, usual, finest, usual if finest == usual else 1.5 * usual, fineness.growth
    )
    above = graded(height, height + room, height - below[-2], in_air, in_air, fineness.growth)
    offsets = (
        abs(axis.acting(edge.at, edge.outward) - edge.at)
        for axis, own in zip((x, y), edges, strict=True)
        for edge in own
    )
    return Mesh(
        (x, y),
        np.concatenate([below, above[1:]]),
        tuple(_snapped(_corners(polygon), x, y) for polygon in structure.copper),
        tuple(_post(post, x, y) for post in structure.posts),
        max(offsets, default=0.0),
    )


def _corners(polygon: kdb.Polygon) -> list[Point]:
    """Clockwise."""
    return [(point.x * NM, point.y * NM) for point in polygon.each_point_hull()]


def _sides(corners: list[Point], axis: int) -> Iterator[tuple[int, _Side]]:
    """With the number of the corner at which each starts."""
    for number, (start, end) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        if start[axis] == end[axis]:
            along = start[1 - axis], end[1 - axis]
            outward = 1 if (along[1] > along[0]) == bool(axis) else -1
            yield number, _Side(start[axis], outward, min(along), max(along))


def _edges(structure: Structure, axis: int, cell: float, fineness: _Fineness) -> list[Edge]:
    """An edge weighs more the longer it is, and the narrower its line or gap."""
    sheets = [_corners(each) for each in structure.copper if structure.matters(_corners(each)[0])]
    posts = [
        [(left, bottom), (left, top), (right, top), (right, bottom)]
        for left, bottom, right, top in structure.posts
        if structure.matters((left, bottom))
    ]
    height = float(structure.substrate.height)
    sides = [[side for _, side in _sides(corners, axis)] for corners in sheets + posts]
    in_sheet = [side for own in sides[: len(sheets)] for side in own]
    weights: dict[tuple[float, int], float] = defaultdict(float)
    cells: dict[tuple[float, int], float] = defaultdict(lambda: cell)
    for number, own in enumerate(sides):
        for side in own:
            facing = [
                abs(other.at - side.at)
                for other in (in_sheet if number < len(sheets) else own)
                if other.outward != side.outward and other.low < side.high and side.low < other.high
            ]
            width, key = min(facing, default=math.inf), (side.at, side.outward)
            if side.high - side.low >= _SHORTEST_EDGE * min(cell, width):
                weights[key] += (side.high - side.low) / (min(width, 10 * height) + height)
                cells[key] = min(cells[key], max(width / fineness.per_width, cell / 4))
    return [Edge(*key, cells[key], weight) for key, weight in weights.items()]


def _planes(structure: Structure, axis: int, cell: float) -> Iterator[Edge]:
    for port in structure.ports:
        if port.angle // 90 % 2 == axis:
            yield Edge(port[axis], 0, 1.5 * cell, 0)


def _snapped(corners: list[Point], x: Axis, y: Axis) -> tuple[Point, ...]:
    moved = [list(corner) for corner in corners]
    for axis, grid in enumerate((x, y)):
        for number, side in _sides(corners, axis):
            acting = grid.acting(side.at, side.outward)
            moved[number][axis] = moved[(number + 1) % len(moved)][axis] = acting
    return tuple((a, b) for a, b in moved)


def _post(post: Box, x: Axis, y: Axis) -> Box:
    """It holds one grid line each way at the least."""
    sides = []
    for axis, grid in enumerate((x, y)):
        middle = float(grid.lines[grid.nearest((post[axis] + post[axis + 2]) / 2)])
        sides.append(
            (min(grid.acting(post[axis], -1), middle), max(grid.acting(post[axis + 2], 1), middle))
        )
    (left, right), (bottom, top) = sides
    return Box(left, bottom, right, top)
