"""The product of ABCD matrices, over frequency and over whole batches of networks at once."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from stripflow.network.response import Response
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.measured.waves import REFERENCE

# Stands in for DC and for an exact resonance, where an impedance would be infinite.
LEAST_FREQUENCY = 1e-9
_TINY = 1e-30
# Each branch can multiply the entries by 1/_TINY, and floats end at 1e308.
_BRANCHES_BETWEEN_RESCALES = 4


def inverse(value: Value) -> Value:
    """An admittance from an impedance, or back; finite even at a resonance."""
    return 1 / np.where(value == 0, _TINY, value)


class Cascade:
    """Reciprocal two-ports appended from source to load. The true matrix is [a b; c d] / scale."""

    def __init__(self) -> None:
        self.a: Value = 1.0
        self.b: Value = 0.0
        self.c: Value = 0.0
        self.d: Value = 1.0
        self.scale: Value = 1.0
        self._branches = 0

    @classmethod
    def batch(cls, cascades: Sequence["Cascade"], shape: tuple[int, ...]) -> "Cascade":
        """One row for each of `cascades`."""
        table = np.empty((5, len(cascades), *shape), complex)
        for row, each in enumerate(cascades):
            for entry, value in enumerate((each.a, each.b, each.c, each.d, each.scale)):
                table[entry, row] = value
        batch = cls()
        batch.a, batch.b, batch.c, batch.d, batch.scale = table
        return batch

    @classmethod
    def of_scattering(cls, s: Value) -> "Cascade":
        """From S-parameters at 50 Ω along the last two axes, made reciprocal."""
        s11, s21, s22 = s[..., 0, 0], (s[..., 0, 1] + s[..., 1, 0]) / 2, s[..., 1, 1]
        cascade = cls()
        cascade.two_port(
            (1 + s11) * (1 - s22) + s21**2,
            ((1 + s11) * (1 + s22) - s21**2) * REFERENCE,
            ((1 - s11) * (1 - s22) - s21**2) / REFERENCE,
            (1 - s11) * (1 + s22) + s21**2,
        )
        cascade.scale = 2 * s21
        return cascade

    def scattering(self, reference: float = REFERENCE) -> Value:
        """The S-parameters, along two more axes."""
        b, c = self.b * (1 / reference), self.c * reference
        share = 1 / (self.a + b + c + self.d)
        even, odd = (b - c) * share, (self.a - self.d) * share
        s = np.empty((*np.shape(share), 2, 2), complex)
        s[..., 0, 0], s[..., 1, 1] = even + odd, even - odd
        s[..., 0, 1] = s[..., 1, 0] = 2 * self.scale * share
        return s

    def plus(self, residual: Value | None) -> "Cascade":
        """With this added to its S-parameters at 50 Ω."""
        return self if residual is None else Cascade.of_scattering(self.scattering() + residual)

    def then(self, other: "Cascade") -> "Cascade":
        """Appends another cascade, and returns this one."""
        self.two_port(other.a, other.b, other.c, other.d)
        self.scale = self.scale * other.scale
        return self

    def turned_round(self) -> "Cascade":
        turned = copy(self)
        turned.a, turned.d = self.d, self.a
        return turned

    def series(self, impedance: Value) -> None:
        self.b = self.b + self.a * impedance
        self.d = self.d + self.c * impedance

    def shunt(self, admittance: Value) -> None:
        self.a = self.a + self.b * admittance
        self.c = self.c + self.d * admittance

    def branch(self, immittance: Value, *, in_series: bool) -> None:
        """A series impedance or shunt admittance that may be all but infinite."""
        (self.series if in_series else self.shunt)(immittance)
        self._branches += 1
        if self._branches % _BRANCHES_BETWEEN_RESCALES == 0:
            shrink = 1 / (abs(self.a) + abs(self.b) + abs(self.c) + abs(self.d))
            self.two_port(shrink, 0.0, 0.0, shrink)
            self.scale = self.scale * shrink

    def line(self, impedance: Value, angle: Value) -> None:
        """A lossless line, `angle` radians long."""
        cos, sin = np.cos(angle), 1j * np.sin(angle)
        self.two_port(cos, sin * impedance, sin / impedance, cos)

    def two_port(self, a: Value, b: Value, c: Value, d: Value) -> None:
        self.a, self.b = self.a * a + self.b * c, self.a * b + self.b * d
        self.c, self.d = self.c * a + self.d * c, self.c * b + self.d * d

    def input_impedance(self, load: Value) -> Value:
        return (self.a * load + self.b) * inverse(self.c * load + self.d)

    def waves(self, source: Value, load: Value) -> tuple[Value, Value]:
        """Reflection and transmission as power waves; |transmission|² is the transducer gain.

        For an ideal voltage source, of 0 Ω, the transmission is the load's voltage over the
        source's, and the reflection is taken against the load's resistance.
        """
        voltage, current = self.a * load + self.b, self.c * load + self.d
        if np.ndim(source) == 0 and source == 0:
            reflection = (voltage - load * current) / (voltage + load * current)
            return reflection, self.scale * load * inverse(voltage)
        incident = inverse(voltage + source * current)
        available = 2 * np.sqrt(np.real(source) * np.real(load)) * self.scale
        return (voltage - np.conj(source) * current) * incident, available * incident

    def response(self, frequency: Real, source: Value, load: Value, reference: float) -> Response:
        """Of one network, not of a batch."""
        s = np.empty((len(frequency), 2, 2), complex)
        s[:] = self.scattering(reference)
        waves = s[:, :, 0].copy()
        if np.ndim(source) or np.ndim(load) or not source == load == reference:
            waves[:, 0], waves[:, 1] = self.waves(source, load)
        return Response(frequency, s, reference, (waves[:, 0], waves[:, 1]))
