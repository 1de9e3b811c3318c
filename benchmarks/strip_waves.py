"""The exact waves of thin strips side by side, in the spectral domain (Itoh and Mittra 1973).

It shares no code with the models that it checks. Sizes are in substrate heights.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import brentq
from scipy.special import jv

from stripflow.pdk.base.arrays import Real
from stripflow.pdk.models.microstrip import ETA_0, LIGHT_SPEED

_TERMS, _POINTS = 6, 6000


def waves(
    er: float, widths: Sequence[float], gaps: Sequence[float], fn: Sequence[float]
) -> tuple[Real, Real]:
    """εeff and the impedance by power and current, as f·h in GHz·mm × modes, fastest first."""
    # The wavenumbers across the strips crowd toward zero, where the kernels change.
    steps = (np.arange(_POINTS) + 0.5) / _POINTS
    top = 400 / min(*widths, 1)
    across, weights = top * steps**3, 3 * top * steps**2 / _POINTS / math.pi
    centres = np.cumsum(widths) - np.array(widths) / 2 + np.cumsum([0, *gaps])
    spectra = np.array(
        [
            1j**n * jv(n, across * width / 2) * np.exp(1j * across * centre)
            for width, centre in zip(widths, centres, strict=True)
            for n in range(_TERMS)
        ]
    ).view(float)
    # Only a strip's first term carries a net current, and it has no sideways partner.
    net = np.arange(len(spectra)) % _TERMS == 0

    def tested(kernel: Real) -> Real:
        return np.asarray(spectra * np.repeat(kernel * weights, 2) @ spectra.T)

    def reaction(eps: float, k: float) -> Real:
        above = np.sqrt(across**2 + (eps - 1) * k**2)
        within = np.sqrt(across**2 + (eps - er) * k**2 + 0j)
        shorted = (within * np.tanh(within)).real
        vector = 1 / (above + (within / np.tanh(within)).real)
        scalar = vector * (above + shorted) / (er * above + shorted)
        charges = np.hstack([math.sqrt(eps) * np.eye(len(net)), np.eye(len(net))[:, ~net]])
        sideways = tested(vector * (k / across) ** 2)[~net][:, ~net]
        return np.asarray(
            charges.T @ tested(scalar) @ charges - block_diag(tested(vector), sideways)
        )

    def wave(k: float, index: int) -> tuple[float, float]:
        eps = brentq(lambda at: np.linalg.eigvalsh(reaction(at, k))[index], 0.99 * (er + 1) / 2, er)
        current = np.linalg.eigh(reaction(eps, k))[1][:, index]
        slope = current @ (reaction(eps + 1e-6, k) - reaction(eps - 1e-6, k)) @ current / 2e-6
        return eps, ETA_0 * math.sqrt(eps) * slope / np.sum(current[: len(net)][net] ** 2)

    # Currents without charge give the lowest eigenvalues, which never pass through zero.
    indices = range(len(net) - 1, len(net) - len(widths) - 1, -1)
    found = np.array([[wave(2e6 * math.pi * f / LIGHT_SPEED, n) for n in indices] for f in fn])
    return found[..., 0], found[..., 1]
