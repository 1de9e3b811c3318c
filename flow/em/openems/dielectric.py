"""A laminate as a material that a solver in time can step."""

import math
from typing import NamedTuple

from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.discontinuities import EPSILON_0

# Two Debye poles, this many times under and over a frequency, hold tan δ within 3 % between them.
_POLES_APART = 2.7


class Dielectric(NamedTuple):
    er: float
    """Above all its poles."""
    conductivity: float = 0.0
    drop: float = 0.0
    """By how much εr falls across each pole."""
    relaxation_times: tuple[float, ...] = ()

    @classmethod
    def of(cls, substrate: Substrate, at: float) -> "Dielectric":
        """Right at `at`. Only a conductivity gives loss and leaves εr constant."""
        er, tand = map(float, substrate.dielectric(at))
        omega = 2 * math.pi * at
        drop = er * tand * (_POLES_APART + 1 / _POLES_APART) / 2
        if substrate.wideband_at is None or not 0 < drop < er - 1:
            return cls(er, omega * EPSILON_0 * er * tand)
        return cls(er - drop, 0.0, drop, (_POLES_APART / omega, 1 / (_POLES_APART * omega)))


AIR = Dielectric(1.0)
