"""Lumped equivalents of microstrip discontinuities, in SI units.

Each takes its lines as `Strip`s, and broadcasts over batches of them.
"""

import math
from typing import NamedTuple

import numpy as np

from stripflow.pdk.arrays import Value
from stripflow.pdk.laminates import Substrate
from stripflow.pdk.microstrip import LIGHT_SPEED, MU_0

# Past this the neck is so thin that etching decides the bend's reflection.
_DEEPEST_MITRE = 0.8


class Strip(NamedTuple):
    """A line's quasi-static constants."""

    width: Value
    inductance: Value
    """Per metre."""
    capacitance: Value
    """Per metre."""
    end: Value
    """How much longer the field at an open end makes the line."""

    @classmethod
    def of(cls, substrate: Substrate, width: Value, z0: Value, eps_eff: Value) -> "Strip":
        slowness = np.sqrt(eps_eff) / LIGHT_SPEED
        return cls(width, z0 * slowness, slowness / z0, open_end(substrate, width, eps_eff))


def open_end(substrate: Substrate, width: Value, eps_eff: Value) -> Value:
    """The extension of an open end: Kirschning, Jansen and Koster 1981.

    Within 2.5 % of their field solution for 0.01 ≤ w/h ≤ 100 and εr ≤ 50.
    """
    u, er = width / substrate.height, substrate.er
    slow, wide = eps_eff**0.81, u**0.8544
    x1 = 0.434907 * (slow + 0.26) / (slow - 0.189) * (wide + 0.236) / (wide + 0.87)
    x2 = 1 + u**0.371 / (2.358 * er + 1)
    x3 = 1 + 0.5274 * np.arctan(0.084 * u ** (1.9413 / x2)) / eps_eff**0.9236
    x4 = 1 + 0.0377 * np.arctan(0.067 * u**1.456) * (6 - 5 * np.exp(0.036 * (1 - er)))
    x5 = 1 - 0.218 * np.exp(-7.5 * u)
    return substrate.height * x1 * x3 * x5 / x4


def step(height: Value, wide: Strip, narrow: Strip) -> tuple[Value, Value]:
    """The series inductance and shunt capacitance of a symmetric step in width.

    Each line is a parallel-plate guide with magnetic walls, as wide as gives it its inductance.
    The current's crowding into the narrow guide is Altschuler and Oliner's (1960) inductance. The
    wide guide ends past its copper, by the extension of an open end, and takes that length from
    the narrow one. It holds below the wide line's transverse resonance.
    """
    crowding = (
        -MU_0 * height / np.pi * np.log(np.sin(np.pi / 2 * wide.inductance / narrow.inductance))
    )
    return (
        crowding - wide.end * (narrow.inductance - wide.inductance),
        wide.end * (wide.capacitance - narrow.capacitance),
    )


def mitre(width: float, height: float, track: float) -> float:
    """The share of a right-angled bend's diagonal to cut off, so that it reflects least.

    Douville and James 1978, for w/h ≥ 0.25 and εr ≤ 25, but never so deep that the neck is
    narrower than `track`.
    """
    optimum = 0.52 + 0.65 * math.exp(-1.35 * width / height)
    etchable = 1 - 1.02 * track / (math.sqrt(2) * width)
    return max(0.0, math.floor(1000 * min(optimum, etchable, _DEEPEST_MITRE)) / 1000)


def bend_arm(width: float, cut: float) -> float:
    """From the corner's centre to either port: past the mitre's end, and at least the corner."""
    return width * max(0.5, 2 * cut - 0.5)


def bend(substrate: Substrate, width: Value, cut: float) -> tuple[Value, Value]:
    """The inductance of each arm, and the capacitance, of the T that stands for a bend's corner.

    Kirschning, Jansen and Koster 1983 give them with no mitre and with one of 50 %, for
    0.2 ≤ w/h ≤ 6, 2 ≤ εr ≤ 13 and up to 14 GHz. Other cuts go by the area that they remove.
    """
    h, er = substrate.height, substrate.er
    u = width / h
    square = (
        220e-9 * h * (1 - 1.35 * np.exp(-0.18 * u**1.39)),
        1e-12 * width * ((10.35 * er + 2.5) * u + 2.6 * er + 5.64),
    )
    halved = (
        440e-9 * h * (1 - 1.062 * np.exp(-0.177 * u**0.947)),
        1e-12 * width * ((3.93 * er + 0.62) * u + 7.6 * er + 3.8),
    )
    removed = (cut / 0.5) ** 2
    inductance, capacitance = (a + removed * (b - a) for a, b in zip(square, halved, strict=True))
    return inductance, capacitance
