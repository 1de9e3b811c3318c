"""Circuit models of junctions, open ends and vias."""

from collections.abc import Sequence

from stripflow.network.cascade import Cascade, inverse
from stripflow.parts.medium import Medium
from stripflow.pdk.base.arrays import Value
from stripflow.pdk.library.vias import Vias
from stripflow.pdk.models import discontinuities, junctions
from stripflow.pdk.models.discontinuities import Strip


def junction(
    cascade: Cascade,
    medium: Medium,
    through: tuple[float, float, float],
    arms: Sequence[tuple[float, Value]],
) -> None:
    """From one face of a junction to the other.

    `through` is the width of the line before it, its own, and that of the line after it. Each arm
    is its width and the admittance that it presents at the junction's edge.
    """
    substrate, height, jw = medium.substrate, medium.substrate.height, medium.jw
    arms = sorted(arms, key=lambda arm: -arm[0])
    before, line, after = map(medium.strip, through)
    sides = [medium.strip(width) for width, _ in arms]
    star = (junctions.tee if len(arms) == 1 else junctions.cross)(height, line, *sides)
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
        inductance = star.through / 2 + added[0][0] - overlap * port.inductance
        faces.append(jw * inductance)
        ledge = line.end * (line.capacitance - port.capacitance)
        capacitance = capacitance + ledge - overlap * port.capacitance

    # As in the T of a line of angle θ, -(1 + 7θ²/60)/6 of its inductance leads to its capacitance.
    stem = -star.through / 6
    growth = 7 / 60 * (jw.imag * junctions.transit(height, sides[0])) ** 2
    load = sum(
        _behind(jw * leg, admittance) for leg, (_, admittance) in zip(legs, arms, strict=True)
    )
    load = _behind(jw * (star.shared - stem), load)
    load = load + jw * (capacitance - 1j * substrate.tand * plate)
    cascade.series(faces[0])
    cascade.branch(_behind(jw * (stem * (1 + growth)), load), in_series=False)
    cascade.series(faces[1])


def open_end(cascade: Cascade, medium: Medium, width: float) -> None:
    strip = medium.strip(width)
    cascade.shunt(medium.jw * (strip.capacitance * (strip.end + medium.errors.etch / 2)))


def vias(cascade: Cascade, medium: Medium, width: float, row: Vias) -> None:
    """At the middle of the row, in a line this wide."""
    substrate = medium.substrate
    inductance = discontinuities.via_inductance(substrate.height, row)
    # The line's current narrows to the holes before it goes down them.
    holes = row.span - row.pad + row.drill
    inductance = inductance + discontinuities.step_inductance(
        substrate.height, medium.strip(width), Strip.alone(substrate, min(holes, width))
    )
    resistance = discontinuities.via_resistance(substrate, row, medium.frequency)
    cascade.branch(inverse(resistance + medium.jw * inductance), in_series=False)


def _behind(impedance: Value, admittance: Value) -> Value:
    """The admittance, seen through an impedance in series."""
    return admittance * inverse(1 + impedance * admittance)
