"""S11 of a row of equally long lines on a 1 Ω source, and its slopes, in one pass for a fit."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real


class LineRow:
    """At the samples where each line is `angle` radians long. Impedances are logarithms."""

    def __init__(self, angle: Real, load: float) -> None:
        self._cos, self._j_sin, self._load = np.cos(angle) + 0j, 1j * np.sin(angle), load

    def reflection(self, logs: Real) -> Complex:
        """Rows × samples, of rows × lines."""
        voltage, current = deque(self._from_load(np.exp(logs).T[:, :, None]), maxlen=1)[0]
        return np.asarray((voltage - current) / (voltage + current))

    def slopes(self, logs: Real) -> Complex:
        """Lines × samples. A reciprocal two-port passes I·dV − V·dI on to its input unchanged."""
        z = np.exp(logs)[:, None]
        voltage, current = np.array(list(self._from_load(z))[::-1]).swapaxes(0, 1)
        change = z * current[:-1] * current[1:] + voltage[:-1] * voltage[1:] / z
        return np.asarray(change * (2 * self._j_sin / (voltage[0] + current[0]) ** 2))

    def _from_load(self, impedances: Real) -> Iterator[tuple[Complex, Complex]]:
        """The voltage and the current at each junction."""
        cos, current = self._cos, np.ones_like(self._cos)
        voltage = self._load * current
        yield voltage, current
        for z in impedances[::-1]:
            voltage, current = (
                cos * voltage + (z * self._j_sin) * current,
                cos * current + (1 / z * self._j_sin) * voltage,
            )
            yield voltage, current
