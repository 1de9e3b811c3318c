"""The tee at which a diplexer's common port joins, and the model of a board that may have one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stripflow.network.cascade import Cascade
from stripflow.network.star import Multiport, Star
from stripflow.parts.geometry import Pose
from stripflow.parts.junction import Junction
from stripflow.parts.medium import Errors, Medium
from stripflow.parts.model import Chain, model, model_variants
from stripflow.parts.part import Arm, stamped, walk
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.library.laminates import Substrate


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


def board_model(
    chain: Chain, substrate: Substrate, frequency: Real, errors: Errors | None = None
) -> Multiport:
    """As `model`, for two ports or three."""
    if not (pieces := _round_the_fork(chain)):
        return model(chain, substrate, frequency, errors)
    left, fork, right = pieces
    widths = (width for part in chain for width in part.widths)
    medium = Medium(substrate, frequency, widths, errors)
    common, before, after = fork.outward(medium)
    before.then(stamped(Cascade(), left, medium).turned_round())
    return Star.of([common, before, stamped(after, right, medium)])


def board_variants(
    base: Chain,
    chains: Sequence[Chain],
    substrate: Substrate,
    frequency: Real,
    errors: Errors | None = None,
) -> Multiport:
    """As `model_variants`, for two ports or three."""
    if not (pieces := _round_the_fork(base)):
        return model_variants(base, chains, substrate, frequency, errors)
    lefts, forks, rights = zip(*filter(None, map(_round_the_fork, chains)), strict=True)
    widths = (width for fork in forks for width in fork.widths)
    medium = Medium(substrate, frequency, widths, errors)
    modelled = {fork: fork.outward(medium) for fork in dict.fromkeys(forks)}
    common, before, after = (
        Cascade.batch(each, np.shape(frequency))
        for each in zip(*map(modelled.__getitem__, forks), strict=True)
    )
    before.then(model_variants(pieces[0], lefts, substrate, frequency, errors).turned_round())
    after.then(model_variants(pieces[2], rights, substrate, frequency, errors))
    return Star.of([common, before, after])


def _round_the_fork(chain: Chain) -> tuple[Chain, Fork, Chain] | None:
    for at, part in enumerate(chain):
        if isinstance(part, Fork):
            return chain[:at], part, chain[at + 1 :]
    return None
