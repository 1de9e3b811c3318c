"""A cell as a few upright rectangles, for the integrals alone. Lengths are in substrate heights."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import klayout.db as kdb
import numpy as np
from scipy import sparse

from stripflow.em.planar import static
from stripflow.pdk.base.arrays import Real

_FEWEST_SLABS, _MOST_SLABS = 4, 12  # Of a cell with a slanted edge.
_LEAST_LEFT = 0.2  # Of a cell that the etch narrows.


class Shape(NamedTuple):
    tiles: Real
    """Rows of left, bottom, right and top."""
    area: float
    centre: Real
    variances: Real
    skew: Real
    """The sum over its edges of the outward normal times its x part squared; zero for a box."""
    bevels: Real
    """`facing` summed over its slanted edges."""


def shape_of(outline: kdb.Polygon, height: float) -> Shape:
    """`height` is in nm, as the outline is."""
    skew, bevels = np.zeros(2), np.zeros(5)
    if outline.is_box():
        tiles = _corners(outline.bbox())[None] / height
    else:
        tiles = np.array(_slabs(outline)) / height
        for edge in outline.each_edge():
            normal = np.array([-edge.dy(), edge.dx()]) / height
            skew += normal * edge.dy() ** 2 / edge.sq_length()
            bevels += facing(normal) if normal.all() else 0
    sizes, middles = tiles[:, 2:] - tiles[:, :2], (tiles[:, 2:] + tiles[:, :2]) / 2
    areas = sizes[:, 0] * sizes[:, 1]
    area = areas.sum()
    centre = areas @ middles / area
    variances = areas @ (sizes**2 / 12 + (middles - centre) ** 2) / area
    return Shape(tiles, area, centre, variances, skew, bevels)


def facing(normals: Real) -> Real:
    """Edges' lengths as seen from the left, the right, below and above, and then in full.

    Each edge is given by its outward normal, as long as the edge is.
    """
    x, y = normals.T
    return np.maximum([-x, x, -y, y, np.hypot(x, y)], 0).T


def _slabs(outline: kdb.Polygon) -> list[Real]:
    """Each has the area of the copper in it, and they follow one another along the longer side."""
    box, whole = _corners(outline.bbox()), kdb.Region(outline)
    along = int(box[3] - box[1] > box[2] - box[0])
    # They crowd where the outline leaves the box.
    cut = _corners((kdb.Region(outline.bbox()) - whole).bbox())
    # A thin diagonal needs so many that each overlaps the next.
    count = np.clip(round(2 * outline.bbox().area() / outline.area()), _FEWEST_SLABS, _MOST_SLABS)
    lines = np.rint(np.linspace(cut[along], cut[along + 2], count + 1))
    lines = np.unique([box[along], *lines, box[along + 2]])
    tiles = []
    for ends in pairwise(lines):
        box[along::2] = ends
        for piece in (whole & kdb.Region(kdb.Box(*map(int, box)))).each():
            tile = _corners(piece.bbox())
            low, high = tile[1 - along :: 2]
            width = piece.area() / (tile[along + 2] - tile[along])
            # It keeps to the side that the copper is on.
            lower = kdb.Box(*map(int, np.where(np.arange(4) == 3 - along, (low + high) / 2, tile)))
            is_low = 2 * (kdb.Region(piece) & kdb.Region(lower)).area() > piece.area()
            tile[1 - along :: 2] = (low, low + width) if is_low else (high - width, high)
            tiles += [tile] if width else []
    return tiles


def _corners(box: kdb.Box) -> Real:
    return np.array([box.left, box.bottom, box.right, box.top], float)


class Tiles(NamedTuple):
    boxes: Real
    shares: sparse.csr_array
    """Cells × tiles: how each cell's area is shared out."""

    @classmethod
    def grown(cls, shapes: Sequence[Shape], free: Real, offsets: Real, spills: Real) -> "Tiles":
        """Each side of a cell's box moves out by its offset, for the length of it that is `free`.

        `spills` are the areas that its slanted edges add toward each side.
        """
        counts = [len(each.tiles) for each in shapes]
        owner = np.repeat(np.arange(len(shapes)), counts)
        boxes, firsts = np.vstack([each.tiles for each in shapes]), np.cumsum([0, *counts[:-1]])
        low = np.minimum.reduceat(boxes[:, :2], firsts)
        size = np.maximum.reduceat(boxes[:, 2:], firsts) - low
        moves = offsets * np.clip(free / size[:, ::-1].repeat(2, axis=1), 0, 1)
        moves = np.maximum(moves, (_LEAST_LEFT - 1) / 2 * size.repeat(2, axis=1))
        stretch = 1 + (moves[:, ::2] + moves[:, 1::2]) / size
        low, stretch, before = (np.tile(each[owner], 2) for each in (low, stretch, moves[:, ::2]))
        boxes = low - before + (boxes - low) * stretch
        # Slabs grow at their ends, across the cell's longer side.
        across = np.eye(2)[(size[:, 0] >= size[:, 1]) * 1].repeat(2, axis=1)
        toward = abs(spills) * across + 1e-30 * across
        ends = toward * (spills.sum(axis=1) / toward.sum(axis=1) / size.max(axis=1))[:, None]
        least = (_LEAST_LEFT - 1) / 2 * np.tile(boxes[:, 2:] - boxes[:, :2], 2)
        boxes += np.maximum(ends[owner][:, [0, 2, 1, 3]], least) * [-1, -1, 1, 1]
        # Rounded, so that tiles still share their ends.
        boxes = np.round(boxes, 9)
        areas = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1)
        shares = areas / np.bincount(owner, areas)[owner]
        return cls(boxes, sparse.csr_array((shares, (owner, np.arange(len(owner))))))

    def mean_between(self, weights: Real) -> list[Real]:
        """Cells × cells, for each kernel."""
        means = np.moveaxis(static.mean_between(self.boxes, weights), 2, 0)
        return [np.asarray(self.shares @ (self.shares @ each).T) for each in means]
