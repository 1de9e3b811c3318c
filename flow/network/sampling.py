"""The few frequencies at which a fit compares two responses."""

import math
from collections.abc import Sequence

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Band, Network
from stripflow.network.limits import Limit
from stripflow.network.zeros import held_bands, trap_zeros
from stripflow.pdk.base.arrays import Real

# In pass-band widths: enough of each skirt to hold the 3 dB point of a third-order filter.
_SKIRT = 0.7
# A ladder that loses under so many dB there is followed to so many cutoffs, as a Bessel one needs.
_GENTLE, _GENTLE_REACH = 12.0, 3.0
# Near DC a blocking chip's impedance would swamp the rest.
_LOWEST_SHARE = 1e-3
# Over twice the highest filter order. A longer chain would take memory as its length squared.
_MOST_RIPPLES = 100
_POINTS_PER_ZERO = 10  # Enough that some lie on each of its flanks.


def samples(band: Band, order: int) -> Real:
    """Closer toward the edges, as ripples are."""
    turn = np.linspace(0, np.pi, 4 * min(order, _MOST_RIPPLES) + 17)
    low = max(band[0], _LOWEST_SHARE * band[1])
    return np.unique(low + (band[1] - low) * (1 - np.cos(turn)) / 2)


def followed(network: Network, design_frequency: float, limits: Sequence[Limit]) -> Real:
    """Over the pass bands, their skirts and the zeros, where a board must follow its network."""
    bands = _bands(network, design_frequency, limits)
    grids = [samples(band, len(network.elements)) for band in bands]
    lowest, highest = min(low for low, _ in bands), max(high for _, high in bands)
    zeros = trap_zeros(network)
    for low, high in held_bands(network):
        points = _POINTS_PER_ZERO * np.count_nonzero((low <= zeros) & (zeros <= high)) + 1
        if high > highest:
            grids.append(np.geomspace(highest, high, points))
        if low < lowest:
            grids.append(np.geomspace(low, lowest, points))
    return np.unique(np.concatenate(grids))


def _bands(network: Network, design_frequency: float, limits: Sequence[Limit]) -> list[Band]:
    if not network.passbands:
        return [(0.0, design_frequency), (design_frequency, 2 * design_frequency)]
    asked = max((limit.edges[1] for limit in limits if limit.kind != "min_loss"), default=0.0)
    passbands = [
        (low, max(asked, 1.5 * low) if math.isinf(high) else high)
        for low, high in network.passbands
    ]
    (low, first_top), (last_low, high) = passbands[0], passbands[-1]
    if len(passbands) > 1:
        return [*passbands, (first_top, last_low)]
    skirt = _SKIRT * (high - low)
    top = high if math.isinf(network.passbands[0][1]) else high + skirt
    if not low and _falls_gently(network, top):
        top = _GENTLE_REACH * high
    return [*passbands, (max(low - skirt, low / 3) if low else high, top)]


def _falls_gently(network: Network, frequency: float) -> bool:
    if not all(each.traits.is_lumped for each in network.elements):
        return False
    return bool(analyse(network, np.array([frequency])).loss[0] < _GENTLE)
