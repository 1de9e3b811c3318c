"""A two-port's noise parameters.

From a source of admittance Y = G + jB, its noise factor is F = Fmin + Rn·|Y − Yopt|² / G
(H. A. Haus et al., "Representation of noise in linear twoports", Proc. IRE 48, 1960).
"""

from dataclasses import dataclass

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.measured.rows import at_line, numbers

NOISE_ROW = 5  # Numbers in a row of noise data, by the standard.
# In dB and ohms: round figures beyond any device.
_HIGHEST_FIGURE, _HIGHEST_RESISTANCE = 100.0, 1e9
_LEAST_RESISTANCE = 1e-12  # Keeps the factor from a pure reactance finite.


@dataclass(frozen=True, eq=False)
class Noise:
    frequency: Real
    least: Real
    """Fmin, as a factor."""
    admittance: Complex
    """Yopt, the source's that gives Fmin."""
    resistance: Real
    """Rn, in ohms."""

    def at(self, frequency: Real) -> "Noise":
        """Linear in the noise correlation matrix, so it stays physical. The end values hold."""
        rn, y = self.resistance, self.admittance
        matrix = rn, rn * abs(y) ** 2, rn * y.imag, self.least - 2 * rn * y.real
        rn, gn, cross, rest = (np.interp(frequency, self.frequency, each) for each in matrix)
        susceptance = cross / rn
        conductance = np.sqrt(np.maximum(gn / rn - susceptance**2, y.real.min() ** 2))
        return Noise(frequency, rest + 2 * rn * conductance, conductance + 1j * susceptance, rn)

    def factor(self, source: Complex) -> Real:
        """From a source of this impedance."""
        excess = self.resistance * abs(1 - source * self.admittance) ** 2
        return np.asarray(self.least + excess / np.maximum(source.real, _LEAST_RESISTANCE))


def parse_noise(
    rows: list[tuple[int, str]], hertz: float, reference: float, *, in_ohms: bool
) -> Noise:
    """Touchstone's rows, each with its line. Γopt is a size and an angle in any format."""
    table: list[list[float]] = []
    for line, row in rows:
        if len(values := numbers(row.split(), line)) != NOISE_ROW:
            raise at_line(line, f"a row needs {NOISE_ROW} numbers")
        frequency, figure, size, _, rn = values
        if not (0 <= figure < _HIGHEST_FIGURE and 0 <= size < 1 and 0 < rn < _HIGHEST_RESISTANCE):
            raise at_line(line, "NFmin must be 0 dB or more, |Γopt| under 1, and Rn above zero")
        if frequency < 0 or (table and frequency <= table[-1][0]):
            raise at_line(line, "the frequencies must rise")
        table.append(values)
    frequencies, figures, sizes, angles, resistances = np.array(table).T
    optimum = sizes * np.exp(1j * np.radians(angles))
    return Noise(
        frequencies * hertz,
        10 ** (figures / 10),
        (1 - optimum) / (1 + optimum) / reference,
        resistances * (1.0 if in_ohms else reference),
    )
