"""Both terminations of a match, sampled across its band."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from stripflow.network.analysis import cascade_of
from stripflow.network.elements import Band, Element, Network, Termination
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import InputError


@dataclass(frozen=True, eq=False)
class Samples:
    bare: Network
    """The terminations, with nothing between them."""
    frequency: Real
    source: Complex
    load: Complex

    def gain(self, elements: Iterable[Element]) -> Real:
        """Values that are columns give a row for each network."""
        _, transmission = cascade_of(elements, self.frequency).waves(self.source, self.load)
        return np.asarray(np.abs(transmission) ** 2)

    def network(self, elements: Iterable[Element]) -> Network:
        return replace(self.bare, elements=tuple(elements))


def sampled(source: Termination, load: Termination, band: Band, points: int) -> Samples:
    """Raises InputError, rather than guess at a termination beyond its data."""
    bare = Network(
        (), source.resistance, load.resistance, (band,), source_model=source, load_model=load
    )
    if not bare.known[0] <= band[0] < band[1] <= bare.known[1] or math.isinf(band[1]):
        raise InputError("must be two rising frequencies at which both ends are known", key="band")
    if points < 2:
        raise InputError("must be 2 or more, for the band's two edges", key="points")
    frequency = np.linspace(*band, points)
    impedances = bare.terminations(frequency)
    if not (np.isfinite(impedances).all() and (np.real(impedances) >= 0).all()):
        raise InputError("the source and the load must be passive across the band")
    return Samples(bare, frequency, *impedances)
