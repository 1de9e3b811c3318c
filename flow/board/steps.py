"""Jumps in width."""

from collections.abc import Iterable
from dataclasses import dataclass

from stripflow.board.geometry import Box
from stripflow.board.medium import Medium
from stripflow.board.parts import Part
from stripflow.network.cascade import Cascade
from stripflow.pdk import discontinuities


@dataclass(frozen=True)
class Step(Part):
    kind = "step"
    width: float
    end_width: float
    length: float = 0.0

    @property
    def widths(self) -> tuple[float, ...]:
        return self.width, self.end_width

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        narrow, wide = map(medium.strip, sorted(self.widths))
        inductance, capacitance = discontinuities.step(medium.substrate.height, wide, narrow)
        # The capacitance belongs to the wide line's end, the inductance to the narrow line's.
        if self.width > self.end_width:
            cascade.shunt(medium.jw * capacitance)
            cascade.series(medium.jw * inductance)
        else:
            cascade.series(medium.jw * inductance)
            cascade.shunt(medium.jw * capacitance)

    def boxes(self) -> list[Box]:
        return []


def with_steps(parts: Iterable[Part]) -> tuple[Part, ...]:
    """The parts, with a step wherever the width jumps."""
    joined: list[Part] = []
    for part in parts:
        if joined and joined[-1].widths[-1] != part.widths[0]:
            joined.append(Step(joined[-1].widths[-1], part.widths[0]))
        joined.append(part)
    return tuple(joined)
