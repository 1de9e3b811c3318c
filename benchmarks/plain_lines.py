"""The impedance and the delay of a plain line, by the planar solver against the line calculator."""

import math
from collections.abc import Iterator

import klayout.db as kdb
import numpy as np
import skrf
from em_cases import MM, from_gds, layout_with

from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models import microstrip
from stripflow.pdk.models.microstrip import LIGHT_SPEED

_SHARES = np.array([0.1, 0.4, 0.7, 1.0])  # Of the top frequency.


def errors(substrate: Substrate, z0: float, top: float) -> tuple[float, float]:
    """The worst of impedance and of delay up to `top`, in per cent."""
    frequency = _SHARES * top
    width = round(microstrip.width_for(substrate, z0, frequency[0]), 7)
    mode = microstrip.mode(substrate, width, frequency)
    # A quarter wave, where a line shows its impedance best.
    length = round(math.pi / 2 / mode.gamma[-1].imag, 7)
    copper = kdb.DPolygon(kdb.DBox(0, -width / 2, length, width / 2) * (1 / MM))
    ports = [(0, 0, 180, width), (length, 0, 0, width)]
    s = from_gds(layout_with([copper]), ports, substrate, frequency, "quick", "planar").s
    (a, b), (c, _) = skrf.network.s2a(s, 50).transpose(1, 2, 0)
    impedance, phase = np.sqrt(b / c).real, abs(np.arccosh(a).imag)
    shares = impedance / mode.z0, phase / (mode.gamma.imag * length)
    worst = 100 * abs(np.array(shares) - 1).max(axis=1)
    return float(worst[0]), float(worst[1])


def random_lines(count: int, seed: int) -> Iterator[tuple[Substrate, float, float]]:
    """Each up to the frequency at which its laminate is λ₀/30 thick."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        height = random.choice([0.254, 0.508, 0.813, 1.524]) * MM
        copper = random.choice([0, 17e-6, 35e-6, 70e-6])
        substrate = Substrate(random.uniform(2, 11), 0.002, height, copper)
        yield substrate, random.uniform(30, 80), LIGHT_SPEED / height / 30
