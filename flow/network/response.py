"""What a network does over frequency."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real, Value

if TYPE_CHECKING:
    import skrf

HALF_POWER_DB = 10 * math.log10(2)
# 400 dB: keeps a transmission zero or a perfect match finite.
_LEAST_POWER = 1e-40

Waves = tuple[Value, ...]
"""What leaves each port, from port 1 on, when the design's own source drives its own loads."""


def decibels_down(power: Value) -> Value:
    return -10 * np.log10(np.maximum(power, _LEAST_POWER))


def power_left(decibels: float) -> float:
    """The share of the power that is this many decibels down."""
    return 10 ** (-decibels / 10)


def delay_of(wave: Value, frequency: Real) -> Real:
    """The group delay in seconds, from the phase at neighbouring points along the last axis."""
    return slope_as_delay(phase_of(wave), frequency)


def phase_of(wave: Value) -> Real:
    """Unwrapped, and without the jump of 180° at a transmission zero, which is no delay."""
    return np.asarray(np.unwrap(np.angle(wave), period=np.pi))


def slope_as_delay(phase: Real, frequency: Real) -> Real:
    return np.asarray(-np.gradient(phase, frequency, axis=-1, edge_order=2) / (2 * np.pi))


@dataclass(frozen=True, eq=False)
class Response:
    frequency: Real
    s: Complex
    """S-parameters, frequency × ports × ports, with every port referenced to `reference` ohms."""
    reference: float
    waves: Waves

    @property
    def reflection(self) -> Complex:
        """The power-wave reflection that the design's own source sees."""
        return np.asarray(self.waves[0])

    @property
    def gain(self) -> Real:
        """Transducer gain between the design's own source and its load on port 2."""
        return np.asarray(abs(self.waves[1]) ** 2)

    @property
    def loss(self) -> Real:
        return np.asarray(decibels_down(self.gain))

    @property
    def return_loss(self) -> Real:
        return np.asarray(decibels_down(np.abs(self.reflection) ** 2))

    @property
    def heat(self) -> Real:
        """In dB: the part of the loss that is absorbed, and not reflected."""
        leaving = sum(abs(wave) ** 2 for wave in self.waves[1:])
        entering = np.maximum(1 - np.abs(self.reflection) ** 2, leaving)
        return np.asarray(decibels_down(leaving / np.maximum(entering, _LEAST_POWER)))

    @property
    def suffix(self) -> str:
        """Of its Touchstone file."""
        return f"s{len(self.waves)}p"

    def to(self, port: int) -> "Response":
        """With that port in the place of port 2."""
        if port == 2:
            return self
        reflection, lower, upper = self.waves
        s = self.s[:, [0, 2, 1]][:, :, [0, 2, 1]]
        return Response(self.frequency, s, self.reference, (reflection, upper, lower))

    def between_outputs(self) -> "Response":
        """Of a diplexer, from port 2 to port 3. Its loss is the isolation."""
        s = self.s[:, 1:, 1:]
        return Response(self.frequency, s, self.reference, (s[:, 0, 0], s[:, 1, 0]))

    def to_skrf(self, name: str = "") -> "skrf.Network":
        import skrf

        frequency = skrf.Frequency.from_f(self.frequency, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=self.reference, name=name)


Respond = Callable[[Real], Response]
"""Gives a response at any frequencies."""
