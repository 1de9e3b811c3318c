"""The nets that the network calls for, as named points in the copper."""

from collections.abc import Iterator, Sequence
from itertools import count

from stripflow.board.board import Board
from stripflow.parts.geometry import Pose
from stripflow.parts.part import Part, walk
from stripflow.pdk.layers import GROUND_NET

NetPoint = tuple[str, tuple[float, float]]


def net_points(board: Board) -> list[NetPoint]:
    """In every conductor of every part."""
    names = (f"N{number}" for number in count(1))
    return list(dict.fromkeys(_along(board.chain, board.parts[0][1], next(names), names)))


def _along(
    parts: Sequence[Part], start: Pose, net: str, names: Iterator[str]
) -> Iterator[NetPoint]:
    """A shorted stub keeps its line's net; only copper behind a gap is named ground."""
    gaps_left = sum(len(part.conductors()) - 1 for part in parts)
    for part, pose in walk(parts, start):
        nets = [net]
        for _ in part.conductors()[1:]:
            gaps_left -= 1
            nets.append(GROUND_NET if parts[-1].is_grounded and not gaps_left else next(names))
        for arm in part.arms():
            yield from _along(arm.parts, pose.then(arm.start), nets[arm.conductor], names)
        for own, conductor in zip(nets, part.conductors(), strict=True):
            yield from ((own, pose.point(*point)) for point in conductor)
        net = nets[part.exit]
