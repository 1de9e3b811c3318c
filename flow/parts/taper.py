"""A line whose width changes evenly."""

from dataclasses import dataclass, replace

from stripflow.network.cascade import Cascade
from stripflow.parts.medium import Medium
from stripflow.parts.part import Cell, Part
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.library.rules import Rules


@dataclass(frozen=True)
class Taper(Part):
    """In metres. Two lines stand for it, each half as long and of its half's mean width.

    That holds while it is short against the wavelength.
    """

    kind = "taper"
    width: float
    end_width: float
    length: float

    @property
    def widths(self) -> tuple[float, ...]:
        quarter = (self.end_width - self.width) / 4
        return self.width, self.width + quarter, self.end_width - quarter, self.end_width

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        for width in self.widths[1:3]:
            medium.line(cascade, width, self.length / 2)

    def cell(self, rules: Rules) -> Cell:
        sizes = self.width, self.end_width, self.length
        return Cell("stripflow.cells:taper", tuple(map(micrometres, sizes)))

    def turned_round(self) -> "Taper":
        return replace(self, width=self.end_width, end_width=self.width)
