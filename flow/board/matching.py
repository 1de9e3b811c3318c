"""What a match on a board has to allow for: its feeds and launches lie between it and its ends."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripflow.board.feeds import Entrance
from stripflow.board.model import model
from stripflow.board.parts import Part
from stripflow.board.steps import with_steps
from stripflow.network.elements import Band, Network, Termination
from stripflow.network.terminations import Circuit
from stripflow.pdk.arrays import Complex, Real
from stripflow.pdk.laminates import Substrate

Matcher = Callable[[Termination, Termination], Network]
"""The best network that can be built between a source and a load."""

_NOTE = (
    "Port 2 is the load's reference plane, so the feeds and launches are part of the match. The "
    "board's network was searched for with them in place, and differs from the ideal one."
)


@dataclass(frozen=True, eq=False)
class _Behind(Termination):
    """A termination as the network sees it through a feed."""

    parts: tuple[Part, ...]
    substrate: Substrate
    far_end: Termination

    @property
    def resistance(self) -> float:
        return self.far_end.resistance

    @property
    def span(self) -> Band:
        return self.far_end.span

    def impedance(self, frequency: Real) -> Complex:
        cascade = model(self.parts, self.substrate, frequency)
        return np.asarray(cascade.input_impedance(self.far_end.impedance(frequency)))

    def describe(self) -> str:
        return self.far_end.describe()

    def to_json(self) -> dict[str, Any]:
        return self.far_end.to_json()


def matched_through(
    ideal: Network, entrances: tuple[Entrance, Entrance], substrate: Substrate, matcher: Matcher
) -> Network:
    """The elements that match `ideal`'s ends through these feeds, between those same ends."""
    ends = ideal.source_model or Circuit(ideal.source), ideal.load_model or Circuit(ideal.load)
    source, load = (
        _Behind(with_steps(parts), substrate, end) if (parts := entrance.outward()) else end
        for entrance, end in zip(entrances, ends, strict=True)
    )
    elements = matcher(source, load).elements
    notes = (_NOTE,) if elements != ideal.elements else ()
    return replace(ideal, elements=elements, notes=notes, warnings=(), figures=())
