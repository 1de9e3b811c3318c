"""The transmission zeros that a ladder's resonators make, and the stop bands that they hold."""

import numpy as np

from stripflow.network.elements import Band, Element, Network
from stripflow.pdk.base.arrays import Real

TRAPS = ("series_lc_parallel", "shunt_lc_series")
"""The kinds that stop everything at their resonance."""

# In the prototype's frequency: most of the way up the last lobe, whose top is flat.
_PAST_A_ZERO = 1.4
_FARTHEST = 8.0  # Past this, the strays of chips and pads decide.


def trap_zero(trap: Element) -> float:
    return float(1 / (2 * np.pi * np.sqrt(trap.l * trap.c)))


def trap_zeros(network: Network) -> Real:
    """In Hz, rising."""
    return np.sort([trap_zero(each) for each in network.elements if each.kind in TRAPS])


def held_bands(network: Network) -> list[Band]:
    """Each stop band with zeros, from the one nearest to a pass band to some way past the last."""
    zeros = trap_zeros(network)
    if not (len(zeros) and network.passbands):
        return []
    if len(network.passbands) > 1:
        return [(float(zeros[0]), float(zeros[-1]))]
    low, high = network.passbands[0]
    bands = []
    if len(above := zeros[zeros > high]):
        bands.append((float(above[0]), _past(above[-1], low, high)))
    if len(below := zeros[zeros < low]):
        # In periods, the side below a band is the side above one.
        bands.append((1 / _past(1 / below[0], 1 / high, 1 / low), below[-1]))
    return [(float(start), float(end)) for start, end in bands if start < end]


def _past(zero: float, low: float, high: float) -> float:
    half = min(_PAST_A_ZERO * (zero - low * high / zero), _FARTHEST * (high - low)) / 2
    return float(half + np.sqrt(half**2 + low * high))
