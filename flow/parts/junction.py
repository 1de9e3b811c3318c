"""Where branches leave the through line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from stripflow.network.cascade import Cascade, inverse
from stripflow.parts.geometry import Box, Pose
from stripflow.parts.medium import Medium
from stripflow.parts.part import Arm, Cell, Part, stamped
from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.models import junctions


class Circuit(NamedTuple):
    """A junction's impedances, and the admittance of its plate.

    o--face--+--face--o
             +--stem--+--shared--+--leg--o arm
                    plate        +--leg--o arm
    """

    faces: tuple[Value, Value]
    stem: Value
    plate: Value
    shared: Value
    legs: list[Value]


@dataclass(frozen=True)
class Junction(Part):
    """A tee or a cross: as long as its wider arm is wide. Arms start at its edges.

              | left  |
            --+-------+--
    before    | width |    after
            --+-------+--
              | right |

    In metres. The model is that of `junctions`, for lines of 0.3 to 7 h and arms of 0.3 to 14 h.
    """

    before: float
    after: float
    """The widths of the through line on each side."""
    width: float
    left: tuple[Part, ...] = ()
    right: tuple[Part, ...] = ()
    bare: bool = True
    """False under a chip's pad, where the mask stays on."""

    @property
    def kind(self) -> str:  # type: ignore[override]
        return "cross" if self.left and self.right else "tee"

    @property
    def length(self) -> float:  # type: ignore[override]
        return max(arm[0].widths[0] for arm in (self.left, self.right) if arm)

    @cached_property
    def widths(self) -> tuple[float, ...]:
        arms = (width for part in self.left + self.right for width in part.widths)
        return self.before, self.width, *arms, self.after

    def arms(self) -> tuple[Arm, ...]:
        return tuple(
            Arm(Pose(self.length / 2, side * self.width / 2, side % 4), parts)
            for side, parts in ((1, self.left), (-1, self.right))
            if parts
        )

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        # Every arm ends in a part that leaves nothing connected behind it.
        opened = {arm: stamped(Cascade(), arm, medium) for arm in {self.left, self.right} if arm}
        arms = sorted(filter(None, (self.left, self.right)), key=lambda arm: -arm[0].widths[0])
        loads = [opened[arm].c * inverse(opened[arm].a) for arm in arms]
        circuit = self.circuit(medium, arms)
        load = sum(_behind(leg, each) for leg, each in zip(circuit.legs, loads, strict=True))
        load = _behind(circuit.shared, load) + circuit.plate
        cascade.series(circuit.faces[0])
        cascade.branch(_behind(circuit.stem, load), in_series=False)
        cascade.series(circuit.faces[1])

    def cell(self, rules: Rules) -> Cell:
        mouths = (arm[0].widths[0] if arm else 0.0 for arm in (self.left, self.right))
        return Cell("stripflow.cells:tee", (*map(micrometres, (self.width, *mouths)), self.bare))

    def boxes(self) -> list[Box]:
        return [Box.along(0, self.length, self.width)]

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "width": self.width, "length": self.length}

    def circuit(self, medium: Medium, arms: Sequence[Sequence[Part]]) -> Circuit:
        """The wider arm comes first."""
        stubs = [_stub(arm, medium) for arm in arms]
        substrate, height, jw = medium.substrate, medium.substrate.height, medium.jw
        before, line, after = map(medium.strip, (self.before, self.width, self.after))
        sides = [stub.strip for stub in stubs]
        star = (junctions.tee if len(sides) == 1 else junctions.cross)(height, line, *sides)
        # Wider copper moves each face outward, into a line that is modelled at its drawn length.
        overlap = medium.errors.etch / 2
        plate = junctions.plate(substrate, line.width, sides[0].width)
        capacitance = plate + junctions.fringe(substrate, line, sides)
        capacitance = capacitance - overlap * sum(side.capacitance for side in sides)
        legs = [leg - overlap * side.inductance for leg, side in zip(star.arms, sides, strict=True)]

        faces = []
        for port in (before, after):
            added = [junctions.narrowing(height, line, port, side) for side in sides]
            legs = [leg + extra for leg, (_, extra) in zip(legs, added, strict=True)]
            faces.append(star.through / 2 + added[0][0] - overlap * port.inductance)
            ledge = line.end * (line.capacitance - port.capacitance)
            capacitance = capacitance + ledge - overlap * port.capacitance

        stem = junctions.stem(height, line, sides, star.through)
        late = junctions.late_inductance(substrate, jw.imag)
        capacitance = capacitance + junctions.late_capacitance(substrate, line, sides, jw.imag)
        odd, even = (junctions.transverse(line, stubs, jw.imag, order) for order in (1, 2))
        return Circuit(
            (jw * (faces[0] + odd), jw * (faces[1] + odd)),
            jw * (stem + (even - odd) / 2),
            jw * (capacitance - 1j * substrate.tand * plate),
            jw * (star.shared - stem + late),
            [jw * leg for leg in legs],
        )


def _stub(arm: Sequence[Part], medium: Medium) -> junctions.Stub:
    length = sum(part.length for part in arm)
    return junctions.Stub(medium.strip(arm[0].widths[0]), length, arm[-1].is_grounded)


def _behind(impedance: Value, admittance: Value) -> Value:
    """The admittance, seen through an impedance in series."""
    return admittance * inverse(1 + impedance * admittance)
