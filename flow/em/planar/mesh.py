"""The unknown currents, and the sparse maps from them to what each cell holds.

An unknown is the current across the border of two cells. Where a cell borders on a via or on the
end of a lead, that current comes up a wall from the ground. Lengths are in substrate heights.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import klayout.db as kdb
import numpy as np
from scipy import sparse

from stripflow.em.planar.cells import Cell
from stripflow.em.planar.sheet import Sheet
from stripflow.em.planar.tiles import Tiles, shape_of
from stripflow.pdk.base.arrays import Indices, Real, Value

_WALL = 0.004  # Half a wall's thickness: under any size, and within the Gaussians' range.
# The mean currents alone leave a line's inductance short by a sixth of a cell's phase squared.
# With this weight on their change across each cell, the error is of the fourth order.
_SLOPE_WEIGHT = 6**-0.5
_PLAIN = Sheet(0.0, 0.0, 0.0)


class Bridge(NamedTuple):
    """Carries one even current across a chip's gap, and holds no charge."""

    outline: kdb.Polygon
    direction: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Mesh:
    charges: sparse.csr_array
    """Cells × unknowns: the current that each cell takes in."""
    currents: tuple[sparse.csr_array, ...]
    """The same for its moments in x and y, and then for their changes across it."""
    uprights: sparse.csr_array
    """Walls × unknowns."""
    drives: Real
    """Unknowns × ports: the leads and then the bridges."""
    for_charge: Tiles
    for_current: Tiles
    walls: Real
    areas: Real
    resistive: Real
    places: Real
    """Of each cell and then each wall: x and y of its centre, and its mean square radius."""

    @property
    def unknowns(self) -> int:
        return len(self.drives)

    @property
    def reach(self) -> float:
        """No two places are further apart, their radii included."""
        return float(
            np.sqrt(np.sum(np.ptp(self.places[:, :2], axis=0) ** 2) + 2 * self.places[:, 2].max())
        )


class _Borders(NamedTuple):
    """A positive current runs along `axis`, out of `behind` and into `ahead`."""

    behind: Indices
    ahead: Indices
    axis: Indices
    middle: Real
    length: Real


def mesh_of(
    cells: Sequence[Cell],
    bridges: Sequence[Bridge],
    feeds: Sequence[kdb.Box],
    holes: Sequence[kdb.Box],
    height: float,
    etch: float = 0.0,
) -> Mesh:
    """`feeds` lie just beyond the leads' ends. `height` is in nm, and `etch` widens each line."""
    copper, cells = len(cells), [*cells, *(Cell(b.outline, (_PLAIN,) * 4, 0.0) for b in bridges)]
    count = len(cells)
    borders = _borders([*(c.outline for c in cells), *map(kdb.Polygon, [*feeds, *holes])], height)
    borders = _Borders(*(each[np.minimum(*borders[:2]) < copper] for each in borders))
    shapes = [shape_of(cell.outline, height) for cell in cells]
    areas, centres, variances, skews = (
        np.array(each) for each in list(zip(*shapes, strict=True))[1:]
    )

    # Each border is an entry in the rows of the one or two cells that it touches.
    owner, outward = np.concatenate(borders[:2]), np.repeat([1.0, -1.0], len(borders.axis))
    column = np.tile(np.arange(len(borders.axis)), 2)
    owner, outward, column = (each[owner < count] for each in (owner, outward, column))
    axis, arm = borders.axis[column], borders.middle[column] - centres[owner]
    tied, drives = _tied(borders, bridges, copper, len(feeds))

    def spread(values: Value) -> sparse.csr_array:
        made = sparse.csr_array((values, (owner, column)), (count, len(borders.axis))) @ tied
        made.data[abs(made.data) < 1e-9] = 0
        made.eliminate_zeros()
        return made

    # A slanted edge turns an even current aside, which is no change in it.
    turned = np.sum(skews[owner] * arm, axis=1) / areas[owner]
    changes = [(axis == 0) - turned, (axis == 1) + turned]
    extents = _SLOPE_WEIGHT * np.sqrt(12 * variances[owner])
    currents = [spread(outward * arm[:, a]) for a in (0, 1)]
    currents += [spread(outward * changes[a] * extents[:, a]) for a in (0, 1)]

    rising = np.flatnonzero(np.maximum(*borders[:2]) >= count)
    signs = np.where(borders.behind[rising] >= count, 1.0, -1.0)
    walls = sparse.csr_array(
        (signs, (np.arange(len(rising)), rising)), (len(rising), tied.shape[0])
    )
    half = np.where(np.eye(2)[borders.axis[rising]], _WALL, borders.length[rising, None] / 2)
    middle = borders.middle[rising]

    # How much of each side, left, right, bottom and top, is not the copper's edge.
    joined = np.zeros((count, 4))
    is_copper = (np.maximum(*borders[:2]) < copper) | (np.maximum(*borders[:2]) >= count)
    np.add.at(joined, (owner, 2 * axis + (outward > 0)), (borders.length * is_copper)[column])
    joined[copper:] = np.inf
    sheets = np.array([cell.sheets for cell in cells])
    tiles = [shape.tiles for shape in shapes]
    return Mesh(
        charges=spread(-1.0 * outward),
        currents=tuple(currents),
        uprights=walls @ tied,
        drives=drives,
        for_charge=Tiles.grown(tiles, joined, sheets[..., 1] + etch / 2),
        for_current=Tiles.grown(tiles, joined, sheets[..., 0] + etch / 2),
        walls=np.hstack([middle - half, middle + half]),
        areas=areas,
        resistive=np.array([cell.resistive for cell in cells]),
        places=np.vstack(
            [
                np.column_stack([centres, variances.sum(axis=1)]),
                np.column_stack([middle, borders.length[rising] ** 2 / 12]),
            ]
        ),
    )


