"""An element as a spec lists it."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from stripflow.network.elements import Element
from stripflow.network.kinds import KINDS
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Frequency, Impedance, Length, Number, Table, quantity
from stripflow.pdk.base.words import choose, plain

_MAX_RATIO = 1000  # A round figure, beyond any real transformer, to catch slips.
_RESISTORS = ("seriesr", "shuntr", "r", "resistor")
_NO_RESISTORS = "a resistor is no element, as networks are lossless; put it in the source or load"
_WAYS_TO_GIVE_A_LINE = (("z", "delay"), ("z", "angle", "at"), ("width", "length"))
_WAYS_TO_GIVE_A_FAN = (("z", "delay", "ratio"), ("z", "angle", "at", "ratio"))

Inductance = Annotated[float, quantity("inductance", "0.001 pH", "1000000 H")]
Capacitance = Annotated[float, quantity("capacitance", "0.001 fF", "1000000 F")]


class ElementTable(Table):
    kind: Annotated[str, BeforeValidator(lambda word: choose(word, KINDS))]
    l: Inductance | None = None
    c: Capacitance | None = None
    z: Impedance | None = None
    delay: Annotated[float, quantity("delay", "1 fs", "1000 s")] | None = None
    angle: Annotated[float, quantity("angle", "0.001 deg", "36000 deg")] | None = None
    at: Frequency | None = None
    width: Length | None = None
    length: Length | None = None
    ratio: Number | None = None

    @model_validator(mode="before")
    @classmethod
    def _check_kind(cls, table: Any) -> Any:
        """Before the other keys, since an unknown kind brings unknown keys."""
        for key, word in table.items() if isinstance(table, Mapping) else ():
            if plain(str(key)) == "kind":
                try:
                    choose(word, KINDS)
                except ValueError as error:
                    cause = _NO_RESISTORS if plain(str(word)) in _RESISTORS else error
                    raise InputError(str(cause), key="kind") from None
        return table

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        distributed = Element(self.kind).is_distributed
        ways: tuple[tuple[str, ...], ...]
        ways = _WAYS_TO_GIVE_A_LINE if distributed else (KINDS[self.kind].fields,)
        if is_radial := self.kind == "shunt_radial_stub":
            ways = _WAYS_TO_GIVE_A_FAN
        given = [key for key, value in self if value is not None and key != "kind"]
        nearest = max(ways, key=lambda way: len(set(way) & set(given)))
        way_out = f"give a {self.kind} " + ", or ".join(" and ".join(way) for way in ways)
        for key in given:
            if key not in nearest:
                raise InputError(f"does not apply here; {way_out}", key=key)
        for key in nearest:
            if key not in given:
                raise InputError(f"is missing; {way_out}", key=key)
        if is_radial and not 1 < (self.ratio or 0) <= _MAX_RATIO:
            raise InputError(
                f"is the throat's impedance over the rim's; give more than 1, up to {_MAX_RATIO}",
                key="ratio",
            )
        if self.ratio is not None and not 1 / _MAX_RATIO <= abs(self.ratio) <= _MAX_RATIO:
            raise InputError(
                f"{self.ratio:g} is out of range; give {1 / _MAX_RATIO} to {_MAX_RATIO}",
                key="ratio",
            )
        return self

    def element(self) -> Element:
        """One given by its size has no impedance or delay yet: they depend on the substrate."""
        if self.width and self.length:
            return Element(self.kind, size=(self.width, self.length))
        values = {key: getattr(self, key) for key in KINDS[self.kind].fields}
        if self.angle and self.at:
            values["delay"] = self.angle / (2 * math.pi * self.at)
        return Element(self.kind, **values)
