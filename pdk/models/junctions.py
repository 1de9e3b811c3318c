"""Tees and crosses, between the faces of their copper. Everything broadcasts.

The inductances are those of parallel-plate guides, by conformal mapping (Marcuvitz 1951), plus
terms for the field outside the copper, which do not depend on εr. The constants are fitted to the
planar solver, for through lines of 0.3 to 7 h and arms of 0.3 to 14 h. Functions of a `_Guide`
count lengths in h and inductances in µ₀h; the others take and give SI units.

    face o--through/2--+--through/2--o face
                       |
                    shared              An arm should be at least half as long as wide.
                    |    |
               arms[0]  arms[1]
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.discontinuities import EPSILON_0, Strip, crowding, thickness
from stripflow.pdk.models.microstrip import MU_0

# As benchmarks/fit_junctions.py prints them.
SPILL = (0.465, 4.036)
FACING_SPILL = 0.855
TEE_LEG = (1.576, 0.375, 0.202)
CROSS_LINK = (1.362, -0.396, 0.199)
CORNER = 1.26
NARROWING = (0.775, 0.473)
STEM = (0.127, 0.288)
RETARDATION = (0.116, 0.956, 0.438)
TRANSVERSE = (0.921, 0.81)


class Star(NamedTuple):
    """The inductances of a junction: each port has its own, and the arms share one more."""

    through: Value
    """From face to face; half of it lies on each side of the arms."""
    shared: Value
    arms: tuple[Value, ...]


class Stub(NamedTuple):
    """An arm, as far as the waves across its width see it."""

    strip: Strip
    length: float
    is_shorted: bool


class _Guide(NamedTuple):
    width: Value
    inductance: Value
    """Per length, which is 1 over the width between its magnetic walls."""
    spill: Value
    """How much wider it looks to a current that passes its mouth."""

    @classmethod
    def of(cls, height: Value, strip: Strip) -> "_Guide":
        width = strip.width / height
        return cls(width, strip.inductance / MU_0, SPILL[0] * np.log1p(SPILL[1] * width))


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
    detour = arm.inductance * ledge**2 / (ledge + walls)
    return NARROWING[0] * crowding(height, line, narrow), NARROWING[1] * detour


def stem(height: Value, line: Strip, arms: Sequence[Strip], through: Value) -> Value:
    """The share of `Star.shared` that lies before the capacitance. A line's T has -through/6."""
    sharing = sum(arm.width for arm in arms) / arms[0].width
    across = line.width / (line.width + arms[0].width) / sharing
    return -STEM[0] * through - STEM[1] * MU_0 * height * across


def late_inductance(substrate: Substrate, omega: Value) -> Value:
    """What `Star.shared` gains as the lines' stray fields reach each other late. Empirical."""
    return RETARDATION[0] * MU_0 * substrate.height * thickness(substrate, omega)


def late_capacitance(
    substrate: Substrate, line: Strip, arms: Sequence[Strip], omega: Value
) -> Value:
    """What the capacitance gains in the same way."""
    own = RETARDATION[1] * plate(substrate, line.width, arms[0].width)
    mouths = RETARDATION[2] * substrate.height * sum(arm.capacitance for arm in arms)
    return (own + mouths) * thickness(substrate, omega)


def transverse(line: Strip, stubs: Sequence[Stub], omega: Value, order: int) -> Value:
    """What the mode with `order` half waves across the arms adds to each face's static inductance.

    The faces drive an odd order in opposition, and an even one in phase. The arms, the widest
    first, make a cavity with magnetic walls (Okoshi 1985), which resonates once it is that wide.
    """
    spans = [stub.strip.width + 2 * TRANSVERSE[1] * stub.strip.end for stub in stubs]
    decays, loads, endless = [], [], []
    for (strip, length, is_shorted), span in zip(stubs, spans, strict=True):
        cutoff, overlap = order * np.pi / span, (span / spans[0]) ** 3
        decay = np.sqrt(cutoff**2 - omega**2 * (strip.inductance * strip.capacitance) + 0j)
        end = 1 / np.tanh(decay * length) if is_shorted else np.tanh(decay * (length + strip.end))
        decays.append(decay)
        loads.append(overlap * decay * end)
        endless.append(overlap * cutoff)
    # The star already has this mode at DC, for endless arms.
    gain = _green(line.width, decays[0], *loads).real - _green(line.width, endless[0], *endless)
    widest = stubs[0].strip
    return TRANSVERSE[0] * 4 * widest.inductance * widest.width / spans[0] * gain


def plate(substrate: Substrate, width: Value, length: Value) -> Value:
    """The capacitance of a rectangle with no fringe field."""
    return EPSILON_0 * substrate.er / substrate.height * width * length


def fringe(substrate: Substrate, line: Strip, arms: list[Strip]) -> Value:
    """The capacitance of the edges that the arms, the widest first, leave free.

    At each inner corner two edges share one field, and each loses about an open end's length of it.
    """
    own, *sides = (
        (strip.capacitance - plate(substrate, strip.width, 1.0)) / 2 for strip in (line, *arms)
    )
    length = arms[0].width
    # The back of a wide arm on a thin line fringes more like the arm's own edge.
    edge = own + (sides[0] - own) * length / (2 * (length + line.width))
    total = 2 * length * edge
    for arm, side in zip(arms, sides, strict=True):
        total = total - arm.width * edge - 2 * CORNER * (own * line.end + side * arm.end)
    return total


def _green(width: Value, decay: Value, left: Value, right: Value = 0.0) -> Value:
    """A mode's Green's function, averaged over a face of this width.

    `left` and `right` are how fast the mode falls off into what lies beyond the face's two ends.
    """
    half = np.tanh(decay * (width / 2))
    one, other = decay + half * left, decay + half * right
    leak = left * other + right * one
    leak = leak / (leak + decay * half * (one + other))
    return (1 - leak * half / (decay * (width / 2))) / (decay * decay * width)


def _shortcut(main: _Guide, side: _Guide, count: int) -> Value:
    """What the through current saves by spreading into one arm, or into two that face."""
    spill = side.spill * (FACING_SPILL if count == 2 else 1)
    x = count * (side.width + spill) * main.inductance / 2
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
    a, b, c = TEE_LEG
    outside = a * m * s / (m + s) + b * main.spill * s + c * side.spill * m
    return _corner(m / s / 2) / 2 - outside - (side.width * m - _shortcut(main, side, 1)) / 4


def _cross_link(main: _Guide, side: _Guide) -> Value:
    """Between the middle of the through path and the middle of the path from arm to arm."""
    m, s = main.inductance, side.inductance
    a, b, c = CROSS_LINK
    outside = a * np.sqrt(m * s) + b * (m + s) + c * (main.spill * s + side.spill * m)
    return _corner(m / s) / 4 - outside - (_across(main, side) + _across(side, main)) / 4
