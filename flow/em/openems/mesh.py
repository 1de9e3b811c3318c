"""A structure on its grid."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import klayout.db as kdb
import numpy as np

from stripflow.draw.artwork import NM
from stripflow.em.openems.axis import Axis, Edge, graded
from stripflow.em.openems.contours import Point, Side, rings, sides, slants
from stripflow.em.openems.dielectric import mask_on_side
from stripflow.em.openems.posts import Post, post_for
from stripflow.em.openems.rims import Rim, edge_cell
from stripflow.em.openems.stairs import long_curves, with_stairs
from stripflow.em.openems.structure import Structure
from stripflow.em.problem import MeshName
from stripflow.parts.geometry import Box
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.models.microstrip import LIGHT_SPEED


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


# Judgements of time against error; benchmarks/bench_em.py measures both.
_FINENESS: dict[MeshName, _Fineness] = {
    "quick": _Fineness(2, 1.5, 16, 3, 1.7, 15),
    "fine": _Fineness(4, 2.6, 24, 5, 1.3, 20),
}
# An edge shorter than this share of its cell is a detail that no grid this coarse can show.
_SHORTEST_EDGE = 0.5
# No cell is asked to be smaller than the usual one over this.
_FINEST = 4
# In substrate heights: a shorter curve is a detail, such as a via's pad.
_LONG_CURVE = 8


@dataclass(frozen=True, eq=False)
class Mesh:
    axes: tuple[Axis, Axis]
    z: Real
    depth: float
    """Of the cells on each side of the copper."""
    copper: tuple[tuple[Point, ...], ...]
    rims: tuple[Rim, ...]
    posts: tuple[Post, ...]
    worst_offset: float
    """How far the edge that fits the grid worst acts from where it is drawn."""

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.axes[0].lines), len(self.axes[1].lines), len(self.z)

    @property
    def time_step(self) -> float:
        """Courant's limit in air. The solver finds its own step, which lies near it."""
        lines = (self.axes[0].lines, self.axes[1].lines, self.z)
        return 1 / (LIGHT_SPEED * math.sqrt(sum(np.diff(each).min() ** -2 for each in lines)))


def mesh(structure: Structure, top_frequency: float, name: MeshName) -> Mesh:
    fineness, height = _FINENESS[name], float(structure.substrate.height)
    if any(list(long_curves(each, _LONG_CURVE * height)) for each in structure.major):
        # No rim mends the stairs of a curve, so on the quick mesh they would be per cents off.
        fine = _FINENESS["fine"]
        fineness = fine._replace(
            per_wavelength=fineness.per_wavelength, walls=fineness.walls, growth=fineness.growth
        )
    in_air = LIGHT_SPEED / top_frequency / fineness.per_wavelength
    largest = in_air / math.sqrt(structure.substrate.er)
    cell = height / fineness.per_height
    # On a thick laminate a junction is not small against the wavelength.
    cell = min(cell, max(largest / 2.5, cell / 1.5), largest)
    edges = [_edges(structure, axis, cell, fineness) for axis in (0, 1)]
    box, room = structure.copper_box, fineness.walls * height
    x, y = (
        Axis(
            edges[n],
            _planes(structure, n, cell, fineness),
            _strips(structure, n, cell),
            largest,
            fineness.growth,
        )
        for n in (0, 1)
    )
    for n, axis in enumerate((x, y)):
        axis.extend(box[n] - room, box[n + 2] + room, in_air, fineness.growth)
    finest = min([height / fineness.layers, largest, *(e.cell for each in edges for e in each)])
    usual = min(height / fineness.layers, largest)
    below = graded(
        0, height, usual, finest, usual if finest == usual else 1.5 * usual, fineness.growth
    )
    # Equal cells on both sides of the sheet, so that the air and the laminate err alike.
    depth = float(height - below[-2])
    above = graded(height + depth, height + room, 1.2 * depth, in_air, in_air, fineness.growth)
    rims = list(_rims(structure, (x, y), depth))
    copper = [
        piece
        for drawn in structure.copper
        for piece in with_stairs(
            _snapped(drawn, (x, y)), drawn, (x, y), depth, _LONG_CURVE * height
        )
    ]
    return Mesh(
        (x, y),
        np.concatenate([below, above]),
        depth,
        tuple(tuple(rings(polygon.resolved_holes())[0]) for polygon in copper),
        tuple(rim for rim, _ in rims if (rim.factor, rim.electric) != (1, 1)),
        tuple(post_for(post, (x, y)) for post in structure.posts),
        max((offset for _, offset in rims), default=0.0),
    )


