"""Where the copper of coupled resonators lies, in metres, for the model, the cells and the nets.

Port 1 is at the origin, and the signal goes along x.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar

from stripflow.pdk.library.vias import Vias

Point = tuple[float, float]
Rectangle = tuple[float, float, float, float]
"""Its left, bottom, right and top."""


@dataclass(frozen=True)
class Pattern(ABC):
    width: float
    """Of the resonators."""
    lengths: tuple[float, ...]
    gaps: tuple[float, ...]
    lead: float
    """The width of the line at each port."""
    tap: float = 0.0
    feed_gap: float = 0.0
    """One of these two is given: where a lead joins its resonator, or how far beside it it runs."""
    spacing: float = 0.0
    """Between the arms of a U."""
    pitch: float = 0.0
    """From one resonator of a notch to the next."""
    vias: Vias | None = None

    @property
    @abstractmethod
    def end(self) -> Point:
        """Port 2."""

    @abstractmethod
    def conductors(self) -> list[list[Rectangle]]:
        """The separate pieces of copper. Port 1 is on the first."""

    def holes(self) -> list[Point]:
        return []


class Stair(Pattern):
    """Edge-coupled half waves. A tap is measured from its resonator's middle, and a stub takes the
    place of the rest.

                  =====---- e2            |     =========
             ==========                   |  =========
        ==========                   e1 --+======
    e1 -----
    """

    @property
    def step(self) -> float:
        """From the middle of one resonator to that of the next, along x."""
        return self.lengths[(len(self.lengths) - 1) // 2] / 2

    @property
    def stub(self) -> float:
        return self.lengths[0] / 2 - self.tap

    @property
    def middles(self) -> list[Point]:
        first = self._approach, self.feed_gap and self.feed_gap + (self.lead + self.width) / 2
        rises = accumulate((gap + self.width for gap in self.gaps), initial=first[1])
        return [(first[0] + n * self.step, y) for n, y in enumerate(rises)]

    @property
    def end(self) -> Point:
        (left, bottom), *_, (right, top) = self.middles
        return left + right, bottom + top

    def conductors(self) -> list[list[Rectangle]]:
        half = self.width / 2
        strips = [
            [(x - length / 2, y - half, x + length / 2, y + half)]
            for (x, y), length in zip(self.middles, self.lengths, strict=True)
        ]
        if self.tap:
            first = [(0.0, -half, strips[0][0][2], half), (0.0, 0.0, self.width, self.stub)]
            return [first, *strips[1:-1], _turned(first, self.end)]
        feed = [(0.0, -self.lead / 2, self.step, self.lead / 2)]
        return [feed, *strips, _turned(feed, self.end)]

    @property
    def _approach(self) -> float:
        return self.tap + self.width / 2 if self.tap else self.step


class Comb(Pattern):
    """Strips across the signal's way, each from its cold end: a via, or the outside of a U's bend.

    A tap is measured from the copper's end there. This class has all its vias on one side.
    """

    alternates: ClassVar[bool] = False
    arms: ClassVar[int] = 1

    @property
    def span(self) -> float:
        """From the cold ends on one side to those on the other."""
        return self.lengths[(len(self.lengths) - 1) // 2]

    @property
    def strip_widths(self) -> list[float]:
        """Of every strip from port 1 on, with those that feed it."""
        feed = [self.lead] if self.feed_gap else []
        return [*feed, *[self.width] * (self.arms * len(self.lengths)), *feed]

    @property
    def strip_gaps(self) -> list[float]:
        feed, inner = [self.feed_gap] if self.feed_gap else [], [self.spacing] * (self.arms - 1)
        return [*feed, *inner, *(each for gap in self.gaps for each in (gap, *inner)), *feed]

    @property
    def entry(self) -> float:
        """Port 1's distance from the first cold end. A strip is fed beside the hot end."""
        return self.tap - self.overhang if self.tap else self.span - self.lead / 2

    @property
    def overhang(self) -> float:
        """Of the copper, beyond a cold end."""
        return self.vias.pad / 2 if self.vias else 0.0

    @property
    def end(self) -> Point:
        length = sum(self.strip_widths) + sum(self.strip_gaps)
        return length, self.y(len(self.lengths) - 1, self.entry)

    def is_flipped(self, resonator: int) -> bool:
        return self.alternates and resonator % 2 == 1

    def y(self, resonator: int, along: float) -> float:
        """Of a place this far from its cold end."""
        return (self.span - along if self.is_flipped(resonator) else along) - self.entry

    def lefts(self) -> list[float]:
        """Of each resonator."""
        first = self.feed_gap and self.feed_gap + self.lead
        across = self.arms * self.width + (self.arms - 1) * self.spacing
        return list(accumulate((across + gap for gap in self.gaps), initial=first))

    def conductors(self) -> list[list[Rectangle]]:
        def strip(resonator: int, left: float, width: float, start: float, end: float) -> Rectangle:
            bottom, top = sorted(self.y(resonator, along) for along in (start, end))
            return left, bottom, left + width, top

        width, start, found = self.width, -self.overhang, []
        for n, (left, length) in enumerate(zip(self.lefts(), self.lengths, strict=True)):
            found.append([strip(n, left, width, start, length)])
            if self.arms > 1:
                found[-1].append(strip(n, left + width + self.spacing, width, 0.0, length))
                found[-1].append(strip(n, left + width, self.spacing, 0.0, width))
        if not self.feed_gap:
            return found
        last = len(self.lengths) - 1, self.end[0] - self.lead
        first, second = ([strip(*each, self.lead, 0.0, self.span)] for each in ((0, 0.0), last))
        return [first, *found, second]

    def holes(self) -> list[Point]:
        count, pitch = (self.vias.count, self.vias.pitch) if self.vias else (0, 0.0)
        return [
            (left + self.width / 2 + (hole - (count - 1) / 2) * pitch, self.y(n, 0.0))
            for n, left in enumerate(self.lefts())
            for hole in range(count)
        ]


