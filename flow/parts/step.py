"""Jumps in width."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Box
from stripflow.parts.medium import Medium
from stripflow.parts.part import Part
from stripflow.pdk.base.arrays import Value
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.models import discontinuities, junctions
from stripflow.pdk.models.discontinuities import Strip

# In widths of the wider line: steps farther apart than this do not feel each other.
_REACH = 3


@dataclass(frozen=True)
class Stretch:
    """A stretch of one width, and the width that follows it."""

    length: float
    beyond: float


@dataclass(frozen=True)
class Step(Part):
    """A centred jump in width, in metres. It has no length of its own.

        ------+
              +------        o--+--L--o      C: `discontinuities.step_end`
        width  end_width        C            L: `discontinuities.step_inductance`
              +------
        ------+

    After Altschuler and Oliner (1960); it holds below the wide line's transverse resonance.
    `wide` and `narrow` are the stretches on its two sides, where they are short.
    """

    kind = "step"
    width: float
    end_width: float
    wide: Stretch | None = None
    narrow: Stretch | None = None
    length: float = 0.0

    @property
    def widths(self) -> tuple[float, ...]:
        return self.width, self.end_width

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        height, overlap = medium.substrate.height, medium.errors.etch / 2
        thin, broad = sorted(self.widths)
        narrow, wide = medium.strip(thin), medium.strip(broad)
        inductance = discontinuities.step_inductance(height, wide, narrow)
        end, wings = discontinuities.step_end(wide, narrow), None
        if self.narrow:
            facing = self._share(self.narrow.beyond - thin)
            shielded = discontinuities.end_at_gap(wide, self.narrow.length) / wide.end
            end = end * (1 + facing * (shielded - 1))
        if self.wide:
            facing, length = self._share(broad - self.wide.beyond), self.wide.length
            crowded, fringed = discontinuities.short_section(height, wide, narrow, length)
            inductance = inductance + facing * (crowded - inductance)
            end = end * (1 + facing * (fringed - 1))
            # The wings turn into the line itself as the section grows to half its width.
            if 2 * length < broad:
                weight = facing * (1 - (2 * length / broad) ** 3) ** 2
                wings = weight / 2 * _wings(medium, wide, narrow, length)
        impedance = medium.jw * (inductance - overlap * (narrow.inductance - wide.inductance))
        admittance = medium.jw * ((end + overlap) * (wide.capacitance - narrow.capacitance))
        if wings is not None:
            admittance = admittance + wings
        strength = medium.errors.steps
        if strength is not None:
            impedance, admittance = strength * impedance, strength * admittance
        # The capacitance belongs to the wide line's end, the inductance to the narrow line's.
        if self.width > self.end_width:
            cascade.shunt(admittance)
            cascade.series(impedance)
        else:
            cascade.series(impedance)
            cascade.shunt(admittance)

    def cell(self, rules: Rules) -> None:
        return None

    def boxes(self) -> list[Box]:
        return []

    def _share(self, back: float) -> float:
        """How much of this step the next one takes back."""
        return min(max(back / abs(self.width - self.end_width), 0.0), 1.0)


def with_steps(parts: Iterable[Part]) -> tuple[Part, ...]:
    """The parts, with a step wherever the width jumps."""
    parts = tuple(parts)
    joined = list(parts[:1])
    for number in range(1, len(parts)):
        width, end_width = parts[number - 1].widths[-1], parts[number].widths[0]
        if width != end_width:
            reach = _REACH * max(width, end_width)
            behind = _stretch(parts, range(number - 1, -1, -1), reach)
            ahead = _stretch(parts, range(number, len(parts)), reach)
            sides = (behind, ahead) if width > end_width else (ahead, behind)
            joined.append(Step(width, end_width, *sides))
        joined.append(parts[number])
    return tuple(joined)


def _stretch(parts: Sequence[Part], way: range, reach: float) -> Stretch | None:
    """The straight line that starts the way, if another step ends it within reach."""
    length, width = 0.0, parts[way[0]].widths[0]
    for number in way:
        part = parts[number]
        if length and (met := part.widths[0 if way.step > 0 else -1]) != width:
            return Stretch(length, met)
        length += part.length
        if not part.is_uniform or length > reach:
            break
    return None


def _wings(medium: Medium, wide: Strip, narrow: Strip, length: float) -> Value:
    """What a short section's halves, as open stubs on a cross, add to their static admittance."""
    substrate, omega = medium.substrate, medium.jw.imag
    wing = Strip.alone(substrate, np.maximum(length + medium.errors.etch, length / 4))
    star = junctions.cross(substrate.height, narrow, wing, wing)
    reach = (wide.width - narrow.width) / 2 + discontinuities.open_end(wing)
    static = omega * (2 * reach * wing.capacitance)
    angle = omega * (reach * np.sqrt(wing.inductance * wing.capacitance))
    stubs = static * np.tan(angle) / angle
    # The section's own line already has the stem of its T.
    stem = star.shared + star.arms[0] / 2 + length * wide.inductance / 6
    stem = stem + junctions.late_inductance(substrate, omega)
    return 1j * (stubs / (1 - omega * stem * stubs) - static)
