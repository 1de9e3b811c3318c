"""Whole filters of coupled resonators. `patterns` has their geometry.

Their models have every coupling along the strips, but not that round the ends, nor what a tap's
width does. So they lie 1 or 2 % off in frequency, until a field solution corrects them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from stripflow.network.cascade import Cascade
from stripflow.parts.bend import Bend
from stripflow.parts.geometry import Box, Pose
from stripflow.parts.line import Line
from stripflow.parts.medium import Medium
from stripflow.parts.open_end import OpenEnd
from stripflow.parts.part import Arm, Cell, Part, Point, stamped
from stripflow.parts.short import Short
from stripflow.parts.side_by_side import SideBySide, Tap
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.library.patterns import Comb, Pattern, Stair
from stripflow.pdk.library.rules import Rules


@dataclass(frozen=True)
class _Resonators(Part):
    kind: str  # type: ignore[misc]
    pattern: Pattern

    @property
    def length(self) -> float:  # type: ignore[override]
        return self.pattern.end[0]

    @property
    def end(self) -> Pose:
        return Pose(*self.pattern.end)

    @cached_property
    def widths(self) -> tuple[float, ...]:
        arms = (width for arm in self.arms() for part in arm.parts for width in part.widths)
        return self.pattern.lead, self.pattern.width, *arms, self.pattern.lead

    def boxes(self) -> list[Box]:
        return [Box(*each) for conductor in self.pattern.conductors() for each in conductor]

    def conductors(self) -> list[list[Point]]:
        return [
            [((left + right) / 2, (bottom + top) / 2) for left, bottom, right, top in conductor]
            for conductor in self.pattern.conductors()
        ]

    def _cell(self, *more: Any) -> Cell:
        pattern = self.pattern
        lengths, gaps = (tuple(map(micrometres, each)) for each in (pattern.lengths, pattern.gaps))
        sizes = micrometres(pattern.width), lengths, gaps, micrometres(pattern.lead)
        rest = (micrometres(each) if isinstance(each, float) else each for each in more)
        return Cell(f"stripflow.cells:{self.kind}", (*sizes, *rest))


@dataclass(frozen=True)
class EdgeCoupled(_Resonators):
    """A cascade of pairs, each with two open ends."""

    pattern: Stair

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        pattern = self.pattern
        width, step = pattern.width, pattern.step
        strips = [(width, length / 2 - step) for length in pattern.lengths]
        gaps = list(pattern.gaps)
        if pattern.feed_gap:
            strips = [(pattern.lead, 0.0), *strips, (pattern.lead, 0.0)]
            gaps = [pattern.feed_gap, *gaps, pattern.feed_gap]
        else:
            self._stamp_stub(cascade, medium)
            medium.line(cascade, width, pattern.tap)
        pairs: dict[object, Cascade] = {}
        for one, other, gap in zip(strips, strips[1:], gaps, strict=False):
            if (other, one, gap) in pairs:
                cascade.then(pairs[other, one, gap].turned_round())
                continue
            pair = SideBySide(medium, (one[0], other[0]), (gap,), step)
            for strip, (own, beyond) in enumerate((one, other)):
                pair.close(strip, strip, Cascade())
                pair.close(strip, 1 - strip, _open(medium, own, beyond))
            pairs[one, other, gap] = pair.between(Tap(0, 0.0), Tap(1, step))
            cascade.then(pairs[one, other, gap])
        if not pattern.feed_gap:
            medium.line(cascade, width, pattern.tap)
            self._stamp_stub(cascade, medium)

    def cell(self, rules: Rules) -> Cell:
        return self._cell(self.pattern.tap, self.pattern.feed_gap)

    def _stamp_stub(self, cascade: Cascade, medium: Medium) -> None:
        # The resonator's current cuts the corner.
        stub = _open(medium, self.pattern.width, self.pattern.stub - self.pattern.width / 2)
        cascade.branch(stub.c / stub.a, in_series=False)


@dataclass(frozen=True)
class Combed(_Resonators):
    """Hairpin, interdigital or combline."""

    pattern: Comb
    loads: tuple[tuple[Part, ...], ...] = ()
    """What each resonator has at its hot end."""

    def arms(self) -> tuple[Arm, ...]:
        pattern, first = self.pattern, int(bool(self.pattern.feed_gap))
        ends = zip(pattern.lefts(), pattern.lengths, self.loads, strict=False)
        return tuple(
            Arm(Pose(left + pattern.width / 2, pattern.y(n, length), 1), load, first + n)
            for n, (left, length, load) in enumerate(ends)
        )

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        pattern = self.pattern
        width, widths, arms = pattern.width, pattern.strip_widths, pattern.arms
        # The arms of a U run side by side from the middle of its bend.
        inset, first = width / 2 if arms > 1 else 0.0, int(bool(pattern.feed_gap))
        span = pattern.span - 2 * inset
        strips = SideBySide(medium, widths, pattern.strip_gaps, span)
        if pattern.vias:
            via = Line(width, -pattern.overhang), Short(width, pattern.vias)
            cold = stamped(Cascade(), via, medium)
        else:
            cold = _corner(medium, width)
            medium.line(cold, width, pattern.spacing + width)
            cold.then(_corner(medium, width))
        for n, length in enumerate(pattern.lengths):
            strip, end = first + arms * n, int(pattern.is_flipped(n))
            if pattern.vias:
                strips.close(strip, end, cold)
            else:
                strips.join(strip, strip + 1, end, cold)
            load = self.loads[n] if self.loads else (OpenEnd(width),)
            hot = stamped(Cascade(), (Line(width, length - span - inset), *load), medium)
            for arm in range(arms):
                strips.close(strip + arm, 1 - end, hot)
        last, along = len(widths) - 1, pattern.entry - inset
        for strip in (0, last) if first else ():
            for end in (0, 1):
                strips.close(strip, end, _open(medium, pattern.lead, inset))
        is_flipped = pattern.is_flipped(len(pattern.lengths) - 1)
        taps = Tap(0, along), Tap(last, span - along if is_flipped else along)
        cascade.then(strips.between(*taps))

    def cell(self, rules: Rules) -> Cell:
        pattern = self.pattern
        own = (rules,) if pattern.vias else (pattern.spacing,)
        # The loads are parts of their own.
        return self._cell(pattern.tap, pattern.feed_gap, *own, *((None,) if self.loads else ()))


@dataclass(frozen=True)
class Notched(_Resonators):
    """A cascade of pairs, each of the line and the bend of one U."""

    exit = 0

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        pattern = self.pattern
        width, span = pattern.width, pattern.spacing + pattern.width
        made: dict[object, Cascade] = {}
        for own in zip(pattern.lengths, pattern.gaps, strict=True):
            if own not in made:
                pair = SideBySide(medium, (pattern.lead, width), own[1:], span)
                arm = _corner(medium, width).then(_open(medium, width, own[0] - width / 2))
                for end in (0, 1):
                    pair.close(0, end, Cascade())
                    pair.close(1, end, arm)
                made[own] = pair.between(Tap(0, 0.0), Tap(0, span))
            medium.line(cascade, pattern.lead, (pattern.pitch - span) / 2)
            cascade.then(made[own])
            medium.line(cascade, pattern.lead, (pattern.pitch - span) / 2)

    def cell(self, rules: Rules) -> Cell:
        return self._cell(self.pattern.spacing, self.pattern.pitch)


def _open(medium: Medium, width: float, length: float) -> Cascade:
    return stamped(Cascade(), (Line(width, length), OpenEnd(width)), medium)


def _corner(medium: Medium, width: float) -> Cascade:
    """What a square bend adds to two lines that both reach its middle."""
    back = Line(width, -width / 2)
    return stamped(Cascade(), (back, Bend(width, 0.0, 1, width), back), medium)