class Interdigital(Comb):
    alternates = True


class Hairpins(Interdigital):
    arms = 2


class Notches(Pattern):
    """U-shaped half waves with their bends beside a line, on alternate sides. `gaps` are to it."""

    @property
    def end(self) -> Point:
        return len(self.lengths) * self.pitch, 0.0

    def conductors(self) -> list[list[Rectangle]]:
        found = [[(0.0, -self.lead / 2, self.end[0], self.lead / 2)]]
        width, half = self.width, self.spacing / 2
        for n, (length, gap) in enumerate(zip(self.lengths, self.gaps, strict=True)):
            x, y = (n + 0.5) * self.pitch, self.lead / 2 + gap
            shape = [
                (x - half - width, y, x - half, y + length),
                (x - half, y, x + half, y + width),
            ]
            shape.append((x + half, y, x + half + width, y + length))
            found.append(_turned(shape, (2 * x, 0.0)) if n % 2 else shape)
        return found


def tuned_sizes(
    lengths: Sequence[float], gaps: Sequence[float], tap: float, feed_gap: float, pitch: float
) -> dict[str, float]:
    """By name, in the order in which a saved layout lists their corrections."""
    sizes = {f"length {n}": length for n, length in enumerate(lengths, 1)}
    sizes |= {f"gap {n}": gap for n, gap in enumerate(gaps, 1)}
    rest = {"tap": tap, "feed_gap": feed_gap, "pitch": pitch}
    return sizes | {name: size for name, size in rest.items() if size}


def _turned(shape: list[Rectangle], end: Point) -> list[Rectangle]:
    """By half a turn, so that the origin lands on `end`."""
    x, y = end
    return [(x - right, y - top, x - left, y - bottom) for left, bottom, right, top in shape]