def _edges(structure: Structure, axis: int, cell: float, fineness: _Fineness) -> list[Edge]:
    """An edge weighs more the longer it is, and the narrower its line or gap."""
    height = float(structure.substrate.height)
    weights: dict[tuple[float, int], float] = defaultdict(float)
    cells: dict[tuple[float, int], float] = defaultdict(lambda: cell)
    for own in _side_groups(structure, axis):
        for side in own:
            width = min((abs(other.at - side.at) for other in side.facing(own)), default=math.inf)
            if side.high - side.low >= _SHORTEST_EDGE * min(cell, width):
                key = side.at, side.outward
                weights[key] += (side.high - side.low) / (min(width, 10 * height) + height)
                cells[key] = min(cells[key], max(width / fineness.per_width, cell / _FINEST))
    # A large cell beside a narrow line's small ones would lose that line's inductance.
    rate = fineness.growth - 1
    return [
        Edge(at, outward, min(c + rate * abs(at - x) for (x, _), c in cells.items()), weight)
        for (at, outward), weight in weights.items()
    ]


def _side_groups(structure: Structure, axis: int) -> Iterator[list[Side]]:
    """Those of the sheet, then those of each post."""
    yield [
        side
        for polygon in structure.major
        for ring in rings(polygon)
        for _, side in sides(ring, axis)
    ]
    for left, bottom, right, top in structure.posts:
        if structure.matters((left, bottom)):
            ring = [(left, bottom), (left, top), (right, top), (right, bottom)]
            yield [side for _, side in sides(ring, axis)]


def _strips(structure: Structure, axis: int, cell: float) -> Iterator[tuple[float, float]]:
    sheet = next(_side_groups(structure, axis))
    for side in (each for each in sheet if each.outward < 0):
        far = min((each.at for each in side.facing(sheet) if each.at > side.at), default=math.inf)
        if far - side.at < min(cell, side.high - side.low):
            yield side.at, far


def _planes(structure: Structure, axis: int, cell: float, fineness: _Fineness) -> Iterator[Edge]:
    """At the ports, and along slanted edges, which become stairs."""
    for port in structure.ports:
        if port.angle // 90 % 2 == axis:
            yield Edge(port[axis], 0, 1.5 * cell, 0)
    for slant, width in slants(structure.major, 2 * fineness.per_width * cell):
        along, across = (slant[n + 2] - slant[n] for n in (axis, 1 - axis))
        stair = min(max(width / (2 * fineness.per_width), cell / _FINEST), cell)
        step = stair * min(max(along / across, 1), _FINEST)
        for number in range(math.ceil(slant[axis] / step), math.floor(slant[axis + 2] / step) + 1):
            yield Edge(number * step, 0, step, 0)


def _snapped(polygon: kdb.Polygon, axes: tuple[Axis, Axis]) -> kdb.Polygon:
    """The solver takes a cell's side for metal if its middle is covered."""
    snapped = []
    for ring in rings(polygon):
        moved = [list(corner) for corner in ring]
        for axis, grid in enumerate(axes):
            for number, side in sides(ring, axis):
                inner, outer = grid.cell_at(side.at, side.outward)
                share = min(max((side.at - inner) / (outer - inner), 0.05), 0.45)
                at = inner + share * (outer - inner)
                moved[number][axis] = moved[(number + 1) % len(moved)][axis] = at
        snapped.append([kdb.Point(round(x / NM), round(y / NM)) for x, y in moved])
    whole = kdb.Polygon(snapped[0])
    for hole in snapped[1:]:
        whole.insert_hole(hole)
    return whole


def _rims(
    structure: Structure, axes: tuple[Axis, Axis], depth: float
) -> Iterator[tuple[Rim, float]]:
    """Each with how far its edge still acts from where it is drawn."""
    coated = mask_on_side(structure.substrate)
    for axis, grid in enumerate(axes):
        for side in next(_side_groups(structure, axis)):
            if side.high - side.low < _SHORTEST_EDGE * depth:
                continue
            inner, outer, factor, acting = edge_cell(grid, side.at, side.outward, depth)
            low, high = sorted((inner, outer))
            spans = (side.low, low, side.high, high) if axis else (low, side.low, high, side.high)
            electric = edge_cell(grid, side.at, side.outward, depth, coated).factor
            yield Rim(axis, Box(*spans), factor, electric), abs(acting - side.at)
