"""A via on the grid: a post on grid lines, in a sleeve that gives it the via's own inductance."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from stripflow.em.openems.axis import Axis
from stripflow.parts.geometry import Box

# In cells: far enough to hold the magnetic field next to the post, and no other.
_SLEEVE = 0.6
# The radius of the wire that acts like a square post, in sides; and like one grid line, in cells.
_SQUARE, _LINE = 0.59, 0.2
# Below this the time step would shrink.
_LEAST_FACTOR = 0.5


class Post(NamedTuple):
    metal: Box
    sleeve: Box
    factor: float
    """On the sleeve's permeability round the post."""


def post_for(via: Box, axes: tuple[Axis, Axis]) -> Post:
    """Of the posts on the lines next to the via's sides, the one that needs the least mending."""
    spans = (
        [(a, b) for a, b in product(axis.cell_at(low, -1), axis.cell_at(high, 1)) if a <= b]
        for axis, low, high in ((axes[0], via.left, via.right), (axes[1], via.bottom, via.top))
    )
    posts = (_sleeved(Box(x[0], y[0], x[1], y[1]), via, axes) for x, y in product(*spans))
    side = via.right - via.left

    def misfit(post: Post) -> float:
        """No sleeve makes up for a post that stands off centre."""
        offsets = np.subtract(post.metal, via) / side
        off_centre = abs(offsets[:2] + offsets[2:]).sum()
        return float(abs(math.log(post.factor)) + abs(offsets).sum() + 2 * off_centre)

    return min(posts, key=misfit)


def _sleeved(metal: Box, via: Box, axes: tuple[Axis, Axis]) -> Post:
    cells = np.array(
        [np.diff(axes[n % 2].cell_at(side, 1 if n > 1 else -1))[0] for n, side in enumerate(metal)]
    )
    sizes, steps = np.subtract(metal[2:], metal[:2]), (cells[2:] - cells[:2]) / 2
    side, cell = sizes.mean(), steps.mean()
    # The power follows the lattice's Green function, for posts of one to nine lines.
    radius = _SQUARE * side + _LINE * cell / (1 + side / cell) ** 0.7
    wanted = _SQUARE * np.subtract(via[2:], via[:2]).mean()
    squares = (np.tile((sizes + steps)[::-1], 2) / abs(cells)).sum()
    factor = 1 + squares / (2 * math.pi) * math.log(radius / wanted)
    sleeve = Box(*map(float, metal + _SLEEVE * cells))
    return Post(metal, sleeve, round(max(float(factor), _LEAST_FACTOR), 2))
