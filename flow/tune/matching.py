"""What a match on a board has to allow for: its feeds and launches lie between it and its ends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripflow.board.design import Design
from stripflow.board.feeds import Entrance
from stripflow.network.analysis import cascade_of
from stripflow.network.cascade import Cascade
from stripflow.network.elements import Band, Network, Termination
from stripflow.network.sampling import samples
from stripflow.network.terminations import Circuit
from stripflow.parts.model import model
from stripflow.parts.part import Part
from stripflow.parts.step import with_steps
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.library.laminates import Substrate
from stripflow.tune.targets import TwoPort
from stripflow.tune.tuner import Tuner

Matcher = Callable[[Termination, Termination], Network]
"""The best network that can be built between a source and a load."""

_NOTE = (
    "The load goes on port 2, its reference plane, so the feeds and launches are part of the "
    "match. The board's network was searched for with them in place, and is not the ideal one."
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
        cascade = _feed(self.parts, self.substrate, frequency)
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
        _Behind(tuple(entrance.outward()), substrate, end)
        for entrance, end in zip(entrances, ends, strict=True)
    )
    elements = matcher(source, load).elements
    notes = (_NOTE,) if elements != ideal.elements else ()
    return replace(ideal, elements=elements, notes=notes, warnings=(), figures=())


def with_parasitics_made_up(design: Design, network: Network) -> Design:
    """With the sizes and values that bring the board nearest to ideal elements in its feeds."""
    frequency, substrate = samples(network.passbands[0], 0), design.process.substrate
    first, second = design.entrances
    wanted = Cascade()
    for cascade in (
        _feed(first.inward(), substrate, frequency),
        cascade_of(network.elements, frequency),
        _feed(second.outward(), substrate, frequency),
    ):
        wanted.then(cascade)
    plain = Network(network.elements)
    target = TwoPort(frequency, *wanted.waves(plain.source, plain.load))
    return Tuner(design, plain, (), target).follow(design)


def _feed(parts: Sequence[Part], substrate: Substrate, frequency: Real) -> Cascade:
    return model(with_steps(parts), substrate, frequency) if parts else Cascade()
