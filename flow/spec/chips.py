"""One entry of `parts` in the [board] table."""

from functools import cached_property
from typing import Self

from pydantic import model_validator

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Share, Table
from stripflow.pdk.base.units import show
from stripflow.pdk.library.chip_data import ChipData, Fixture, read_chip
from stripflow.pdk.library.chips import NOUNS, UNITS, Chip, ChipKind
from stripflow.pdk.library.packages import Capacitance, Inductance
from stripflow.spec.values import DataFile

# A file whose value is this many times off the stated one is another chip's.
_MISTAKEN = 1.5
# Unless it is off by no more than this. Makers rate a small inductor with the short that it
# replaces, about 0.4 nH, which its file leaves out; the smallest capacitors are good to 0.1 pF.
_FIXTURE_SHARE = {"l": 0.5e-9, "c": 0.1e-12}


class ChipTable(Table):
    l: Inductance | None = None
    c: Capacitance | None = None
    file: DataFile | None = None
    fixture: Fixture | None = None
    name: str = ""
    tolerance: Share | None = None

    @model_validator(mode="after")
    def _is_one_chip(self) -> Self:
        if self.l and self.c:
            raise ValueError("has both l and c; give each part an entry of its own")
        if not (self.l or self.c or self.file):
            raise ValueError('has no value; give l = "10 nH", c = "2.2 pF" or a file')
        if self.fixture and not self.file:
            raise InputError("says how a file was measured; add the file", key="fixture")
        kind, value = self.rating
        data = self._data
        if data and not _could_be(data, kind, value):
            raise InputError(
                f"is {show(value, UNITS[kind])}, but {data.file} holds a "
                f"{show(data.value, UNITS[data.kind], 3)} {NOUNS[data.kind]}; check the file's "
                "name and fixture, or leave the value out",
                key=kind,
            )
        return self

    @property
    def rating(self) -> tuple[ChipKind, float]:
        """Its kind and value, as stated or else as its file has them."""
        if self.l:
            return "l", self.l
        if self.c:
            return "c", self.c
        assert self._data
        return self._data.kind, float(f"{self._data.value:.3g}")

    def chip(self, package: str) -> Chip:
        name = self.name or (self.file.stem if self.file else "")
        return Chip(*self.rating, package, name, self.tolerance, self._data)

    @cached_property
    def _data(self) -> ChipData | None:
        return read_chip(self.file, self.fixture) if self.file else None


def _could_be(data: ChipData, kind: ChipKind, value: float) -> bool:
    near = abs(data.value - value) <= _FIXTURE_SHARE[kind]
    return data.kind == kind and (near or 1 / _MISTAKEN < data.value / value < _MISTAKEN)
