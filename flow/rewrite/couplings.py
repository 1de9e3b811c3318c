"""A narrow band-pass as resonators with equal inductors, coupled by capacitors (Cohn 1957).

top-coupled   o--C--+--C--+--C--+--C--o      tapped   o--C--+--C--+--LC--+--C--+--C--o
                   L|C   L|C   L|C                          L     C      C     L

In the tapped form every second resonator lies in the line. Its neighbours' capacitance is a
divider, and it is fed from their taps.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Value

_WIDEST_BAND = 0.25  # Of the centre. A judgement: the formulas are for narrow bands.

Elements = tuple[Element, ...]


@dataclass(frozen=True)
class Couplings:
    """All that a narrow band-pass is, whatever its resonators are made of."""

    centre: float
    inner: tuple[float, ...]
    """The coupling coefficient of each resonator to the next."""
    outer: tuple[float, float]
    """The Q to which each port loads its resonator."""

    @classmethod
    def of(cls, ladder: Network) -> "Couplings | None":
        """None unless it is the ladder of a narrow band-pass."""
        kinds = [element.kind for element in ladder.elements]
        is_ladder = all(a != b for a, b in pairwise(kinds)) and len(ladder.passbands) == 1
        if not (is_ladder and set(kinds) == {"shunt_lc_parallel", "series_lc_series"}):
            return None
        low, high = ladder.passbands[0]
        centre = sqrt(low * high)
        if not low or high - low > _WIDEST_BAND * centre:
            return None

        def quality(element: Element, resistance: float) -> float:
            slope = element.c * resistance if element.is_shunt else element.l / resistance
            return 2 * pi * centre * slope

        qualities = [quality(element, ladder.source) for element in ladder.elements]
        inner = tuple(1 / sqrt(one * other) for one, other in pairwise(qualities))
        return cls(centre, inner, (qualities[0], quality(ladder.elements[-1], ladder.load)))

    def capacitance(self, inductance: float) -> float:
        """What resonates it at the centre."""
        return 1 / ((2 * pi * self.centre) ** 2 * inductance)

    def loss(self, quality: Value) -> Value:
        """The decibels that resonators of this Q add at the centre."""
        return 20 * np.log10(self._determinant(1 / quality) / self._determinant(0.0))

    def _determinant(self, damping: Value) -> Value:
        """Of the coupling matrix at the centre. The transmission goes as its inverse."""
        loads = [*[0.0] * (len(self.inner) - 1), 1 / self.outer[1]]
        before, last = 1.0, damping + 1 / self.outer[0]
        for k, load in zip(self.inner, loads, strict=True):
            before, last = last, (damping + load) * last + k**2 * before
        return last


class Plan(NamedTuple):
    """What is free to be chosen in a form."""

    inductance: float
    ports: float
    divider: float = 0.0
    """The susceptance of a capacitor across a port, over its conductance. With one, the series
    capacitor from there to a grounded inductor is larger."""
    tee: float = 0.0
    """If over 2, a capacitor between two tops is a tee whose arms are so many times as large."""
    strays: float = 0.0
    """The share of a grounded inductor's capacitance that is there without any chip."""


class _End(NamedTuple):
    """What lies between a port and its resonator."""

    elements: Elements
    """From the port inward."""
    share: float
    """What it is of the resonator's capacitance, or for one in the line of its elastance."""


def top_coupled(couplings: Couplings, plan: Plan) -> Elements | None:
    """None if it would need a negative capacitor."""
    first, last = (_grounded_end(couplings, plan, quality) for quality in couplings.outer)
    if not (first and last):
        return None
    whole = couplings.capacitance(plan.inductance)
    shares = [first.share, *(k * max(plan.tee - 1, 1) for k in couplings.inner), last.share]
    left = [1 - plan.strays - one - other for one, other in pairwise(shares)]
    if min(left) <= 0:
        return None
    links = [_coupler(k * whole, plan.tee) for k in couplings.inner]
    elements = first.elements
    for share, link in zip(left, [*links, last.elements[::-1]], strict=True):
        elements += (Element("shunt_lc_parallel", l=plan.inductance, c=share * whole), *link)
    return elements


def tapped(couplings: Couplings, plan: Plan) -> Elements | None:
    """None if it would need a negative capacitor."""
    whole, count = couplings.capacitance(plan.inductance), len(couplings.inner) + 1
    first, last = (_grounded_end(couplings, plan, quality) for quality in couplings.outer)
    if count % 2 == 0:
        last = _end_in_line(couplings, plan)
    if not (first and last) or max(couplings.inner) >= 1:
        return None
    left = [1 - first.share, *[1.0] * (count - 2), 1 - last.share]
    left[::2] = [each - plan.strays for each in left[::2]]
    if min(left) <= 0:
        return None
    links = []
    for at, k in enumerate(couplings.inner):
        grounded, in_line = (at + 1, at) if at % 2 else (at, at + 1)
        share = left[grounded] / (2 if 0 < grounded < count - 1 else 1)
        # Between equal inductors, the divider's ratio is the coupling coefficient.
        top, foot = share / (1 - k), share / k
        left[in_line] -= 1 / (top + foot)
        pair = Element("series_c", c=top * whole), Element("shunt_c", c=foot * whole)
        links.append(pair[::-1] if at % 2 else pair)
    if min(left) <= 0:
        return None
    elements = first.elements
    for at, link in enumerate([*links, last.elements[::-1]]):
        if at % 2:
            elements += (Element("series_lc_series", l=plan.inductance, c=whole / left[at]), *link)
        else:
            elements += (Element("shunt_l", l=plan.inductance), *link)
    return elements


def _coupler(capacitance: float, tee: float) -> Elements:
    if not tee:
        return (Element("series_c", c=capacitance),)
    arm = Element("series_c", c=tee * capacitance)
    return arm, Element("shunt_c", c=tee * (tee - 2) * capacitance), arm


def _grounded_end(couplings: Couplings, plan: Plan, quality: float) -> _End | None:
    """A series capacitor that loads a resonator to this Q."""
    omega = 2 * pi * couplings.centre
    port, wanted = plan.ports / complex(1, plan.divider), quality * omega * plan.inductance
    if wanted <= plan.ports:
        return None
    # The series reactance with which the port's resistance is the wanted one in parallel.
    reactance = sqrt(port.real * (wanted - port.real))
    across = (Element("shunt_c", c=plan.divider / (omega * plan.ports)),) if plan.divider else ()
    series = Element("series_c", c=1 / (omega * (reactance + port.imag)))
    return _End((*across, series), reactance / (port.real * quality))


def _end_in_line(couplings: Couplings, plan: Plan) -> _End | None:
    """A capacitor across the second port, which loads a resonator in the line."""
    omega, quality = 2 * pi * couplings.centre, couplings.outer[1]
    wanted = omega * plan.inductance / quality
    if wanted >= plan.ports:
        return None
    susceptance = sqrt(plan.ports / wanted - 1)
    return _End((Element("shunt_c", c=susceptance / (omega * plan.ports)),), susceptance / quality)
