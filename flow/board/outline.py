"""Where a chain of parts lies on the smallest board that holds it."""

from collections.abc import Sequence

from stripflow.board.process import Process
from stripflow.parts.geometry import Box, Pose, on_grid
from stripflow.parts.part import Launch, Part, walk

# Beside a connector's ground pads, which need no more than a place to solder.
_LAUNCH_MARGIN = 1.5e-3


def margin_of(part: Part, process: Process) -> float:
    """From a part's copper to the edges of the board that have no port."""
    if isinstance(part, Launch):
        return max(_LAUNCH_MARGIN, 2 * process.rules.copper_to_edge)
    return process.edge_margin


def outline(chain: Sequence[Part], process: Process) -> tuple[Pose, tuple[float, float]]:
    """Port 1's pose, on the left edge, and the board's size; its lower left is the origin."""
    poses = list(walk(chain, Pose()))
    covered = Box.around(
        Box(box.left, box.bottom - margin, box.right + margin, box.top + margin)
        for part, pose in poses
        for margin in [margin_of(part, process)]
        for box in map(pose.box, part.boxes())
    )
    end = poses[-1][1].then(chain[-1].end)
    right = end.x if end.heading == 0 else covered.right
    return Pose(0.0, on_grid(-covered.bottom)), (
        on_grid(right),
        on_grid(covered.top - covered.bottom),
    )
