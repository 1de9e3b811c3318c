"""A narrow lumped band-pass as resonators coupled by capacitors (Cohn 1957).

Its ladder needs inductors that lie a hundredfold apart, beyond what is sold or near their own
resonance. Coupled resonators can all have the one value that suits the chips best.
"""

from dataclasses import replace
from itertools import pairwise
from math import pi, sqrt

from stripflow.board.process import Process
from stripflow.network.elements import Element, Network

_WIDEST_BAND = 0.25  # Of the centre. A judgement: the formulas are for narrow bands.
# In henries: much less, and the pads and via are most of the inductor.
_LEAST_INDUCTANCE = 2.5e-9
# In centre frequencies: an inductor that resonates lower is strained.
_LEAST_RESONANCE = 3.0
# The resonators' reactance, in port impedances.
_REACTANCE = 0.7

_NOTE = (
    "The ladder's values are too far apart for real parts, so the board has resonators coupled by "
    "capacitors. It rejects more below the band, and less above."
)


def coupled_resonators(ladder: Network, process: Process, ports: float) -> Network | None:
    """None unless it is such a ladder, and its own values would strain the chips."""
    kinds = [element.kind for element in ladder.elements]
    is_ladder = all(a != b for a, b in pairwise(kinds)) and len(ladder.passbands) == 1
    if not (is_ladder and set(kinds) == {"shunt_lc_parallel", "series_lc_series"}):
        return None
    low, high = ladder.passbands[0]
    centre = sqrt(low * high)
    if not low or high - low > _WIDEST_BAND * centre or not _is_strained(ladder, process, centre):
        return None
    omega = 2 * pi * centre

    def quality(element: Element, resistance: float) -> float:
        return omega * (element.c * resistance if element.is_shunt else element.l / resistance)

    inductance = max(_REACTANCE * ports / omega, _LEAST_INDUCTANCE)
    whole = 1 / (omega**2 * inductance)
    inner = [
        whole / sqrt(quality(one, ladder.source) * quality(other, ladder.source))
        for one, other in pairwise(ladder.elements)
    ]
    outer, seen = [], []
    for element, resistance in (
        (ladder.elements[0], ladder.source),
        (ladder.elements[-1], ladder.load),
    ):
        # The square of the inverter between the port and its resonator, on the port's impedance.
        coupling = omega * whole * ports / quality(element, resistance)
        if coupling >= 1:
            return None
        outer.append(sqrt(coupling / (1 - coupling)) / (omega * ports))
        seen.append(outer[-1] * (1 - coupling))
    own = [whole - before - after for before, after in pairwise([seen[0], *inner, seen[1]])]
    if min(own) <= 0:
        return None
    elements = [Element("series_c", c=outer[0])]
    for capacitance, coupler in zip(own, [*inner, outer[1]], strict=True):
        elements += [
            Element("shunt_lc_parallel", l=inductance, c=capacitance),
            Element("series_c", c=coupler),
        ]
    return replace(ladder, elements=tuple(elements), source=ports, load=ports).noting(_NOTE)


def _is_strained(ladder: Network, process: Process, centre: float) -> bool:
    inductances = [element.l for element in ladder.elements]
    resonance = process.stock.chip("l", max(inductances)).self_resonance
    return min(inductances) < _LEAST_INDUCTANCE or resonance < _LEAST_RESONANCE * centre
