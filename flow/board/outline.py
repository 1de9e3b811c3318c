"""Where a chain of parts lies on the smallest board that holds it."""

import math
from collections.abc import Iterable, Sequence
from itertools import product

from stripflow.board.process import Process
from stripflow.parts.fork import Fork, common_feed
from stripflow.parts.geometry import Box, Pose
from stripflow.parts.part import Part, boxes_with_arms, end_of, walk
from stripflow.pdk.base.grid import on_grid


def margin_of(part: Part, process: Process) -> float:
    """From a part's copper to the edges of the board that have no port."""
    return part.edge_margin(process.rules) or process.edge_margin


def board_round(copper: Iterable[tuple[Box, float]], end: Pose, process: Process) -> Box:
    """The smallest board that keeps each box's margin.

    The path starts on the left edge, at x = 0, and has its `end` on the left or the right one.
    """
    screws = process.screw_margin
    covered = Box.around(
        Box(
            0.0, box.bottom - max(margin, screws), box.right + margin, box.top + max(margin, screws)
        )
        for box, margin in copper
    )
    return covered._replace(right=end.x) if end.heading == 0 else covered


def outline(chain: Sequence[Part], process: Process) -> tuple[Pose, tuple[float, float]]:
    """Where the path starts on the left edge, and the size; the lower left is the origin."""
    _, bottom, right, top = board_round(_copper(chain, process), end_of(chain, Pose()), process)
    for start, feed in common_feed(chain, Pose()):
        edge = end_of(feed, start).y
        bottom, top = (bottom, edge) if edge > 0 else (edge, top)
    return Pose(0.0, on_grid(-bottom)), (on_grid(right), on_grid(top - bottom))


def short_of_the_edge(chain: Sequence[Part], process: Process) -> float:
    """By how much a diplexer's common feed must grow.

    All other copper then keeps its margin from the edge, and its distance from the connector.
    """
    lacks, copper = [0.0], _copper(chain, process)
    board = board_round(copper, end_of(chain, Pose()), process)
    for start, feed in common_feed(chain, Pose()):
        side, apart = math.copysign(1, start.y), process.neighbour_spacing
        lacks.append(_reach(board, side) - abs(end_of(feed, start).y))
        wider = [
            pose.box(box)
            for part, pose in walk(feed, start)
            for box in part.boxes()
            if box.top > max(part.widths) / 2
        ]
        lacks += [
            _reach(box, side) + apart + _reach(pads, -side)
            for (box, _), pads in product(copper, wider)
            if pads.left - apart < box.right and box.left < pads.right + apart
        ]
    return max(lacks)


def _reach(box: Box, side: float) -> float:
    """Upward for side 1, and downward for -1."""
    return box.top if side > 0 else -box.bottom


def _copper(chain: Sequence[Part], process: Process) -> list[tuple[Box, float]]:
    """With its margins; all but a common port's feed."""
    return [
        (pose.box(box), margin_of(part, process))
        for part, pose in walk(chain, Pose())
        for box in (part.boxes() if isinstance(part, Fork) else boxes_with_arms(part))
    ]
