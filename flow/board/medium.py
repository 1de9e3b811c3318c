"""The lines of a substrate over frequency, for all the widths of a board in one calculation."""

from collections.abc import Iterable

import numpy as np

from stripflow.network.cascade import LEAST_FREQUENCY, Cascade
from stripflow.pdk import microstrip
from stripflow.pdk.arrays import Real, Value
from stripflow.pdk.discontinuities import Strip
from stripflow.pdk.laminates import Substrate


class Medium:
    def __init__(self, substrate: Substrate, frequency: Real, widths: Iterable[float]) -> None:
        self.substrate = substrate
        self.frequency = np.maximum(frequency, LEAST_FREQUENCY)
        self.jw = 2j * np.pi * self.frequency
        self._row = {width: row for row, width in enumerate(dict.fromkeys(widths))}
        column = np.array(list(self._row))[:, None]
        self._modes = microstrip.mode(substrate, column, self.frequency)
        self._z0, self._y0 = self._modes.z0 + 0j, 1 / self._modes.z0 + 0j
        self._lines: dict[tuple[float, float], tuple[Value, Value, Value, Value]] = {}
        table = Strip.of(substrate, column, *microstrip.static(substrate, column))
        self._strips = [Strip(*row) for row in np.hstack(table).tolist()]

    def strip(self, width: float) -> Strip:
        return self._strips[self._row[width]]

    def line(self, cascade: Cascade, width: float, length: float) -> None:
        """Appends a length of line."""
        if (width, length) not in self._lines:
            row = self._row[width]
            half = 0.5 * np.exp(self._modes.gamma[row] * length)
            sinh = half - 0.25 / half
            cosh = half + half - sinh
            self._lines[width, length] = cosh, sinh * self._z0[row], sinh * self._y0[row], cosh
        cascade.two_port(*self._lines[width, length])

    def tee(self, cascade: Cascade, arm: Value, capacitance: Value) -> None:
        """Appends a shunt capacitance between two equal series inductances."""
        reactance = self.jw * arm
        cascade.series(reactance)
        cascade.shunt(self.jw * capacitance)
        cascade.series(reactance)
