"""Ladders in which each branch is a lumped element and a stub (Sümer 2007).

Each series g of the prototype becomes g times one reactance x(ω), and each shunt g its dual, so
the response is exactly the prototype's at x. The thesis has the low-pass x. The other bands take
sums of reactances too, since only a sum can be laid out as a cascade.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import degrees, log, pi, radians, tan

import numpy as np

from stripflow.network.analysis import cascade_of
from stripflow.network.elements import Band, Element, Network
from stripflow.network.kuroda import dual_element
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import MixedTable
from stripflow.synthesis.filters.forecast import Forecast, prototype_loss
from stripflow.synthesis.filters.mixed import (
    comfortable,
    noting_spurious_bands,
    off_centre,
    threshold,
)
from stripflow.synthesis.responses.prototype import prototype_for
from stripflow.synthesis.responses.ripple import checked_ripple

# Judgements: chips and stubs share alike, and the stubs' zero lies at three times the edge.
_USUAL_WEIGHT, _USUAL_ANGLE = 0.5, radians(30)
_WEIGHTS = (0.01, 0.02, 0.03, 0.05, 0.07, *(step / 20 for step in range(2, 19)))
_ANGLES = tuple(radians(angle) for angle in range(10, 61, 5))
# How much the distance from the usual weight and angle counts, beside the impedances' excess.
_PULL = 0.05


@dataclass(frozen=True)
class _Branch:
    """What a series inductor of 1 H becomes, with the upper edge at 1 rad/s."""

    elements: tuple[Element, ...]
    weight: float

    @property
    def delay(self) -> float:
        return self.elements[-1].delay


def mixed_stub_ladder(prototype: Network, a: float, b: float, delay: float) -> Network:
    """Substitutes a·p + b·tanh(p·delay) for p in a normalized low-pass prototype.

    An inductor g becomes an inductor a·g and a shorted stub of b·g in series; a capacitor g
    becomes a capacitor a·g and an open stub of 1/(b·g) in shunt. The loss at ω is the
    prototype's at a·ω + b·tan(ω·delay).
    """
    if not min(a, b, delay) > 0:
        raise InputError("a, b and the delay must be positive")
    branch = (Element("series_l", l=a), Element("series_short_stub", z=b, delay=delay))
    edge = threshold(lambda omega: _reactance(branch, omega) > 1, 0, pi / (2 * delay))
    elements = _substituted(prototype.elements, branch)
    return replace(prototype, elements=elements, passbands=((0.0, edge / (2 * pi)),))


def mixed_stubs_filter(table: MixedTable, order: int, etchable: ZRange) -> Network:
    prototype = prototype_for(table, order)
    low, high = table.edges or (0.0, table.cutoff or 0.0)
    branch = _chosen_branch(table, prototype, low / high, etchable)
    passbands = _passbands(table.band, branch, low / high)
    network = replace(
        prototype,
        elements=_substituted(prototype.elements, branch.elements),
        passbands=tuple((start / (2 * pi), end / (2 * pi)) for start, end in passbands),
    ).scaled(table.impedance, 2 * pi * high)
    network = checked_ripple(network, prototype).noting(
        f"The stubs have the weight {branch.weight:g}, and are {degrees(branch.delay):.4g}° long "
        f"at {show(high, 'Hz')}."
    )
    if table.band in ("highpass", "bandstop"):
        network = network.noting(
            f"The stubs end the pass band at {show(network.passbands[-1][1], 'Hz')}."
        )
    # Up to a transmission zero, so that no band is cut in two.
    return noting_spurious_bands(network, {"highpass": 4, "bandstop": 5}.get(table.band, 3))


def mixed_stubs_forecast(table: MixedTable, order: int, etchable: ZRange) -> Forecast:
    low, high = table.edges or (0.0, table.cutoff or 0.0)
    branch = _chosen_branch(table, prototype_for(table, order), low / high, etchable)

    def loss(frequency: Real) -> Real:
        cascade = cascade_of(branch.elements, frequency / (2 * pi * high))
        return prototype_loss(table, order, cascade.b, cascade.a)

    return Forecast(loss, 4 * order, knows_reflection=table.terminations != "single")


def _extremes(ladder: Sequence[Element]) -> list[Element]:
    """The least and the greatest in series and in shunt. The others' stubs lie between theirs."""
    return [
        extreme(alike, key=lambda element: element.l or element.c)
        for in_series in (True, False)
        if (alike := [element for element in ladder if element.is_series == in_series])
        for extreme in (min, max)
    ]


