"""The open end of a radial stub."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Box
from stripflow.parts.medium import Medium
from stripflow.parts.part import Cell, Part, Point
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.models import radial

_BOXES = 4  # They cover its sides as stairs.


@dataclass(frozen=True)
class Fan(Part):
    """A sector that ends a line of this `width`. In metres and radians; see `radial`."""

    kind = "fan"

    width: float
    side: float
    angle: float

    @property
    def length(self) -> float:  # type: ignore[override]
        return self.side + radial.bulge(self.width, self.angle)

    @property
    def span(self) -> float:
        """From corner to corner."""
        return self.width + 2 * self.side * math.sin(self.angle / 2)

    @cached_property
    def widths(self) -> tuple[float, ...]:
        return tuple(ring.width for ring in self._rings)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        substrate, jw, angle = medium.substrate, medium.jw, self.angle
        throat, *between, rim = self._rings
        strip = medium.strip(throat.width)
        cascade.series(jw * radial.throat_inductance(substrate.height, strip, angle))
        medium.line(cascade, *throat)
        for width, length in between:
            strip = medium.strip(width)
            cascade.series(jw * (length * radial.ring_inductance(substrate, strip, angle)))
            medium.line(cascade, width, length)
            cascade.shunt(jw * (length * radial.ring_capacitance(substrate, strip, angle)))
        strip = medium.strip(rim.width)
        extension = radial.rim_extension(strip, angle) + medium.errors.etch / 2
        cascade.shunt(jw * (strip.capacitance * extension))

    def cell(self, rules: Rules) -> Cell:
        sizes = micrometres(self.width), micrometres(self.side), math.degrees(self.angle)
        return Cell("stripflow.cells.branches:fan", sizes)

    def boxes(self) -> list[Box]:
        ahead, flare = self.side * math.cos(self.angle / 2), self.span - self.width
        return [
            Box.along(ahead * step / _BOXES, self.length, self.width + flare * (step + 1) / _BOXES)
            for step in range(_BOXES)
        ]

    def conductors(self) -> list[list[Point]]:
        # The rim is off the layout's grid.
        return [[(0.0, 0.0), (self.length / 2, 0.0)]]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"end_width": self.span}

    @cached_property
    def _rings(self) -> list[radial.Ring]:
        return radial.rings(self.width, self.side, self.angle)
