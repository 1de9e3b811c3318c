"""The tee at which a diplexer's common port joins."""

from dataclasses import dataclass

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Pose
from stripflow.parts.junction import Junction
from stripflow.parts.medium import Medium
from stripflow.parts.model import Chain
from stripflow.parts.part import Arm, stamped, walk


@dataclass(frozen=True)
class Fork(Junction):
    """Its one arm is the feed of port 1. The through path runs from port 2 to port 3."""

    @property
    def feed(self) -> Arm:
        return self.arms()[0]

    def outward(self, medium: Medium) -> tuple[Cascade, Cascade, Cascade]:
        """From its middle: to port 1, and to its two faces."""
        circuit = self.circuit(medium, [self.feed.parts])
        common, before, after = Cascade(), Cascade(), Cascade()
        common.series(circuit.stem)
        common.shunt(circuit.plate)
        common.series(circuit.shared + circuit.legs[0])
        before.series(circuit.faces[0])
        after.series(circuit.faces[1])
        return stamped(common, self.feed.parts, medium), before, after


def common_feed(chain: Chain, start: Pose) -> list[tuple[Pose, Chain]]:
    """Where the feed of a diplexer's port 1 leaves the path, and its parts. A two-port has none."""
    return [
        (pose.then(part.feed.start), part.feed.parts)
        for part, pose in walk(chain, start)
        if isinstance(part, Fork)
    ]
