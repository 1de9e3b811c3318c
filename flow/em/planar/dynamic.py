"""What frequency adds to the static Green's functions: dispersion, radiation and surface waves.

The kernels are Michalski and Mosig's (1997) mixed potentials on a grounded slab. Lengths are in
substrate heights, and k₀ in radians a height. Each rest is given as an inductance in units of µ₀.
It is smooth in distance and in frequency, so a few shapes in distance serve a whole sweep.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.special import erfc, j0, jv

from stripflow.pdk.base.arrays import Complex, Real

# Between currents, between charges, from a charge to an upright current, and between those.
KERNELS = 4

_GAUSS = legendre.leggauss(6)
# Under this k₀, the rests are constant, and rounding would swamp them.
_LEAST_WAVENUMBER = 3e-5
# Shapes are kept down to this share of the largest.
_SMALLEST_SHAPE = 2e-5
# Under this distance the rests are flat. A table of so many points interpolates them linearly.
_NEAREST, _SAMPLES = 0.2, 4096


class Rests:
    """For k₀ up to `top`, with εr by `permittivity`, and for distances up to `reach`."""

    def __init__(self, permittivity: Callable[[Real], Complex], top: float, reach: float) -> None:
        self._top, self._reach = top, reach
        slowest = top * math.sqrt(abs(permittivity(np.array([top]))[0]))
        # A surface wave on a thin slab is hardly slower than light.
        turns = reach * min(slowest, top * (1 + slowest**2))
        # Points for each radian of phase across the copper, and a few more for the slow trend.
        nodes = chebyshev.chebpts1(math.ceil(0.6 * turns + 8 * slowest) + 7)
        wavenumbers = np.maximum(top * (nodes + 1) / 2, _LEAST_WAVENUMBER)
        roots = np.linspace(0, 1, math.ceil(5 * turns + 4 * math.sqrt(reach)) + 12)
        distances = reach * roots**2
        path, weights = _transform(distances, 1.3 * max(slowest, _LEAST_WAVENUMBER))
        spectra = _spectra(path[:, None], wavenumbers, permittivity(wavenumbers))
        tables = weights @ spectra
        # Far away the rests are small, but they act on many more cells.
        scale = 1 + distances[:, None]
        stacked = np.hstack([*tables.real, *tables.imag]) * scale
        shapes, sizes, _ = np.linalg.svd(stacked, full_matrices=False)
        shapes = shapes[:, sizes > _SMALLEST_SHAPE * sizes[0]]
        amounts = (shapes.T @ (tables * scale)).transpose(2, 0, 1)
        self._series = chebyshev.chebfit(nodes, amounts.reshape(len(nodes), -1), len(nodes) - 1)
        self._shapes = CubicSpline(roots, shapes / scale)(np.linspace(0, 1, _SAMPLES + 1)).T

    def shapes(self, distances: Real) -> NDArray[np.float32]:
        """Each shape at these distances, in single precision: the rests are small."""
        place = np.sqrt(distances / self._reach) * _SAMPLES
        before = np.minimum(place.astype(np.intp), _SAMPLES - 1)
        share = (place - before).astype(np.float32)
        found = np.empty((len(self._shapes), *distances.shape), np.float32)
        for row, shape in zip(found, self._shapes.astype(np.float32), strict=True):
            np.multiply(np.diff(shape).take(before), share, out=row)
            row += shape.take(before)
        return found

    def amounts(self, wavenumbers: Real) -> Complex:
        """Wavenumbers × kernels × shapes."""
        terms = chebyshev.chebvander(2 * wavenumbers / self._top - 1, len(self._series) - 1)
        return np.asarray(terms @ self._series, complex).reshape(len(wavenumbers), KERNELS, -1)


def _spectra(k: Complex, k0: Real, er: Complex) -> Complex:
    """Kernels × k × k₀, each less the part that static.py integrates."""
    in_air, in_slab = np.sqrt(k**2 - k0**2), np.sqrt(k**2 - er * k0**2)
    tanh, still = np.tanh(in_slab), np.tanh(k)
    te, tm = in_air + in_slab / tanh, er * in_air + in_slab * tanh
    scalar = (in_air + in_slab * tanh) / (te * tm)
    mixed = in_air * tanh / (in_slab * tm)
    upright = (k**2 * mixed - k0**2) / in_slab**2
    return np.array(
        [
            1 / te - still / (k * (1 + still)),
            (still / (k * (er + still)) - scalar) / k0**2,
            (scalar - mixed) / k0**2,
            (2 * mixed - scalar - upright) / k0**2 - 1 / (k**2 + 1),
        ]
    )


def _transform(distances: Real, past_poles: float) -> tuple[Complex, Complex]:
    """Points in k, and for each distance their weights in Sommerfeld's integral.

    The path rises over the poles, and then follows the real axis. There the spectra are smooth, so
    the integral may fade out after a few periods of the Bessel function.
    """
    rise = min(2 / distances[-1], past_poles / 4)
    over = np.linspace(rise, past_poles, math.ceil(past_poles / rise / 1.5) + 1) + 1j * rise
    arc, arc_weights = _panels([0, *(over[0] / 3.0 ** np.arange(6, 0, -1)), *over, past_poles])
    beyond = [0.0]
    # The fading is half-way at 21 radians of the Bessel function, and has ended at 42.
    while beyond[-1] < 42 / _NEAREST:
        widest = max(4 / distances[-1], 0.15 * beyond[-1])
        beyond.append(beyond[-1] + min(widest, (past_poles + beyond[-1]) / 2))
    axis, axis_weights = _panels(past_poles + np.array(beyond))
    fading = erfc(np.outer(np.maximum(distances, _NEAREST), axis - past_poles) / 6 - 3.5) / 2
    bessel = np.hstack([jv(0, np.outer(distances, arc)), j0(np.outer(distances, axis)) * fading])
    path = np.concatenate([arc, axis])
    return path, bessel * (path * np.concatenate([arc_weights, axis_weights]) / (2 * np.pi))


def _panels(corners: "list[complex] | Real") -> tuple[Complex, Complex]:
    points, weights = _GAUSS
    starts, ends = np.array(list(pairwise(corners))).T
    half = (ends - starts)[:, None] / 2
    return (starts[:, None] + half * (points + 1)).ravel(), (half * weights).ravel()
