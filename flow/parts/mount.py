"""Pads with their surface-mount parts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from stripflow.network.cascade import Cascade, inverse
from stripflow.parts.geometry import on_grid
from stripflow.parts.medium import Medium
from stripflow.parts.part import Line, Part
from stripflow.pdk.library.chips import Chip
from stripflow.pdk.models import discontinuities


class Placement(NamedTuple):
    """A part on the board, for assembly."""

    reference: str
    chip: Chip
    x: float
    y: float
    angle: int
    """In degrees, of the way from its first pad to its second."""
    in_branch: bool = False


@dataclass(frozen=True)
class Neck(Line):
    """A short line under the mask, which keeps solder on the pad beside it."""

    kind = "neck"


@dataclass(frozen=True)
class Mount(Part):
    """One part in the line, or two side by side. Each pad has a neck behind it.

    The model has the pads and necks as lines. The part's current crosses the gap just above the
    board, and so adds the inductance of that much line.
    """

    kind = "smd"
    chips: tuple[Chip, ...]
    references: tuple[str, ...]
    spacing: float
    """Between the pads of two parts."""
    neck: float
    """Before the first pad; negative where that pad lies in the line that a branch leaves."""
    tail: float
    """After the second pad."""

    @cached_property
    def width(self) -> float:
        pads = [chip.land.across for chip in self.chips]
        return on_grid(sum(pads) + self.spacing * (len(pads) - 1))

    @cached_property
    def middle(self) -> float:
        return on_grid(self.neck + self._span / 2)

    @cached_property
    def length(self) -> float:  # type: ignore[override]
        return on_grid(self.neck + self._span + self.tail)

    @cached_property
    def widths(self) -> tuple[float, ...]:
        return self.width, *(chip.land.across for chip in self.chips), self.width

    def offsets(self) -> list[float]:
        """Of each part, to the left of the line's middle."""
        sides = (1, -1) if len(self.chips) > 1 else (0,)
        return [
            side * (self.width - chip.land.across) / 2
            for side, chip in zip(sides, self.chips, strict=True)
        ]

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        gap = min(chip.land.gap for chip in self.chips)
        admittance = sum(
            inverse(
                chip.impedance(medium.frequency, medium.errors.chips.get(reference, 1.0))
                + medium.jw * chip.land.gap * medium.strip(chip.land.across).inductance
            )
            for chip, reference in zip(self.chips, self.references, strict=True)
        )
        strip = medium.strip(self.width)
        bridge = discontinuities.gap_capacitance(medium.substrate, strip.width, gap)
        admittance = admittance + medium.jw * bridge
        end = discontinuities.end_at_gap(strip, gap) + medium.errors.etch / 2
        fringe = medium.jw * (strip.capacitance * end)
        medium.line(cascade, self.width, self.middle - gap / 2)
        cascade.shunt(fringe)
        cascade.branch(inverse(admittance), in_series=True)
        cascade.shunt(fringe)
        medium.line(cascade, self.width, self.length - self.middle - gap / 2)

    def to_json(self) -> dict[str, Any]:
        chips = [
            {"reference": reference, chip.kind: chip.value, "package": chip.package}
            for chip, reference in zip(self.chips, self.references, strict=True)
        ]
        return super().to_json() | {"chips": chips}

    @cached_property
    def _span(self) -> float:
        return max(chip.land.pitch + chip.land.along for chip in self.chips)
