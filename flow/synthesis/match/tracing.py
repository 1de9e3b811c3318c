"""The immittance that a load should see, for a gain with equal ripples (Şengül, Yarman 2008).

Each function serves admittances as well: read conductance and susceptance for R and X.
"""

import numpy as np

from stripflow.pdk.base.arrays import Real

# An odd Chebyshev polynomial has a zero at DC, which rounding must not move into the band.
_ROUNDING = 1e-12


def traced_resistance(frequency: Real, load: Real, order: int, gain: tuple[float, float]) -> Real:
    """The resistance that gives the load's a Chebyshev gain, once all reactance is cancelled.

    The gain swings between its two values over `frequency`, a low-pass band if it starts at 0.
    """
    (least, most), low, high = gain, frequency[0], frequency[-1]
    position = (2 * frequency - low - high) / (high - low) if low else frequency / high
    chebyshev = np.cos(order * np.arccos(np.clip(position, -1, 1)))
    target = most / (1 + (most / least - 1) * chebyshev**2)
    # Two resistances give each gain. The trace starts on the lower, and crosses over at each peak.
    peaks = np.cos(np.pi * (np.arange(order) + 0.5) / order)
    passed = np.sum((peaks > position[0] + _ROUNDING) & (peaks < position[:, None]), axis=1)
    side = np.where(passed % 2, 1, -1)
    return np.asarray(load * (2 - target + 2 * side * np.sqrt(1 - target)) / target)


def minimum_reactance(frequency: Real, resistance: Real) -> Real:
    """The Hilbert transform of a resistance that is straight between its points, level beyond."""
    sums = _x_log_x(frequency[:, None] + frequency) + _x_log_x(frequency[:, None] - frequency)
    return np.asarray(np.diff(sums) @ (np.diff(resistance) / np.diff(frequency)) / np.pi)


def _x_log_x(x: Real) -> Real:
    return np.asarray(x * np.log(np.where(x == 0, 1.0, np.abs(x))))
