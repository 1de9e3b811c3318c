"""Straight lines of one width."""

from dataclasses import dataclass

from stripflow.network.cascade import Cascade
from stripflow.parts.medium import Medium
from stripflow.parts.part import Cell, Part
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.library.rules import Rules


@dataclass(frozen=True)
class Line(Part):
    kind = "line"
    is_uniform = True
    bare = True

    width: float
    length: float
    section: int | None = None
    """Which section of the through line it is a piece of, if any; those can be folded."""

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        medium.line(cascade, self.width, self.length)

    def cell(self, rules: Rules) -> Cell:
        sizes = micrometres(self.width), micrometres(self.length)
        return Cell("stripflow.cells:line", (*sizes, self.bare))


@dataclass(frozen=True)
class Feed(Line):
    """The line of a port's own impedance that leads to the board's edge."""

    kind = "feed"


@dataclass(frozen=True)
class Neck(Line):
    """A short line under the mask, which keeps solder on the pad beside it."""

    kind = "neck"
    bare = False
