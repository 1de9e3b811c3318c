"""The fan of a radial stub: a sector of a circle, cut off where it is as wide as its throat.

                 .-.
            .-'     \\        `length` is that of its straight sides, and `angle`, in radians, lies
    width  |         |        between them. Its shape takes sizes in any one unit, and its model
            `-.     /        takes metres.
                 `-'

The model cuts it into rings, and takes each for a microstrip line as wide as its arc is long. That
gives it the fringe field, the loss and the dispersion of those lines. The constants correct what
differs from a row of straight lines. They are fitted to the planar solver, for throats of 0.8 to
5 h, sides of 4 to 40 h and angles of 20° to 130°.
"""

import math
from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.discontinuities import Strip, open_end
from stripflow.pdk.models.junctions import plate

ANGLES = (math.radians(10), math.radians(150))
"""The least and the most that a fan may open."""
_ARC_STEP = math.radians(6)  # The polygon lies within 0.14 % of its circle.
# As shares of the side. The rings are closer at the throat, where the inductance is.
_RINGS = np.linspace(0, 1, 7) ** 1.5

# As benchmarks/fit_radial.py prints them.
THROAT = (0.051, -0.047, -0.034)
SPREAD = (0.091, -0.091)
SIDES = (-0.017, 0.062)
RIM = (-0.056, -0.129)


class Ring(NamedTuple):
    width: float
    length: float


def outline(width: float, length: float, angle: float) -> list[tuple[float, float]]:
    """Anticlockwise from the throat, which is centred on the origin. It opens along x."""
    inner = width / 2 / math.sin(angle / 2)
    apex, radius = inner * math.cos(angle / 2), inner + length
    turns = np.linspace(-angle / 2, angle / 2, 2 * math.ceil(angle / 2 / _ARC_STEP) + 1).tolist()
    rim = [(radius * math.cos(turn) - apex, radius * math.sin(turn)) for turn in turns]
    return [(0.0, -width / 2), *rim, (0.0, width / 2)]


def bulge(width: float, angle: float) -> float:
    """How much longer a fan is along its axis than along its sides."""
    return width / 2 * math.tan(angle / 4)


def wedge_ratio(z: Value, delay: Value, angle: Value, sheet: Value) -> Value:
    """The throat's impedance `z` over the rim's, for parallel plates whose µ₀h is `sheet`."""
    return 1 + z * angle * delay / sheet


def wedge_angle(z: Value, delay: Value, ratio: Value, sheet: Value) -> Value:
    """The inverse of `wedge_ratio`."""
    return (ratio - 1) * sheet / (z * delay)


def rings(width: float, length: float, angle: float) -> list[Ring]:
    """From the throat, which has the copper inside the first arc, to the rim, which has none."""
    inner = width / 2 / math.sin(angle / 2)
    segment = inner**2 * (angle - math.sin(angle)) / 2
    radii = inner + length * _RINGS
    arcs = angle * (radii[:-1] + radii[1:]) / 2
    between = map(Ring, arcs.tolist(), np.diff(radii).tolist())
    return [Ring(width, segment / width), *between, Ring(angle * (inner + length), 0.0)]


def throat_inductance(height: Value, throat: Strip, angle: float) -> Value:
    """In henries, of the current's turn from the neck into the fan."""
    a, b, c = THROAT
    return throat.inductance * angle * (height * (a + b * angle) + c * throat.width)


def ring_inductance(substrate: Substrate, ring: Strip, angle: float) -> Value:
    """Per metre, over its line's: the field in the air is not that of a straight line."""
    return ring.inductance * _outside(substrate, ring) * angle * (SPREAD[0] + SPREAD[1] * angle)


def ring_capacitance(substrate: Substrate, ring: Strip, angle: float) -> Value:
    """Per metre, over its line's: the sides share their field with the copper round them."""
    return ring.capacitance * _outside(substrate, ring) * (SIDES[0] + SIDES[1] * angle)


def rim_extension(rim: Strip, angle: float) -> Value:
    """In metres."""
    return open_end(rim) * (1 + RIM[0] + RIM[1] * angle)


def _outside(substrate: Substrate, strip: Strip) -> Value:
    """The share of a line's capacitance that is not under its copper."""
    return 1 - plate(substrate, strip.width, 1.0) / strip.capacitance
