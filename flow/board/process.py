"""What a board is made of and how, and the distances that follow from that."""

import math
from dataclasses import dataclass
from functools import cached_property

from stripflow.parts.geometry import on_grid, rounded
from stripflow.parts.part import Bend
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import show, show_mm
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.library.stock import Stock
from stripflow.pdk.models import microstrip

# In substrate heights; docs/layout.md derives them.
_RUN_SPACING = 10
_NEIGHBOUR_SPACING = 3
_EDGE_MARGIN = 4
_WIDEST_SINGLE_STUB = 10
# In ohms. A lower stub is a patch, whose junction decides more than its length does.
_LOWEST_STUB = 13.0
# Room for the silkscreen, and for a hand.
_LEAST_EDGE_MARGIN = 4e-3


@dataclass(frozen=True)
class Process:
    substrate: Substrate
    rules: Rules
    frequency: float
    """Where lines get their impedance and delay."""
    stock: Stock

    def __hash__(self) -> int:
        # It keys the caches of a tuning run, where hashing all its records would be slow.
        return hash(self.frequency)

    def bend(self, width: float, turn: int = 1) -> Bend:
        return Bend.of(width, self.substrate.height, self.rules.track, turn)

    @property
    def run_spacing(self) -> float:
        """Between the edges of lines that run side by side."""
        return max(_RUN_SPACING * float(self.substrate.height), self.neighbour_spacing)

    @property
    def neighbour_spacing(self) -> float:
        """Between copper that only passes by other copper, as round a corner."""
        return max(_NEIGHBOUR_SPACING * float(self.substrate.height), 2 * self.rules.gap)

    @property
    def edge_margin(self) -> float:
        """From a line to the board's edge."""
        least = max(_LEAST_EDGE_MARGIN, 2 * self.rules.copper_to_edge)
        return rounded(max(_EDGE_MARGIN * float(self.substrate.height), least))

    @property
    def narrowest(self) -> float:
        return on_grid(self.rules.track + 1e-9)

    @property
    def shortest(self) -> float:
        """A shorter line would be a sliver of copper, or a slit between its neighbours."""
        return rounded(max(self.rules.track, self.rules.gap) + 2e-6)

    @property
    def widest(self) -> float:
        """Half a wavelength in the dielectric: a wider line resonates across its width."""
        return microstrip.width_in_wavelengths(self.substrate, self.frequency, 0.5)

    @property
    def widest_single_stub(self) -> float:
        """Past this a junction is no point on the line, and two narrower stubs do better."""
        tenth = microstrip.width_in_wavelengths(self.substrate, self.frequency, 0.1)
        return min(tenth, _WIDEST_SINGLE_STUB * float(self.substrate.height))

    @cached_property
    def widest_stub(self) -> float:
        fifth = microstrip.width_in_wavelengths(self.substrate, self.frequency, 0.2)
        return min(fifth, microstrip.width_for(self.substrate, _LOWEST_STUB, self.frequency))

    def impedance(self, width: float) -> float:
        return float(microstrip.mode(self.substrate, width, self.frequency).z0)

    def velocity(self, width: float) -> float:
        return microstrip.LIGHT_SPEED / math.sqrt(
            microstrip.mode(self.substrate, width, self.frequency).eps_eff
        )

    def width_of(self, impedance: float, what: str) -> float:
        """Raises DesignError, naming `what`, if no line that can be etched has this impedance."""
        laminate = f"{show_mm(self.substrate.height)} {self.substrate.name}"
        if impedance > (highest := self.impedance(self.narrowest)):
            raise DesignError(
                f"{what} of {impedance:.4g} Ω is too thin to etch: the least track of the "
                f"{self.rules.name} rules, {show_mm(self.rules.track)}, is {highest:.4g} Ω on "
                f"{laminate}. Take a thicker laminate or a lower εr, finer rules, or a design "
                "with lower impedances (less ripple, or a larger angle)"
            )
        if impedance < (lowest := self.impedance(self.widest)):
            raise DesignError(
                f"{what} of {impedance:.4g} Ω is too wide: under {lowest:.4g} Ω, or "
                f"{show_mm(self.widest)}, a line on {laminate} resonates across its width at "
                f"{show(self.frequency, 'Hz')}. Take a thinner laminate, or a design with higher "
                "impedances (less ripple, or a larger angle)"
            )
        width = microstrip.width_for(self.substrate, impedance, self.frequency)
        return max(rounded(width), self.narrowest)
