"""Sources and loads that are more than a resistance."""

from abc import abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from stripflow.network.analysis import cascade_of, input_impedance
from stripflow.network.cascade import Cascade
from stripflow.network.elements import Band, Element, Network, Termination
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.units import show

if TYPE_CHECKING:
    from stripflow.pdk.measured.reflection import Reflection


@dataclass(frozen=True)
class Circuit(Termination):
    """Elements, listed from the network's port toward a resistor."""

    r: float
    elements: tuple[Element, ...] = ()

    @property
    def resistance(self) -> float:
        return self.r

    def impedance(self, frequency: Real) -> Complex:
        return input_impedance(Network(self.elements, load=self.r), frequency)

    def describe(self) -> str:
        texts = [f"{each.traits.label} {each.describe()}" for each in self.elements]
        return ", ".join([*texts, show(self.r, "Ω")])

    def to_json(self) -> dict[str, Any]:
        return {"r": self.r, "elements": [element.to_json() for element in self.elements]}


@dataclass(frozen=True)
class Fixed(Termination):
    """One impedance at every frequency, as a data sheet gives it for a narrow band."""

    r: float
    x: float

    @property
    def resistance(self) -> float:
        return self.r

    def impedance(self, frequency: Real) -> Complex:
        return np.full(np.shape(frequency), complex(self.r, self.x))

    def describe(self) -> str:
        return f"{self.r:g} {'−' if self.x < 0 else '+'} j{abs(self.x):g} Ω"

    def to_json(self) -> dict[str, Any]:
        return {"r": self.r, "x": self.x}


@dataclass(frozen=True, eq=False)
class Measured(Termination):
    data: "Reflection"
    port: int = 1

    @property
    def span(self) -> Band:
        return float(self.data.frequency[0]), float(self.data.frequency[-1])

    def impedance(self, frequency: Real) -> Complex:
        return np.asarray(self.data.impedance_at(frequency))

    def describe(self) -> str:
        return f"S{self.port}{self.port} of {Path(self.data.file).name}"

    def to_json(self) -> dict[str, Any]:
        return {"file": Path(self.data.file).name, "port": self.port}


@dataclass(frozen=True, eq=False)
class Behind(Termination):
    """A termination as the network sees it through a two-port."""

    far_end: Termination

    @abstractmethod
    def between(self, frequency: Real) -> Cascade:
        """The two-port, from the network toward the far end."""

    @property
    def resistance(self) -> float:
        return self.far_end.resistance

    @property
    def span(self) -> Band:
        return self.far_end.span

    def impedance(self, frequency: Real) -> Complex:
        far_end = self.far_end.impedance(frequency)
        return np.asarray(self.between(frequency).input_impedance(far_end))


@dataclass(frozen=True)
class Delayed(Behind):
    """A termination behind a matched line, such as a connector's body."""

    delay: float
    """One way, in seconds. A negative one takes away a line that the data include."""
    z: float = 50.0

    def between(self, frequency: Real) -> Cascade:
        return cascade_of([Element("line", z=self.z, delay=self.delay)], frequency)

    def describe(self) -> str:
        way = "behind" if self.delay > 0 else "less"
        return f"{self.far_end.describe()}, {way} {show(abs(self.delay), 's')} of line"

    def to_json(self) -> dict[str, Any]:
        return self.far_end.to_json() | {"delay": self.delay}
