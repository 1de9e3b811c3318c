"""Which stubs a laminate has room for, straight or radial. All is for 1 Ω and 1 rad/s."""

from typing import NamedTuple

import numpy as np

from stripflow.network.kinds import radial_notch
from stripflow.pdk.base.arrays import Value
from stripflow.pdk.models.line_model import LineModel, ZRange
from stripflow.pdk.models.microstrip import MU_0
from stripflow.pdk.models.radial import wedge_angle, wedge_ratio

FAN_ANGLES = np.radians([20, 105])
# A fan's delay over that of the straight stub with its zero: the least, the usual and the most.
FAN_LENGTHS = (0.5, 0.7, 1.0)
# Of a stub's length: a wider one is a patch, and past the second no fan has its capacitance.
_WIDEST_STRAIGHT, _WIDEST_AS_FAN = 0.4, 0.75
# In heights: a fan's throat, and the width up to which no straight stub is too wide.
_THROATS, _NEVER_TOO_WIDE = (1.2, 4.0), 3.0
_FRINGE = 0.7  # Of a thin throat's admittance: about that of a stub's fringe field.


class Stubs(NamedTuple):
    """What a laminate says of stubs."""

    sheet: float
    """µ₀h: a plate's delay over this is the admittance that it has when as wide as long."""
    throats: ZRange
    narrow: float
    """The impedance down to which a straight stub is never too wide."""
    widest: float
    """And that below which it always is."""

    @classmethod
    def on(cls, lines: LineModel, ohms: float, omega: float) -> "Stubs":
        height, widest = float(lines.substrate.height), lines.widest_single_stub

        def impedance(width: float) -> float:
            return lines.impedance(max(min(width, widest), lines.narrowest)) / ohms

        thin, broad = (impedance(share * height) for share in _THROATS)
        return cls(
            MU_0 * height * omega / ohms,
            ZRange(broad, thin),
            impedance(_NEVER_TOO_WIDE * height),
            impedance(widest),
        )

    def fan_for(self, z: float, delay: float) -> tuple[float, float]:
        """Its delay and angle, on the widest throat, to act like this straight stub."""
        throat, own = self.throats.low, FAN_LENGTHS[1] * delay
        for _ in range(5):
            ratio = 2 * (delay / z) / (own / throat) - 1
            angle = float(np.clip(wedge_angle(throat, own, ratio, self.sheet), *FAN_ANGLES))
            own = 4 * delay * radial_notch(1.0, wedge_ratio(throat, own, angle, self.sheet))
        return own, angle


class Room(NamedTuple):
    impedances: ZRange
    stubs: Stubs | None

    def lowest(self, delay: Value, *, or_radial: bool) -> Value:
        """The impedance of a straight stub, which may stand for a radial one."""
        if not self.stubs:
            return self.impedances.low
        sheet, throats, narrow, widest = self.stubs
        straight, fan = (
            1 / (_FRINGE / throats.high + share * delay / sheet)
            for share in (_WIDEST_STRAIGHT, _WIDEST_AS_FAN)
        )
        straight = np.clip(straight, widest, narrow)
        return np.minimum(straight, fan) if or_radial else straight