def _substituted(ladder: Sequence[Element], branch: Sequence[Element]) -> tuple[Element, ...]:
    return tuple(
        each.scaled(element.l) if element.is_series else dual_element(each.scaled(element.c))
        for element in ladder
        for each in branch
    )


def _chosen_branch(table: MixedTable, prototype: Network, low: float, etchable: ZRange) -> _Branch:
    if table.weight and table.weight >= 1:
        raise InputError(
            f"is the stubs' share, so it must lie between 0 and 1, not at {table.weight:g}",
            key="filter.weight",
        )
    weights = [table.weight] if table.weight else _WEIGHTS
    if table.band != "bandstop":
        angles = [table.angle] if table.angle else _ANGLES
        shape = _highpass if table.band == "highpass" else _bandpass
        branches = [shape(weight, angle, low) for weight, angle in product(weights, angles)]
    elif table.angle:
        raise InputError(
            "does not apply: a band-stop's stubs are a quarter wave at its notch; leave it out",
            key="filter.angle",
        )
    else:
        branches = [_bandstop(weight, low) for weight in weights]

    lines, widest = comfortable(ZRange(), table.impedance), etchable.over(table.impedance).low
    extremes = _extremes(prototype.elements)

    def cost(branch: _Branch) -> tuple[float, float]:
        stubs = _substituted(extremes, branch.elements[-1:])
        # A board can replace a series stub, or one that is too thin, but not one that is too wide.
        too_wide = max([1.0, *(widest / (2 * stub.z) for stub in stubs if stub.is_shunt)])
        unusual = log(branch.weight / _USUAL_WEIGHT) ** 2 + log(branch.delay / _USUAL_ANGLE) ** 2
        excess = max(off_centre(stubs, lines), log(lines.high / lines.low) / 2)
        return too_wide, excess + _PULL * unusual

    return min(branches, key=cost)


def _bandpass(weight: float, angle: float, low: float) -> _Branch:
    """The stub takes its share of the resonator's inductor. A low-pass has `low` = 0."""
    a, b = 1 - weight, weight / tan(angle)
    size = (1 + low) / (1 - low * (a * low + b * tan(low * angle)))
    lumped = (
        Element("series_lc_series", l=size * a, c=1 / (size - 1))
        if size > 1
        else Element("series_l", l=a)
    )
    return _Branch((lumped, Element("series_short_stub", z=size * b, delay=angle)), weight)


def _highpass(weight: float, angle: float, _low: float) -> _Branch:
    stub = Element("series_open_stub", z=weight * tan(angle), delay=angle)
    return _Branch((Element("series_c", c=1 / (1 - weight)), stub), weight)


def _bandstop(weight: float, low: float) -> _Branch:
    """Resonator and stub share one notch: between two, the filter would transmit."""

    def values(notch: float) -> tuple[float, float, float]:
        delay = pi / (2 * notch)
        return (1 - weight) * (1 / notch**2 - 1), -weight / tan(delay), delay

    def passes_low_edge(notch: float) -> bool:
        inductance, z, delay = values(notch)
        return inductance * low / (1 - (low / notch) ** 2) + z * tan(low * delay) < 1

    notch = threshold(passes_low_edge, max(low, 0.5), 1)
    inductance, z, delay = values(notch)
    resonator = Element("series_lc_parallel", l=inductance, c=1 / (inductance * notch**2))
    return _Branch((resonator, Element("series_short_stub", z=z, delay=delay)), weight)


def _passbands(band: str, branch: _Branch, low: float) -> tuple[Band, ...]:
    """In rad/s. One that should be endless ends before the stubs' next transmission zero."""
    if band in ("lowpass", "bandpass"):
        return ((low, 1.0),)
    zero = (1 if band == "highpass" else 1.5) * pi / branch.delay
    upper = (1.0, threshold(lambda omega: _reactance(branch.elements, omega) > 1, 1, zero))
    return (upper,) if band == "highpass" else ((0.0, low), upper)


def _reactance(branch: Sequence[Element], omega: float) -> float:
    return float(np.imag(cascade_of(branch, omega / (2 * pi)).b))
