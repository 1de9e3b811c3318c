"""Long curved edges, as stairs of whole cells that act where the edge is drawn.

Left to itself, the solver takes a cell's side for metal if its middle is covered. Along a slant
that leaves a comb, which holds charge too far out and carries current too far in.
"""

from collections.abc import Iterator
from itertools import groupby

import klayout.db as kdb
import numpy as np

from stripflow.draw.artwork import NM
from stripflow.em.openems.axis import Axis
from stripflow.em.openems.rims import reach
from stripflow.pdk.base.arrays import Real

# Of a cell. The stairs reach past their grid lines by this much, so that those are covered.
_OVERLAP = 0.02


def with_stairs(
    snapped: kdb.Polygon, drawn: kdb.Polygon, axes: tuple[Axis, Axis], depth: float, least: float
) -> list[kdb.Polygon]:
    """`snapped`, with stairs along each curve of `drawn` that is `least` long."""
    region, edges = kdb.Region(snapped), kdb.Edges(list(long_curves(drawn, least)))
    if edges.is_empty():
        return [snapped]
    xs, ys, box = axes[0].lines / NM, axes[1].lines / NM, edges.bbox()
    near = kdb.Region()
    for left, right in _cells(xs, box.left, box.right):
        near.insert(
            [
                kdb.Polygon(kdb.Box(left, low, right, high))
                for low, high in _cells(ys, box.bottom, box.top)
            ]
        )
    near.merged_semantics = False
    crossed = [cell.bbox() for cell in near.interacting(edges).each()]
    kept = kdb.Region()
    for cell in crossed:
        x, y = (round(reach(size, depth / NM)) for size in (cell.width(), cell.height()))
        probes = (cell.center() + kdb.Vector(*way) for way in ((x, 0), (-x, 0), (0, y), (0, -y)))
        if all(map(drawn.inside, probes)):
            kept.insert(cell)
    overlap = round(_OVERLAP * min(np.diff(xs).min(), np.diff(ys).min()))
    emptied = (kdb.Region([kdb.Polygon(cell) for cell in crossed]) - kept).merged()
    whole = (region + kept - emptied).merged()
    whole += whole.sized(overlap) & emptied.sized(overlap)
    return [piece.dup() for piece in whole.merged().each()]


def _cells(lines: Real, low: float, high: float) -> list[tuple[int, int]]:
    spans = np.rint([lines[:-1], lines[1:]]).astype(int).T.tolist()
    return [(start, end) for start, end in spans if end >= low and start <= high]


def long_curves(polygon: kdb.Polygon, least: float) -> Iterator[kdb.Edge]:
    """With the slanted edges that lead to them. A mitre or a taper has no copper to spare."""
    edges = [edge.dup() for edge in polygon.each_edge(0)]
    # An outline may start in the middle of a run.
    start = next((n for n, edge in enumerate(edges) if not (edge.dx() and edge.dy())), 0)
    for is_slanted, group in groupby(
        edges[start:] + edges[:start], lambda e: bool(e.dx() and e.dy())
    ):
        run = list(group)
        if is_slanted and len(run) > 2 and sum(edge.length() for edge in run) >= least / NM:
            yield from run
