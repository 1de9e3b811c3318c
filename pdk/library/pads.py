"""Where the pads of surface-mount chips lie, in metres, for the model, the cells and the files."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from stripflow.pdk.base.grid import on_grid


class Pad(NamedTuple):
    """A rectangle by its centre, in a line that runs along x."""

    x: float
    y: float
    along: float
    across: float


class Land(NamedTuple):
    """A chip's two pads: each `along` by `across`, with centres `pitch` apart."""

    along: float
    across: float
    pitch: float

    @property
    def gap(self) -> float:
        return round(self.pitch - self.along, 9)

    def pads(self, x: float = 0.0, y: float = 0.0) -> tuple[Pad, Pad]:
        """The first and the second, of a chip whose middle is at (x, y)."""
        half, size = self.pitch / 2, (self.along, self.across)
        return Pad(x - half, y, *size), Pad(x + half, y, *size)


@dataclass(frozen=True)
class Footprint:
    """One chip's land, or two side by side, between two pieces of line under the mask.

         neck            span          tail
       +------+-------+       +-------+------+
       |      |  pad  |       |  pad  |      |   first chip
    e1 |      +-------+       +-------+      | e2
       |      |  pad  |       |  pad  |      |   second chip, `spacing` away
       +------+-------+       +-------+------+
    """

    lands: tuple[Land, ...]
    spacing: float
    neck: float
    """Negative where the first pads lie behind the start, in the line that a branch leaves."""
    tail: float

    @cached_property
    def span(self) -> float:
        return max(land.pitch + land.along for land in self.lands)

    @cached_property
    def width(self) -> float:
        pads = [land.across for land in self.lands]
        return on_grid(sum(pads) + self.spacing * (len(pads) - 1))

    @cached_property
    def middle(self) -> float:
        return on_grid(self.neck + self.span / 2)

    @cached_property
    def length(self) -> float:
        return on_grid(self.neck + self.span + self.tail)

    def centres(self) -> list[tuple[float, float]]:
        """Of the chips. The first lies to the left."""
        sides = zip((1, -1), self.lands, strict=False)
        return [(self.middle, side * (self.width - land.across) / 2) for side, land in sides]

    def pads(self) -> list[tuple[Pad, Pad]]:
        return [land.pads(*at) for land, at in zip(self.lands, self.centres(), strict=True)]
