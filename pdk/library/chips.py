"""Surface-mount inductors and capacitors: their pads and their impedance, in SI units.

    inductor   o--+--R(f)--L--+--o        capacitor   o--R(f)--L--C--o
                  +-----C-----+

The figures are those of pdk/data/packages, where each file names its source; most are assumed.
A typical model has one resonance, and past it is only a guide.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.units import show
from stripflow.pdk.library.chip_data import ChipData, ChipKind
from stripflow.pdk.library.packages import Capacitors, Inductors, load_package
from stripflow.pdk.library.pads import Land

__all__ = ["NOUNS", "UNITS", "Chip", "ChipKind", "family_of", "land_of"]

NOUNS: dict[ChipKind, str] = {"l": "inductor", "c": "capacitor"}
UNITS: dict[ChipKind, str] = {"l": "H", "c": "F"}

_SMALLEST_UNIT = {"l": ("nH", 1e-9), "c": ("pF", 1e-12)}
# These three are assumed, as usual for RF chips; none is from a maker's data.
_TOLERANCE = 0.02
_LEAST_TOLERANCE: dict[ChipKind, float] = {"l": 0.1e-9, "c": 0.05e-12}
_C0G_LOSS_TANGENT = 2e-4
# H/m of a line as wide as a pad on a usual laminate. The board's model has the gap's own.
_GAP_INDUCTANCE = 0.35e-6


def family_of(package: str, kind: ChipKind) -> Inductors | Capacitors:
    found = load_package(package)
    return found.inductor if kind == "l" else found.capacitor


@cache
def land_of(package: str, kind: ChipKind) -> Land:
    family = family_of(package, kind)
    return Land(*family.pad, family.pitch)


@dataclass(frozen=True)
class Chip:
    """A chip as its package's typical model has it, or as its maker's `data` do."""

    kind: ChipKind
    value: float
    package: str
    name: str = ""
    """The maker's, if the spec gives one."""
    stated_tolerance: float | None = None
    data: ChipData | None = None
    scale: float = 1.0
    """Its value over that of the chip in `data`; tuning passes through values between chips."""

    @property
    def land(self) -> Land:
        return land_of(self.package, self.kind)

    @property
    def label(self) -> str:
        """Its value as makers state it: 0.5 pF, not 500 fF."""
        unit, scale = _SMALLEST_UNIT[self.kind]
        if self.value < scale:
            return f"{self.value / scale:.3g} {unit}"
        return show(self.value, UNITS[self.kind], 3)

    @property
    def tolerance(self) -> float:
        """As a share of the value."""
        if self.stated_tolerance is not None:
            return self.stated_tolerance
        return max(_TOLERANCE, _LEAST_TOLERANCE[self.kind] / self.value)

    @property
    def tolerance_label(self) -> str:
        """As makers state it: a share, or an amount for a small value."""
        if self.stated_tolerance is None and self.tolerance > _TOLERANCE:
            unit, scale = _SMALLEST_UNIT[self.kind]
            return f"{_LEAST_TOLERANCE[self.kind] / scale:g} {unit}"
        return f"{100 * self.tolerance:.3g} %"

    @property
    def self_resonance(self) -> float:
        if self.data:
            return self.data.self_resonance / math.sqrt(self.scale)
        package = load_package(self.package)
        other = package.inductor.capacitance if self.kind == "l" else package.capacitor.inductance
        return 1 / (2 * math.pi * math.sqrt(self.value * other))

    def q(self, frequency: float) -> float:
        """Reactance over resistance, from pad to pad."""
        z = complex(self._whole(frequency, 1.0))
        return abs(z.imag) / z.real if z.real > 0 else math.inf

    def impedance(self, frequency: Value, factor: Value = 1.0) -> Value:
        """With its value times `factor`, and without the inductance of a line across the gap.

        An inductor's value is stated against a short there; a capacitor's inductance includes it.
        """
        z = self._whole(frequency, factor)
        if self.kind == "l":
            return z
        return z - 2j * np.pi * _GAP_INDUCTANCE * self.land.gap * frequency

    def _whole(self, frequency: Value, factor: Value) -> Value:
        if self.data:
            # Scaling both frequency and impedance changes the value and leaves the parasitic.
            root = np.sqrt(factor * self.scale)
            z = self.data.impedance(frequency * root)
            return z * root if self.kind == "l" else z / root
        package = load_package(self.package)
        if self.kind == "l":
            return _inductor(package.inductor, self.value * factor, frequency)
        return _capacitor(package.capacitor, self.value * factor, frequency)


def _inductor(family: Inductors, value: Value, frequency: Value) -> Value:
    """Ohms, from henries and hertz: a winding with a capacitance across it.

    Its Q is the family's at 1 GHz and grows as √f, with the DC resistance as a floor. The power
    by which that resistance grows with the value is assumed.
    """
    omega = 2 * np.pi * frequency
    skin = 2 * np.pi * value * np.sqrt(frequency * 1e9) / family.q
    winding = np.hypot(family.resistance * (value / 10e-9) ** 0.8, skin) + 1j * omega * value
    return winding / (1 + 1j * omega * family.capacitance * winding)


def _capacitor(family: Capacitors, value: Value, frequency: Value) -> Value:
    """Ohms, from farads and hertz. The resistance is the family's at 10 pF and 1 GHz.

    It grows about as √f. A larger value has more electrodes, and so less; the power is assumed.
    """
    omega = 2 * np.pi * frequency
    metal = family.resistance * (10e-12 / value) ** 0.25 * np.sqrt(0.1 + 0.9 * frequency / 1e9)
    return metal + 1j * omega * family.inductance + (_C0G_LOSS_TANGENT - 1j) / (omega * value)
