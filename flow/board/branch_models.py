"""Circuit models of junctions, open ends and vias."""

from collections.abc import Sequence

import numpy as np

from stripflow.board.medium import Medium
from stripflow.network.cascade import Cascade
from stripflow.pdk.arrays import Value
from stripflow.pdk.microstrip import MU_0
from stripflow.pdk.vias import Vias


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
    half = max(width for width, _ in arms) / 2
    medium.line(cascade, through[1], half)
    cascade.branch(sum(admittance for _, admittance in arms), in_series=False)
    medium.line(cascade, through[1], half)


def open_end(cascade: Cascade, medium: Medium, width: float) -> None:
    strip = medium.strip(width)
    cascade.shunt(medium.jw * strip.capacitance * (strip.end + medium.errors.etch / 2))


def vias(cascade: Cascade, medium: Medium, width: float, row: Vias) -> None:
    """At the middle of the row, in a line this wide."""
    h, r = medium.substrate.height, row.drill / 2
    slant = np.hypot(r, h)
    inductance = MU_0 / (2 * np.pi) * (h * np.log((h + slant) / r) + 1.5 * (r - slant))
    cascade.shunt(row.count / (1e-3 + medium.jw * inductance))
