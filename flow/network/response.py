"""What a two-port does over frequency."""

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


def decibels_down(power: Value) -> Value:
    return -10 * np.log10(np.maximum(power, _LEAST_POWER))


def power_left(decibels: float) -> float:
    """The share of the power that is this many decibels down."""
    return 10 ** (-decibels / 10)


@dataclass(frozen=True, eq=False)
class Response:
    frequency: Real
    s: Complex
    """S-parameters, frequency × 2 × 2, with both ports referenced to `reference` ohms."""
    reference: float
    gain: Real
    """Transducer gain between the design's own source and load."""
    reflection: Complex
    """The power-wave reflection that the design's own source sees."""

    @property
    def loss(self) -> Real:
        return np.asarray(decibels_down(self.gain))

    @property
    def return_loss(self) -> Real:
        return np.asarray(decibels_down(np.abs(self.reflection) ** 2))

    @property
    def heat(self) -> Real:
        """In dB: the part of the loss that is absorbed, and not reflected."""
        entering = np.maximum(1 - np.abs(self.reflection) ** 2, self.gain)
        return np.asarray(decibels_down(self.gain / np.maximum(entering, _LEAST_POWER)))

    def to_skrf(self, name: str = "") -> "skrf.Network":
        import skrf

        frequency = skrf.Frequency.from_f(self.frequency, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=self.reference, name=name)


Respond = Callable[[Real], Response]
"""Gives a response at any frequencies."""
