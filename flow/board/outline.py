"""Where a chain of parts lies on the smallest board that holds it."""

from collections.abc import Iterable, Sequence

from stripflow.board.process import Process
from stripflow.parts.fork import Fork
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
    (_, bottom, right, top), common = _needed(chain, process)
    if common:
        bottom, top = (bottom, common.y) if common.y > 0 else (common.y, top)
    return Pose(0.0, on_grid(-bottom)), (on_grid(right), on_grid(top - bottom))


def short_of_the_edge(chain: Sequence[Part], process: Process) -> float:
    """By how much a diplexer's common feed must grow for all other copper to keep its margin."""
    box, common = _needed(chain, process)
    return max((box.top if common.y > 0 else -box.bottom) - abs(common.y), 0.0) if common else 0.0


def _needed(chain: Sequence[Part], process: Process) -> tuple[Box, Pose | None]:
    """The board for all but a common port's feed, and where that feed ends."""
    copper, common = [], None
    for part, pose in walk(chain, Pose()):
        boxes = part.boxes() if isinstance(part, Fork) else boxes_with_arms(part)
        copper += [(pose.box(box), margin_of(part, process)) for box in boxes]
        if isinstance(part, Fork):
            common = end_of(part.feed.parts, pose.then(part.feed.start))
    return board_round(copper, end_of(chain, Pose()), process), common