def _tied(
    borders: _Borders, bridges: Sequence[Bridge], copper: int, feeds: int
) -> tuple[sparse.csr_array, Real]:
    """Borders × unknowns, where all of a bridge's borders share one; and each port's drive."""
    other = np.maximum(borders.behind, borders.ahead) - copper
    is_own = (other < 0) | (other >= len(bridges))
    own = np.count_nonzero(is_own)
    unknown, weights = np.where(is_own, np.cumsum(is_own) - 1, own + other), is_own * 1.0
    drives = np.zeros((own + len(bridges), feeds + len(bridges)))
    for number, bridge in enumerate(bridges):
        along = np.array(bridge.direction)[borders.axis]
        for side in borders[:2]:
            lengths = borders.length * (side == copper + number) * abs(along)
            weights += along * lengths / lengths.sum()
        drives[own + number, feeds + number] = 1
    for number in range(feeds):
        for side, sign in ((borders.behind, 1), (borders.ahead, -1)):
            drives[unknown[side == copper + len(bridges) + number], number] = sign
    places = np.arange(len(unknown)), unknown
    return sparse.csr_array((weights, places), (len(unknown), len(drives))), drives


def _borders(outlines: Sequence[kdb.Polygon], height: float) -> _Borders:
    # By axis and place: the sides that face along it, and those that face against it.
    sides: dict[tuple[int, int], tuple[list[tuple[int, int, int]], ...]]
    sides = defaultdict(lambda: ([], []))
    for number, outline in enumerate(outlines):
        for edge in outline.each_edge():
            x1, y1, x2, y2 = edge.x1, edge.y1, edge.x2, edge.y2
            if x1 == x2:
                sides[0, x1][y2 > y1].append((min(y1, y2), max(y1, y2), number))
            elif y1 == y2:
                sides[1, y1][x2 < x1].append((min(x1, x2), max(x1, x2), number))
    rows = [
        (behind, ahead, axis, at, low, high)
        for (axis, at), facing in sides.items()
        for low, high, behind, ahead in _overlaps(*facing)
    ]
    behind, ahead, axis, at, low, high = np.array(rows).T
    middle = np.where(axis, [(low + high) / 2, at], [at, (low + high) / 2]).T
    return _Borders(behind, ahead, axis, middle / height, (high - low) / height)


def _overlaps(
    behind: list[tuple[int, int, int]], ahead: list[tuple[int, int, int]]
) -> Iterator[tuple[int, int, int, int]]:
    behind, ahead = sorted(behind), sorted(ahead)
    while behind and ahead:
        one, other = behind[-1], ahead[-1]
        low, high = max(one[0], other[0]), min(one[1], other[1])
        if low < high:
            yield low, high, one[2], other[2]
        (behind if one[0] > other[0] else ahead).pop()
