"""The nets that the network calls for, as named points in the copper."""

from collections.abc import Iterator, Sequence
from itertools import count

from stripflow.board.board import Board
from stripflow.parts.branches import Short
from stripflow.parts.geometry import Pose
from stripflow.parts.mount import Mount
from stripflow.parts.part import Part, walk
from stripflow.pdk.layers import GROUND_NET

NetPoint = tuple[str, tuple[float, float]]


def net_points(board: Board) -> list[NetPoint]:
    """At both ends of every part and on every pad. Only a surface-mount part parts two nets."""
    names = (f"N{number}" for number in count(1))
    return list(dict.fromkeys(_along(board.chain, board.parts[0][1], next(names), names)))


def _along(
    parts: Sequence[Part], start: Pose, net: str, names: Iterator[str]
) -> Iterator[NetPoint]:
    mounts = [part for part in parts if isinstance(part, Mount)]
    for part, pose in walk(parts, start):
        yield net, pose.point(0, 0)
        for arm in part.arms():
            yield from _along(arm.parts, pose.then(arm.start), net, names)
        if isinstance(part, Mount):
            yield from ((net, pad) for pad in _pads(part, pose, -1))
            grounded = isinstance(parts[-1], Short) and part is mounts[-1]
            net = GROUND_NET if grounded else next(names)
            yield from ((net, pad) for pad in _pads(part, pose, 1))
        yield net, pose.then(part.end).point(0, 0)


def _pads(mount: Mount, pose: Pose, way: int) -> list[tuple[float, float]]:
    return [
        pose.point(mount.middle + way * chip.land.pitch / 2, aside)
        for chip, aside in zip(mount.chips, mount.offsets(), strict=True)
    ]
