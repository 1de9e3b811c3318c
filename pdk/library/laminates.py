"""What a laminate is, and the substrate cut from it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Frequency, Height, Number, Share, Thickness, quantity
from stripflow.pdk.base.words import plain
from stripflow.pdk.library import catalog

# The corner frequencies of the Djordjevic-Sarkar model that ADS and scikit-rf use.
_LOW_CORNER, _HIGH_CORNER = 1e3, 1e12
# Rogers' four digits name a material, whichever brand is before them. "R0" is a misread "RO".
_BRANDS = re.compile(r"^(rogers(corp(oration)?)?|duroid|r[ot0])+(?=\d{4})|(rogers|laminate)$")


@dataclass(frozen=True)
class Substrate:
    """A dielectric sheet with its copper, in SI units."""

    er: Value
    tand: Value
    height: Value
    copper: float = 35e-6
    roughness: float = 0.0
    resistivity: float = 1.72e-8
    wideband_at: float | None = None
    """Where `er` and `tand` hold, for the Djordjevic-Sarkar model; None keeps them constant."""
    name: str = "custom"

    def dielectric(self, frequency: Value) -> tuple[Value, Value]:
        """εr and tan δ at each frequency (Djordjevic, Biljić, Likar-Smiljanić, Sarkar 2001)."""
        if self.wideband_at is None:
            return self.er, self.tand
        here, given = (
            np.log((_HIGH_CORNER + 1j * f) / (_LOW_CORNER + 1j * f))
            for f in (frequency, self.wideband_at)
        )
        slope = -self.tand * self.er / given.imag
        er = np.maximum(self.er + slope * (here.real - given.real), 1.0)
        return er, -slope * here.imag / er


class Laminate(catalog.Entry):
    er: Annotated[Number, Field(ge=1, le=130)]
    tand: Annotated[Number, Field(ge=0, le=0.2)] = 0.0
    height: Height | None = None
    heights: tuple[Height, ...] = ()
    copper: Thickness = 35e-6
    roughness: Annotated[float, quantity("length", "0 um", "50 um")] = 0.4e-6
    resistivity: Annotated[Number, Field(ge=0, le=1e-5)] = 1.72e-8
    dielectric: Literal["constant", "djordjevic-sarkar"] = "constant"
    at: Frequency = 1e9
    er_tolerance: Share = 0.02
    height_tolerance: Share = 0.05

    def substrate(self, height: float | None = None, copper: float | None = None) -> Substrate:
        """This laminate at a height and copper thickness in metres; by default its usual ones."""
        height = self.height if height is None else height
        if height is None:
            raise InputError(
                'this laminate has no usual height; give one like "0.8 mm"', key="height"
            )
        return Substrate(
            er=self.er,
            tand=self.tand,
            height=height,
            copper=self.copper if copper is None else copper,
            roughness=self.roughness,
            resistivity=self.resistivity,
            wideband_at=None if self.dielectric == "constant" else self.at,
            name=self.name,
        )


def shipped_laminates() -> tuple[Laminate, ...]:
    return catalog.shipped(Laminate, "laminates")


def load_laminate(name: str | Path, folder: Path = Path()) -> Laminate:
    """A shipped laminate by name, or the user's own from a TOML file."""
    return catalog.find(Laminate, "laminates", name, folder, _without_brand)


def _without_brand(name: str) -> str:
    return _BRANDS.sub("", plain(name))
