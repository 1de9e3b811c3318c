"""What every family of response is asked, and what it answers."""

from math import expm1, log, log1p, sqrt
from typing import NamedTuple

from stripflow.pdk.base.errors import DesignError


class Shape(NamedTuple):
    """A low-pass whose gain is 1 / (1 + K²)."""

    order: int
    epsilon: float
    """K at the pass band's edge."""
    floor: float
    """The least K in the stop band of a response with zeros."""
    terminations: str


class Ladder(NamedTuple):
    """From the source, for 1 Ω and 1 rad/s. It stands for both dual forms."""

    values: tuple[float, ...]
    """Of the series inductors and shunt capacitors, in turn."""
    partners: tuple[float, ...] = ()
    """What resonates each value at a transmission zero; 0 where nothing does."""
    load: float = 1.0
    """In ohms, behind a ladder that starts in series."""
    notes: tuple[str, ...] = ()


class NegativeValueError(DesignError):
    def __init__(self, message: str, enough: float) -> None:
        super().__init__(message)
        self.enough = enough
        """A rejection in dB with which every value is positive."""


def ripple_factor(ripple: float | None) -> float:
    """ε, from the loss at the edge in dB; half power when that is left out."""
    return 1.0 if ripple is None else sqrt(expm1(ripple * log(10) / 10))


def loss_of(factor: float) -> float:
    """In dB: the inverse of `ripple_factor`."""
    return 10 * log1p(factor**2) / log(10)
