"""Makes a sheet's edge act between two grid lines, as conformal FDTD does (Dey and Mittra 1997).

The cell just off the copper has its crosswise permittivity multiplied by a factor, and its upright
permeability divided by it. That adds a sliver of line, at the line's own speed. The two closed
forms here follow a finite-difference solution of a wide strip within 2 % of a cell.
"""

import math
from typing import NamedTuple

from stripflow.em.openems.axis import Axis
from stripflow.parts.geometry import Box

# A uniform grid gives 0.25; cells that grow away from the edge add the rest.
_REACH = 0.29
# Beyond these the time step would shrink.
_LEAST_FACTOR, _MOST_FACTOR = 0.35, 12.0


class Rim(NamedTuple):
    """The row of cells along one edge."""

    axis: int
    """Across the edge."""
    box: Box
    factor: float
    electric: float
    """The factor on the permittivity, which is the larger where solder mask coats the edge."""


class EdgeCell(NamedTuple):
    inner: float
    """The last grid line on the copper."""
    outer: float
    factor: float
    acting: float
    """Where the edge then acts."""


def reach(cell: float, depth: float) -> float:
    """How far a sheet acts past its last grid line, into a cell of this size and height."""
    return _REACH * math.hypot(cell, depth)


def edge_cell(axis: Axis, at: float, outward: int, depth: float, further: float = 0.0) -> EdgeCell:
    """`depth` is the height of the cells at the sheet. The edge is to act `further` out."""
    inner, outer = axis.cell_at(at, outward)
    cell = abs(outer - inner)
    diagonal = math.hypot(cell, depth)
    past, halfway = reach(cell, depth), (cell + diagonal) / depth
    # With a factor without end, the edge would reach on from the next line.
    beyond = abs(axis.cell_at(outer, outward)[1] - outer)
    way = cell + reach(beyond, depth) - past
    wanted = min((abs(at - inner) + further - past) / way, 0.99)
    factor = round(min(max(1 + halfway * wanted / (1 - wanted), _LEAST_FACTOR), _MOST_FACTOR), 2)
    moved = way * (factor - 1) / (factor - 1 + halfway)
    return EdgeCell(inner, outer, factor, inner + outward * (past + moved))
