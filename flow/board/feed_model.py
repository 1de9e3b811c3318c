"""What the feeds and launches do, which lie between a network and its terminations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stripflow.board.feeds import Entrance
from stripflow.network.cascade import Cascade
from stripflow.network.terminations import Behind
from stripflow.parts.model import model
from stripflow.parts.part import Part
from stripflow.parts.step import with_steps
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.measured.waves import REFERENCE


def feed_model(parts: Sequence[Part], substrate: Substrate, frequency: Real) -> Cascade:
    return model(with_steps(parts), substrate, frequency) if parts else Cascade()


def feed_lead(first: Entrance, second: Entrance, substrate: Substrate, frequency: Real) -> Real:
    """By how many radians the first feed is longer than the second."""
    if first == second:
        return np.zeros_like(frequency)
    one, other = (
        feed_model(each.inward(), substrate, frequency).waves(REFERENCE, REFERENCE)[1]
        for each in (first, second)
    )
    return np.asarray(np.angle(other / one))


@dataclass(frozen=True, eq=False)
class BehindFeed(Behind):
    """A termination as the network sees it through a feed."""

    parts: tuple[Part, ...]
    substrate: Substrate

    def between(self, frequency: Real) -> Cascade:
        return feed_model(self.parts, self.substrate, frequency)

    def describe(self) -> str:
        return self.far_end.describe()

    def to_json(self) -> dict[str, Any]:
        return self.far_end.to_json()
