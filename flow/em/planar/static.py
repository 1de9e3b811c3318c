"""The static part of the Green's functions, which holds their singularity.

Each is a series of images, and each image's 1/r is a sum of Gaussians. The mean of a Gaussian
between two upright rectangles is a product of two integrals in closed form, whatever their shape.
Lengths are in substrate heights.
"""

import numpy as np
from scipy.special import erf

from stripflow.pdk.base.arrays import Indices, Real
from stripflow.pdk.base.progress import tick

# The trapezoidal rule in the logarithm of a Gaussian's sharpness: 1/r is right within 0.03 %.
_STEP = 0.55
_SHARPNESS = np.exp(np.arange(-8, 11) * _STEP)
_ROWS_AT_ONCE = 48


def vector_weights() -> Real:
    """Of the potential between currents, in units of µ₀: a source and its image in the ground."""
    return _of_images(np.array([1.0, -1.0])) / (4 * np.pi)


def scalar_weights(er: float) -> Real:
    """Of (εr + 1) times the potential between charges, and its slope in (εr − 1) / (εr + 1)."""
    contrast, nudge = (er - 1) / (er + 1), 1e-4
    order = np.arange(int(12 * er) + 2)
    here, beside = (
        _of_images(np.array([1, *(-(1 + each) * (-each) ** order)])) / (2 * np.pi)
        for each in (contrast, contrast - nudge)
    )
    return np.stack([here, (here - beside) / nudge], axis=1)


def post_weights() -> Real:
    """Of K₀(ρ) / 2π, the singular part of the inductance between upright currents."""
    return np.asarray(_STEP * np.exp(-0.25 / _SHARPNESS**2) / (2 * np.pi))


def _of_images(charges: Real) -> Real:
    depths = 2.0 * np.arange(len(charges))
    weights = np.exp(-((_SHARPNESS[:, None] * depths) ** 2)) @ charges
    weights *= 2 / np.sqrt(np.pi) * _STEP * _SHARPNESS
    # The sharpest one takes the volume of all that are left out.
    weights[-1] /= 1 - np.exp(-_STEP)
    return np.asarray(weights)


def mean_between(tiles: Real, weights: Real) -> Real:
    """Tiles × tiles × kernels. A tile is left, bottom, right, top; a kernel is a column."""
    weights = weights.reshape(len(_SHARPNESS), -1)
    means = np.empty((len(tiles), len(tiles), weights.shape[1]))
    for start in range(0, len(tiles), _ROWS_AT_ONCE):
        tick()
        rows, rest = slice(start, start + _ROWS_AT_ONCE), slice(start, None)
        product = _along(tiles[rows, ::2], tiles[rest, ::2])
        product *= _along(tiles[rows, 1::2], tiles[rest, 1::2])
        means[rows, rest] = product @ weights
        means[rest, rows] = means[rows, rest].swapaxes(0, 1)
    return means


def _along(rows: Real, columns: Real) -> Real:
    """The mean of each Gaussian between two intervals. Tiles share most of theirs."""
    (row_ends, row_spans, row), (ends, spans, column) = _shared(rows), _shared(columns)
    apart = abs(row_ends[:, None] - ends)[..., None] * _SHARPNESS
    # Twice integrated. Further out it is a straight line, which costs far less.
    integral = np.sqrt(np.pi) * apart - 1
    near = apart < 5
    inner = apart[near]
    integral[near] = np.sqrt(np.pi) * inner * erf(inner) + np.expm1(-(inner**2))
    by_row = integral[row_spans[:, 1]] - integral[row_spans[:, 0]]
    by_row /= np.diff(row_ends[row_spans])[..., None] * (2 * _SHARPNESS**2)
    means = by_row[:, spans[:, 0]] - by_row[:, spans[:, 1]]
    means /= np.diff(ends[spans])
    return np.asarray(means[row[:, None], column])


def _shared(intervals: Real) -> tuple[Real, Indices, Indices]:
    """The distinct ends, the distinct intervals by those, and which one each interval is."""
    ends, places = np.unique(intervals, return_inverse=True)
    keys, which = np.unique(places.reshape(-1, 2) @ [len(ends), 1], return_inverse=True)
    return ends, np.stack(np.divmod(keys, len(ends)), axis=1), which
