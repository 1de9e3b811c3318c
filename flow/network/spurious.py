"""Where a network transmits although it is not meant to."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Band, Network
from stripflow.network.half_power import three_db_over
from stripflow.pdk.base.arrays import Flags, Real
from stripflow.pdk.base.units import show

STOPPED_DB = 40.0  # A round figure for a useful stop band.
_POINTS = 3001  # These trade time against a narrow band missed. Each zoom cuts a step into eleven.
_ZOOMS = 12
_ZOOM = np.linspace(0, 1, 12)[1:-1]
_SETTLED_DB = 1e-3
_NEAR_RESONANCE = np.geomspace(1e-10, 1e-2, 80)  # Offsets, as shares of a resonance.


@dataclass(frozen=True)
class SpuriousBand:
    edges: Band
    """In Hz: 3 dB up the outer sides of its first and last dip."""
    loss: float
    """The least in the band, in dB."""

    def __str__(self) -> str:
        low, high = self.edges
        # Enough digits to tell the edges of a narrow band apart.
        digits = max(4, 2 + math.ceil(math.log10(high / max(high - low, 1e-10 * high))))
        return (
            f"Spurious pass band from {show(low, 'Hz', digits)} to {show(high, 'Hz', digits)}, "
            f"where the loss falls to {round(self.loss, 2) + 0:g} dB."
        )


def spurious_bands(network: Network, top: float) -> tuple[SpuriousBand, ...]:
    """The dips of the loss to under 40 dB, outside the network's pass bands and below `top` Hz.

    Dips between which the loss stays under 40 dB are one band.
    """
    frequency, loss = _sweep_into_dips(network, top)
    leaking = (loss < STOPPED_DB) & _outside_passbands(network, frequency)
    dips = _dips(loss)
    bands = []
    for start, stop in np.flatnonzero(np.diff(leaking, prepend=False, append=False)).reshape(-1, 2):
        inside = dips[(dips >= start) & (dips < stop)]
        if inside.size:
            low = _edge(network, frequency, loss, range(inside[0], max(start - 2, -1), -1))
            high = _edge(network, frequency, loss, range(inside[-1], min(stop + 1, len(loss))))
            bands.append(SpuriousBand((low, high), float(loss[inside].min())))
    return tuple(bands)


def _sweep_into_dips(network: Network, top: float) -> tuple[Real, Real]:
    """A resonance far narrower than the step still bends the loss, so each dip is followed down."""
    frequency = _first_sweep(network, top)
    loss = analyse(network, frequency).loss
    for _ in range(_ZOOMS):
        dips = _dips(loss)
        steep = np.maximum(loss[dips - 1], loss[dips + 1]) - loss[dips] > _SETTLED_DB
        dips = dips[steep & _outside_passbands(network, frequency[dips])]
        if not dips.size:
            break
        gaps = np.append(dips - 1, dips)
        added = (frequency[gaps, None] + np.diff(frequency)[gaps, None] * _ZOOM).ravel()
        frequency, order = np.unique(np.append(frequency, added), return_index=True)
        loss = np.append(loss, analyse(network, added).loss)[order]
    return frequency, loss


def _first_sweep(network: Network, top: float) -> Real:
    """Closer around each element's resonances, whose transmission zero can hide a band."""
    resonances = {1 / (2 * math.pi * math.sqrt(e.l * e.c)) for e in network.elements if e.l and e.c}
    for delay in {element.delay for element in network.elements if element.delay}:
        resonances.update(np.arange(1, 4 * delay * top + 1) / (4 * delay))
    centres = np.unique([float(f"{resonance:.12g}") for resonance in resonances])
    near = np.outer(centres, 1 + np.append(-_NEAR_RESONANCE, _NEAR_RESONANCE))
    sweep = np.unique(np.append(np.linspace(0, top, _POINTS), near))
    return np.asarray(sweep[sweep <= top])


def _dips(loss: Real) -> "np.typing.NDArray[np.intp]":
    return 1 + np.flatnonzero((loss[1:-1] < loss[:-2]) & (loss[1:-1] <= loss[2:]))


def _outside_passbands(network: Network, frequency: Real) -> Flags:
    outside = np.ones(frequency.shape, bool)
    for low, high in network.passbands:
        outside &= (frequency < low) | (frequency > high)
    return outside


def _edge(network: Network, frequency: Real, loss: Real, away: range) -> float:
    """Where the loss has risen by 3 dB along the indices `away` from a dip, else their end."""
    sweep = frequency[list(away)]
    found, _ = three_db_over(loss[away[0]], partial(analyse, network), sweep)
    return float(found[0] if found.size else sweep[-1])
