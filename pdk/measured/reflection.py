"""One port of a measurement, as a passive load."""

from dataclasses import dataclass, replace

import numpy as np

from stripflow.pdk.base.apart import show_bands, show_beside
from stripflow.pdk.base.arrays import Complex, Real, Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show
from stripflow.pdk.measured.sweep import covers
from stripflow.pdk.measured.waves import REFERENCE

# Calibration error explains |S11| up to here (0.42 dB); beyond it the load has gain.
ACTIVE = 1.05
_INSIDE = 1 - 1e-9  # The largest |S11| kept, so that the resistance stays above zero.
_ROUNDING = 1e-9  # As a share: what floats leave in |S11|.


@dataclass(frozen=True, eq=False)
class Reflection:
    """S11 at 50 ohm, inside the unit circle, at rising frequencies."""

    file: str
    frequency: Real
    s11: Complex
    warnings: tuple[str, ...] = ()

    def impedance_at(self, frequency: Value) -> Complex:
        """Interpolated in S11, which has no poles. Outside the range the end values hold."""
        s11 = _inside(interpolate(self.frequency, self.s11, frequency))
        return REFERENCE * (1 + s11) / (1 - s11)

    def covers(self, band: tuple[float, float]) -> bool:
        return covers(self.frequency, band)


def passive(raw: Reflection, band: tuple[float, float] | None) -> Reflection:
    """Checks the range and the passivity in the band, and pulls every point into the circle."""
    file, whole = raw.file, (float(raw.frequency[0]), float(raw.frequency[-1]))
    low, high = band or whole
    if not raw.covers((low, high)):
        swept, wanted = show_bands(whole, (low, high))
        raise InputError(
            f"covers {swept}, but the band is {wanted}; data is never extrapolated, so narrow "
            "the band or measure a wider range",
            file=file,
        )
    raw = _reaching(raw, low, high)
    frequency = raw.frequency
    # The edges count too: a narrow band may hold no point of the file.
    within = (low <= frequency) & (frequency <= high)
    checked = np.append(frequency[within], [low, high])
    size = np.abs(np.append(raw.s11[within], interpolate(frequency, raw.s11, [low, high])))
    worst = int(np.argmax(size))
    shown = show_beside(size[worst], ACTIVE if size[worst] > ACTIVE else 1, least=6)
    finding = f"|S11| is {shown} at {show(checked[worst], 'Hz')}"
    if size[worst] > ACTIVE:
        raise InputError(
            f"{finding}, so the load is active (up to {ACTIVE} passes as calibration error); "
            "check the port and the calibration, or choose a band where the load is passive",
            file=file,
        )
    warnings = raw.warnings
    if size[worst] > 1 + _ROUNDING:
        warnings += (f"{file}: {finding}; taken as calibration error, and limited to 1",)
    return replace(raw, s11=_inside(raw.s11), warnings=warnings)


def _reaching(raw: Reflection, low: float, high: float) -> Reflection:
    """An end that is a hair short moves to the band's edge, so no later step need allow for it."""
    frequency = raw.frequency.copy()
    frequency[0] = min(frequency[0], low)
    frequency[-1] = max(frequency[-1], high)
    return replace(raw, frequency=frequency)


def _inside(s11: Complex) -> Complex:
    return np.asarray(s11 * (_INSIDE / np.maximum(np.abs(s11), _INSIDE)))


def interpolate(known: Real, values: Complex, wanted: Value) -> Complex:
    """Cubic Hermite pieces with three-point slopes: smooth, and a noisy point stays local."""
    wanted = np.clip(wanted, known[0], known[-1])
    if len(known) == 1:
        return np.full(np.shape(wanted), values[0])
    slope = np.gradient(values, known, edge_order=2 if len(known) > 2 else 1)
    left = np.clip(np.searchsorted(known, wanted) - 1, 0, len(known) - 2)
    step = known[left + 1] - known[left]
    t = (wanted - known[left]) / step
    rise = values[left + 1] - values[left]
    bow = (1 - t) * (slope[left] * step - rise) - t * (slope[left + 1] * step - rise)
    return np.asarray(values[left] + t * rise + t * (1 - t) * bow)
