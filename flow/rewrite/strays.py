"""Leaves out the small chip of a low-pass's trap, where the strays alone do its work.

An inductor has a capacitance across it, and a capacitor to ground the inductance of its vias.
Tuning takes these off the chip that is there to make a zero, but cannot take off more than all.
"""

from dataclasses import replace

import numpy as np

from stripflow.board.process import Process
from stripflow.network.elements import Element, Network
from stripflow.network.zeros import TRAPS, trap_zero
from stripflow.pdk.base.units import show
from stripflow.rewrite.mounting import mounted

# Of the cutoff: the lone chip acts as the trap did there, where the ripples are closest.
_ALIKE_AT = 0.85


def with_strays_as_zeros(network: Network, process: Process) -> Network:
    if len(network.passbands) != 1 or network.passbands[0][0]:
        return network
    cutoff, elements, notes = network.passbands[0][1], [], []
    for number, element in enumerate(network.elements, 1):
        zero = trap_zero(element) if element.kind in TRAPS else 0.0
        if zero > cutoff and _is_nearer_alone(element, zero, process):
            element = _alone(element, 1 / (1 - (_ALIKE_AT * cutoff / zero) ** 2))
            what = "inductor: its capacitor's pads and vias"
            if element.is_series:
                what = "capacitor: its inductor's own capacitance and pads"
            notes.append(
                f"Element {number} has no {what} come nearer to the zero at "
                f"{show(zero, 'Hz', 3)} than any chip would."
            )
        elements.append(element)
    return replace(network, elements=tuple(elements)).noting(*notes)


def _alone(trap: Element, factor: float = 1.0) -> Element:
    if trap.is_series:
        return Element("series_l", l=factor * trap.l)
    return Element("shunt_c", c=factor * trap.c)


def _is_nearer_alone(trap: Element, zero: float, process: Process) -> bool:
    """Than with the least partner that is sold."""

    def past_resonance(element: Element) -> float:
        """A susceptance in series and a reactance in shunt, so it rises through zero."""
        chain = mounted(element, process, np.array([zero]))
        return float((chain.scale / chain.b if trap.is_series else chain.a / chain.c)[0].imag)

    if trap.is_series:
        least = replace(trap, c=process.stock.span("c")[0])
    else:
        least = replace(trap, l=process.stock.span("l")[0])
    return past_resonance(_alone(trap)) + past_resonance(least) > 0
