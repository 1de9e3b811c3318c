"""Surface-mount inductors and capacitors."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from stripflow.pdk.arrays import Value

ChipKind = Literal["l", "c"]


class Land(NamedTuple):
    """A part's two pads, in metres: each `along` by `across`, with centres `pitch` apart."""

    along: float
    across: float
    pitch: float

    @property
    def gap(self) -> float:
        return round(self.pitch - self.along, 9)


@dataclass(frozen=True)
class Chip:
    kind: ChipKind
    value: float
    package: str
    land: Land

    def impedance(self, frequency: Value, factor: Value = 1.0) -> Value:
        jw = 2j * np.pi * frequency
        return jw * self.value * factor if self.kind == "l" else 1 / (jw * self.value * factor)


def land_of(package: str, kind: ChipKind) -> Land:
    return Land(0.9e-3, 0.95e-3, 1.55e-3)


@dataclass(frozen=True)
class Stock:
    package: str = "0603"

    def chip(self, kind: ChipKind, value: float) -> Chip:
        return Chip(kind, value, self.package, land_of(self.package, kind))

    def values(self, kind: ChipKind) -> tuple[float, ...]:
        return tuple(self.span(kind)[0] * 10 ** (n / 24) for n in range(97))

    def span(self, kind: ChipKind) -> tuple[float, float]:
        return (1e-9, 1e-5) if kind == "l" else (1e-13, 1e-9)

    def nearest(self, kind: ChipKind, value: float) -> float:
        return min(self.values(kind), key=lambda each: abs(math.log(each / value)))

    def require(self, kind: ChipKind, value: float, what: str) -> None:
        pass
