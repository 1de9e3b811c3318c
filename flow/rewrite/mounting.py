"""What a resonator's chips are at one frequency, once they sit on their pads and vias."""

from dataclasses import dataclass
from math import pi
from typing import NamedTuple

import numpy as np

from stripflow.board.lumped import Chips
from stripflow.board.process import Process
from stripflow.network.cascade import Cascade
from stripflow.network.elements import Element
from stripflow.parts.model import model
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.library.chips import Chip

_NEARBY = np.array([0.99, 1.0, 1.01])  # Of the frequency, for a slope.
# A resonator's node has the pads of its couplers, and about as much copper again between them.
_MOUNTS_AT_A_NODE = 2


class Resonator(NamedTuple):
    inductor: Chip
    capacitance: float
    """What chips must add to the strays."""
    quality: float


@dataclass(frozen=True)
class Mounting:
    process: Process
    frequency: float
    node: complex
    """The admittance from a resonator's node to ground, through the laminate."""
    lead: float
    """The inductance of a capacitor to ground: its own, its pads' and its vias'."""

    @classmethod
    def of(cls, process: Process, frequency: float) -> "Mounting":
        omega, at = 2 * pi * frequency, np.array([frequency])
        # One of about an ohm is all but a short, and leaves only what its mounting adds.
        large = process.stock.nearest("c", 1 / omega)
        through = mounted(Element("series_c", c=large), process, at)
        arm = mounted(Element("shunt_c", c=large), process, at)
        lead = ((arm.a / arm.c)[0].imag + 1 / (omega * large)) / omega
        node = _MOUNTS_AT_A_NODE * (through.c / through.scale)[0]
        return cls(process, frequency, complex(node), max(float(lead), 0.0))

    def resonator(self, inductance: float) -> Resonator | None:
        """Of this inductor to ground. None if its strays alone resonate it, or more."""
        stock, omega = self.process.stock, 2 * pi * self.frequency
        arm = mounted(Element("shunt_l", l=inductance), self.process, self.frequency * _NEARBY)
        below, own, above = arm.c / arm.a + self.node * _NEARBY
        if own.imag >= 0:
            return None
        capacitance = float(-own.imag / omega)
        inductor = stock.chip("l", inductance)
        in_capacitor = -own.imag * stock.chip("c", capacitance).impedance(self.frequency).real
        # Q is half the susceptance's slope against ln f, over the conductance.
        slope = (above - below).imag / np.ptp(_NEARBY) - own.imag
        in_place = 2 * (own.real - own.imag * in_capacitor) / slope
        # A via's copper would flatter a small inductor, but not every resonator runs through one.
        damping = max(in_place, 1 / inductor.q(self.frequency) + in_capacitor)
        return Resonator(inductor, capacitance, float(1 / damping))


def mounted(element: Element, process: Process, frequency: Real) -> Cascade:
    """Its chips on their pads. A branch to ground is seen from the through line."""
    section = Chips(element, tuple(element.values), element.l, element.c, process.rules.neck)
    return model(section.parts(process), process.substrate, frequency)
