"""The end of a line that is left open."""

from dataclasses import dataclass

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Box
from stripflow.parts.medium import Medium
from stripflow.parts.part import Part
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.models import discontinuities


@dataclass(frozen=True)
class OpenEnd(Part):
    """The field that reaches past the copper, as the capacitance of that much more line.

    In metres. After Kirschning, Jansen and Koster (1981), for w/h 0.01 to 100 and εr up to 50,
    and scaled to the planar solver.
    """

    kind = "open_end"

    width: float
    length: float = 0.0

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        strip = medium.strip(self.width)
        extension = discontinuities.open_end(strip) + medium.errors.etch / 2
        cascade.shunt(medium.jw * (strip.capacitance * extension))

    def cell(self, rules: Rules) -> None:
        return None

    def boxes(self) -> list[Box]:
        return []
