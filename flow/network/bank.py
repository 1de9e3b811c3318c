"""A bank of coupled resonators, by its prototype (Matthaei, Young and Jones 1964, 8.02, 12.02)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.units import show


@dataclass(frozen=True)
class Bank:
    """It is the same from both ends. Its edges may be columns, for a batch of banks."""

    edges: tuple[Value, Value]
    prototype: tuple[float, ...]
    """The values g₁ to gₙ of a low-pass ladder that starts in shunt."""
    load: float
    """The prototype's, in ohms. The last coupling makes it equal to the source."""
    stops: bool = False
    """Whether it stops the band between its edges."""
    is_free: bool = False
    """Whether its edges were ours to choose, so that tuning may move them."""

    @property
    def order(self) -> int:
        return len(self.prototype)

    @property
    def centre(self) -> Value:
        """Where every resonator is tuned to."""
        return (self.edges[0] * self.edges[1]) ** 0.5

    @property
    def width(self) -> Value:
        """As a share of the centre."""
        return (self.edges[1] - self.edges[0]) / self.centre

    @property
    def couplings(self) -> list[float]:
        """The coefficient between each resonator and the next. In a notch they are not coupled."""
        pairs = () if self.stops else pairwise(self.prototype)
        return [self.width / math.sqrt(one * other) for one, other in pairs]

    @property
    def external_q(self) -> list[float]:
        """Of the two outer resonators; in a notch, of each one as the line loads it."""
        if self.stops:
            return [2 / (g * self.width) for g in self.prototype]
        return [self.prototype[0] / self.width] * 2

    def frequency(self, x: Value) -> Value:
        """Where a band-pass does what its prototype does at x, which is ±1 at the edges."""
        half = self.width / 2 * x
        return self.centre * (half + np.sqrt(half**2 + 1))

    def ladder(self, z: float) -> Iterator[tuple[str, dict[str, Value]]]:
        """The kinds and values of plain elements with the same response between `z` ohms."""
        omega = 2 * math.pi * self.centre
        for number, g in enumerate(self.prototype):
            slope = 1 / (g * self.width) if self.stops else g / self.width
            is_parallel = bool(number % 2) == self.stops
            reactance = z / slope if is_parallel else z * slope
            place, form = (
                "series" if number % 2 else "shunt",
                "parallel" if is_parallel else "series",
            )
            yield f"{place}_lc_{form}", {"l": reactance / omega, "c": 1 / (reactance * omega)}
        if self.load != 1:
            yield "transformer", {"ratio": math.sqrt(self.load)}

    def rows(self) -> list[tuple[str, str]]:
        """Each figure's name and value, for people."""
        if self.stops:
            return [(f"external Q {n}", f"{q:.4g}") for n, q in enumerate(self.external_q, 1)]
        inner = [(f"coupling {n}–{n + 1}", f"{k:.4g}") for n, k in enumerate(self.couplings, 1)]
        return [("external Q", f"{self.external_q[0]:.4g} at each end"), *inner]

    def __str__(self) -> str:
        return f"{self.order} resonators, {show(self.centre, 'Hz')}"

    def to_json(self) -> dict[str, Any]:
        keys = ("order", "centre", "couplings", "external_q")
        return {key: getattr(self, key) for key in keys}
