"""The end of a line that vias join to ground."""

from dataclasses import dataclass
from typing import Any

from stripflow.network.cascade import Cascade, inverse
from stripflow.parts.medium import Medium
from stripflow.parts.open_end import OpenEnd
from stripflow.parts.part import Cell, Part
from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.library.vias import Vias
from stripflow.pdk.models import discontinuities
from stripflow.pdk.models.discontinuities import Strip


@dataclass(frozen=True)
class Short(Part):
    """A pad with a row of vias across its middle, in metres. `Vias` has a sketch.

        o--half the pad--+--half the pad--open end
                        R, L

    R and L are Goldfarb and Pucel's (1991), for h under 0.03 wavelengths in air. L includes a step
    from the line's width to the holes', less `discontinuities.via_saving`.
    """

    kind = "via"
    is_grounded = True

    width: float
    vias: Vias
    bare: bool = True

    @property
    def length(self) -> float:  # type: ignore[override]
        return self.vias.pad

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        medium.line(cascade, self.width, self.length / 2)
        cascade.branch(inverse(self._impedance(medium)), in_series=False)
        medium.line(cascade, self.width, self.length / 2)
        OpenEnd(self.width).stamp(cascade, medium)

    def cell(self, rules: Rules) -> Cell:
        arguments = micrometres(self.width), self.vias, self.bare
        return Cell("stripflow.cells.branches:via_row", arguments)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"drill": self.vias.drill, "count": self.vias.count}

    def _impedance(self, medium: Medium) -> Value:
        substrate, row = medium.substrate, self.vias
        # The line's current narrows to the holes before it goes down them.
        holes = Strip.alone(substrate, min(row.span - row.pad + row.drill, self.width))
        inductance = discontinuities.via_inductance(substrate.height, row)
        line = medium.strip(self.width)
        inductance = inductance + discontinuities.step_inductance(substrate.height, line, holes)
        inductance = inductance - discontinuities.via_saving(
            substrate, line, row.drill, medium.jw.imag
        )
        resistance = discontinuities.via_resistance(substrate, row, medium.frequency)
        return resistance + medium.jw * inductance
