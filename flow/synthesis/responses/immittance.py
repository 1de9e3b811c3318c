"""What is seen into one end of a low-pass ladder, as a ratio of polynomials in p."""

from math import log10
from typing import Any, NamedTuple

from stripflow.pdk.base.arrays import Value
from stripflow.synthesis.algebra.polynomials import Polynomial, add, evaluate
from stripflow.synthesis.responses.shape import Shape


def precise(shape: Shape) -> Any:
    """An mpmath context with the digits that extraction loses. Crowded zeros lose the most."""
    import mpmath

    mp = mpmath.MPContext()
    mp.dps = 40 + 8 * shape.order + int(2 * log10(1 + shape.floor))
    return mp


class Immittance(NamedTuple):
    """An impedance or, in the dual ladder, an admittance. It has a pole at infinity."""

    upper: Polynomial
    lower: Polynomial

    @classmethod
    def between_ends(cls, g: Polynomial, h: Polynomial) -> "Immittance":
        """Of the reflection h/g, whose leading coefficients are equal."""
        return cls(add(g, h), add(g, h, -1)[:-1])

    @classmethod
    def behind_short(cls, g: Polynomial) -> "Immittance":
        """From the load, with the voltage source shorted: the ratio of g's even and odd parts."""
        upper = [each if (len(g) - power) % 2 else 0 for power, each in enumerate(g)]
        return cls(upper, add(g, upper, -1)[:-1])

    @property
    def pole(self) -> Value:
        """The inductance that it has at high frequencies."""
        return self.upper[-1] / self.lower[-1]

    def without_pole(self) -> tuple[Value, "Immittance"]:
        """That inductance, and the inverse of what is left."""
        rest = add(self.upper, [0, *self.lower], -self.pole)
        return self.pole, Immittance(self.lower, rest[:-2])

    def reactance(self, omega: Value) -> tuple[Value, Value]:
        """And its slope, at a transmission zero, where no resistance is seen."""
        p = 1j * omega
        upper, lower = (evaluate(each, p) for each in self)
        above, below = (evaluate([n * c for n, c in enumerate(each)][1:], p) for each in self)
        return (upper / lower).imag, ((above * lower - upper * below) / lower**2).real
