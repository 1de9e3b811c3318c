"""The lines that a laminate and a fab's rules give at one frequency, in metres and ohms."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.grid import on_grid, rounded
from stripflow.pdk.base.units import show, show_mm
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.models import microstrip

# In substrate heights; the junction's model was fitted for arms up to 14.
_WIDEST_SINGLE_STUB = 10
# In ohms, a judgement. A lower stub is a patch, whose junction decides more than its length does.
_LOWEST_STUB = 13.0

ROOM_TO_NARROW = 0.92
"""Of the highest impedance that can be etched: a line of no more can still be tuned both ways."""


class ZRange(NamedTuple):
    """The impedances, in ohms, that lines may have."""

    low: float = 0.0
    high: float = math.inf

    def preferring(self, low: float, high: float) -> "ZRange":
        """The part of it that a method does best in, or all of it if it has no such part."""
        common = ZRange(max(self.low, low), min(self.high, high))
        return common if common.low < common.high else self

    def over(self, impedance: float) -> "ZRange":
        """Normalized to that impedance."""
        return ZRange(self.low / impedance, self.high / impedance)

    def overreach(self, impedance: float) -> float:
        """The factor by which it lies outside; 1 inside."""
        return max(self.low / impedance, impedance / self.high, 1.0)


ANY_LAMINATE = ZRange(8.0, 180.0)
"""About the most that microstrip spans, from thin ceramic to thick PTFE."""


@dataclass(frozen=True)
class LineModel:
    substrate: Substrate
    rules: Rules
    frequency: float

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
        return self._wavelengths(0.5)

    @property
    def widest_single_stub(self) -> float:
        """Past this a junction is no point on the line, and two narrower stubs do better."""
        tenth = self._wavelengths(0.1)
        return min(tenth, _WIDEST_SINGLE_STUB * float(self.substrate.height))

    @cached_property
    def widest_stub(self) -> float:
        fifth = self._wavelengths(0.2)
        return min(fifth, microstrip.width_for(self.substrate, _LOWEST_STUB, self.frequency))

    @cached_property
    def lines(self) -> ZRange:
        """What a line in the through path can have."""
        return ZRange(self.impedance(self.widest), self.impedance(self.narrowest))

    @cached_property
    def stubs(self) -> ZRange:
        """What one stub can have. Two that face each other reach half as low."""
        return ZRange(self.impedance(self.widest_stub), self.lines.high)

    @cached_property
    def advised(self) -> ZRange:
        """What a synthesis should keep to: past a sixth of a wavelength, models are less sure."""
        widths = np.array([self._wavelengths(1 / 6), self.rules.track])
        return ZRange(*microstrip.mode(self.substrate, widths, self.frequency).z0.tolist())

    def impedance(self, width: float) -> float:
        return float(microstrip.mode(self.substrate, width, self.frequency).z0)

    def velocity(self, width: float) -> float:
        return microstrip.LIGHT_SPEED / math.sqrt(
            microstrip.mode(self.substrate, width, self.frequency).eps_eff
        )

    def width_of(self, impedance: float, what: str) -> float:
        """Raises DesignError, naming `what`, if no line that can be etched has this impedance."""
        laminate = f"{show_mm(self.substrate.height)} {self.substrate.name}"
        if impedance > (highest := self.lines.high):
            raise DesignError(
                f"{what} of {impedance:.4g} Ω is too thin to etch: the least track of the "
                f"{self.rules.name} rules, {show_mm(self.rules.track)}, is {highest:.4g} Ω on "
                f"{laminate}. Take a thicker laminate or a lower εr, finer rules, or a design "
                "with lower impedances (less ripple, or a larger angle)"
            )
        if impedance < (lowest := self.lines.low):
            raise DesignError(
                f"{what} of {impedance:.4g} Ω is too wide: under {lowest:.4g} Ω, or "
                f"{show_mm(self.widest)}, a line on {laminate} resonates across its width at "
                f"{show(self.frequency, 'Hz')}. Take a thinner laminate, or a design with higher "
                "impedances (less ripple, or a larger angle)"
            )
        width = microstrip.width_for(self.substrate, impedance, self.frequency)
        return max(rounded(width), self.narrowest)

    def _wavelengths(self, share: float) -> float:
        """That share of a wavelength in the dielectric."""
        return share * microstrip.LIGHT_SPEED / (self.frequency * math.sqrt(self.substrate.er))
