"""Tees and crosses, between the faces of their copper. Everything broadcasts.

The inductances are those of parallel-plate guides, by conformal mapping (Marcuvitz 1951), plus
terms for the field outside the copper. Those were fitted to a quasi-static moment-method solution
for through lines of 0.3 to 7 h and arms of 0.3 to 14 h, and do not depend on εr. Private functions
count lengths in h and inductances in µ₀h; the others take and give SI units.

    face o--through/2--+--through/2--o face
                       |
                    shared              An arm should be longer than wide,
                    |    |              and under 0.3 wavelengths wide.
               arms[0]  arms[1]
"""

from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.discontinuities import EPSILON_0, Strip, crowding
from stripflow.pdk.models.microstrip import MU_0


class Star(NamedTuple):
    """The inductances of a junction: each port has its own, and the arms share one more."""

    through: Value
    """From face to face; half of it lies on each side of the arms."""
    shared: Value
    arms: tuple[Value, ...]


class _Guide(NamedTuple):
    width: Value
    inductance: Value
    """Per length, which is 1 over the width between its magnetic walls."""
    spill: Value
    """How much wider it looks to a current that passes its mouth."""

    @classmethod
    def of(cls, height: Value, strip: Strip) -> "_Guide":
        width = strip.width / height
        return cls(width, strip.inductance / MU_0, 0.38 * np.log1p(5.3 * width))


def tee(height: Value, line: Strip, arm: Strip) -> Star:
    """`height` is the substrate's. The one arm's inductance is all in `shared`."""
    main, side = _Guide.of(height, line), _Guide.of(height, arm)
    through = side.width * main.inductance - _shortcut(main, side, 1)
    return Star(MU_0 * height * through, MU_0 * height * _tee_leg(main, side), (0.0,))


def cross(height: Value, line: Strip, wide: Strip, narrow: Strip) -> Star:
    """Equal arms are solved; as one arm narrows, the junction turns into the other's tee."""
    main, one, other = (_Guide.of(height, strip) for strip in (line, wide, narrow))
    through = one.width * main.inductance - _shortcut(main, one, 1)
    through = through - _shortcut(main, other, 2) + _shortcut(main, other, 1)
    shared, legs = 0.0, []
    for side, facing in ((one, other), (other, one)):
        link, alone = _cross_link(main, side), _tee_leg(main, side)
        paired = link + _across(side, main) / 2
        share = facing.width / (side.width + facing.width)
        shared = shared + share * link
        legs.append(alone + 2 * share * (paired - alone))
    unit = MU_0 * height
    return Star(unit * through, unit * shared, tuple(unit * (leg - shared) for leg in legs))


def narrowing(height: Value, line: Strip, narrow: Strip, arm: Strip) -> tuple[Value, Value]:
    """What a narrower line at one face adds to that port's inductance, and to an arm's."""
    ledge = (line.width - narrow.width) / 2
    walls = MU_0 * height / arm.inductance
    return 2 / 3 * crowding(height, line, narrow), 0.7 * arm.inductance * ledge**2 / (ledge + walls)


def transit(height: Value, arm: Strip) -> Value:
    """The delay across an arm's mouth, times the share of its magnetic field under the copper.

    That weight was chosen against openEMS runs of wide stubs on thin and on thick laminates.
    """
    under = arm.width * arm.inductance / (MU_0 * height)
    return under * arm.width * np.sqrt(arm.inductance * arm.capacitance)


def plate(substrate: Substrate, width: Value, length: Value) -> Value:
    """The capacitance of a rectangle with no fringe field."""
    return EPSILON_0 * substrate.er / substrate.height * width * length


def fringe(substrate: Substrate, line: Strip, arms: list[Strip]) -> Value:
    """The capacitance of the edges that the arms, the widest first, leave free.

    At each inner corner two edges share one field, and each loses an open end's length of it.
    """
    own, *sides = (
        (strip.capacitance - plate(substrate, strip.width, 1.0)) / 2 for strip in (line, *arms)
    )
    length = arms[0].width
    # The back of a wide arm on a thin line fringes more like the arm's own edge.
    edge = own + (sides[0] - own) * length / (2 * (length + line.width))
    total = 2 * length * edge
    for arm, side in zip(arms, sides, strict=True):
        total = total - arm.width * edge - 2 * (own * line.end + side * arm.end)
    return total


def _shortcut(main: _Guide, side: _Guide, count: int) -> Value:
    """What the through current saves by spreading into one arm, or into two that face."""
    x = count * (side.width + side.spill) * main.inductance / 2
    return 4 / (np.pi * count) * (x * np.arctan(x) - np.log1p(x * x) / 2)


def _across(main: _Guide, side: _Guide) -> Value:
    """From face to face of a cross, along `main`."""
    return side.width * main.inductance - _shortcut(main, side, 2)


def _corner(ratio: Value) -> Value:
    """Of a right-angled bend between guides whose widths are in this ratio."""
    turns = ratio * np.arctan(1 / ratio) + np.arctan(ratio) / ratio
    return 2 / np.pi * (turns + np.log((ratio + 1 / ratio) / 4))


def _tee_leg(main: _Guide, side: _Guide) -> Value:
    m, s = main.inductance, side.inductance
    outside = 1.451 * m * s / (m + s) + 0.407 * main.spill * s + 0.203 * side.spill * m
    return _corner(m / s / 2) / 2 - outside - (side.width * m - _shortcut(main, side, 1)) / 4


def _cross_link(main: _Guide, side: _Guide) -> Value:
    """Between the middle of the through path and the middle of the path from arm to arm."""
    m, s = main.inductance, side.inductance
    outside = 1.078 * np.sqrt(m * s) - 0.287 * (m + s) + 0.2 * (main.spill * s + side.spill * m)
    return _corner(m / s) / 4 - outside - (_across(main, side) + _across(side, main)) / 4
