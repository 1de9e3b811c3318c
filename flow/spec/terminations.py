"""A source or a load as a spec gives it: a resistance, a data file, or a small circuit."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import BeforeValidator, PlainValidator, ValidationInfo

from stripflow.network.device import Device
from stripflow.network.elements import Band, Termination
from stripflow.network.terminations import Circuit, Fixed, Measured
from stripflow.pdk.base import units
from stripflow.pdk.base.apart import show_bands
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Impedance, Table, quantity, validate
from stripflow.pdk.base.wording import show_count
from stripflow.pdk.measured.sweep import covers
from stripflow.spec.elements import ElementTable
from stripflow.spec.values import at_most, beside_spec

_FILE_NAME = re.compile(r"[/\\]|\.[A-Za-z]\w{1,4}$")
_FORMS = '"50 ohm", "25 - j30", { r = 50, elements = [...] }, or a data file\'s path'
_MOST_ELEMENTS = 50  # A round figure, far beyond any load's model; every search step pays for each.


def _reactance(value: object) -> object:
    return units.without_j(value) if isinstance(value, str) else value


class CircuitTable(Table):
    r: Impedance
    x: Annotated[
        float, quantity("impedance", "-1000 kohm", "1000 kohm"), BeforeValidator(_reactance)
    ] = 0.0
    elements: Annotated[tuple[ElementTable, ...], at_most(_MOST_ELEMENTS, "elements")] = ()
    """From the network's port toward the resistor."""


def _read(value: object, info: ValidationInfo) -> float | Path | CircuitTable:
    if isinstance(value, Mapping):
        return validate(CircuitTable, value)
    if isinstance(value, Path) or (isinstance(value, str) and _FILE_NAME.search(value)):
        return beside_spec(value, info)
    if (fixed := units.parse_complex(value)) is not None:
        if fixed.real <= 0:
            raise ValueError(f"{value!r} takes no power; give a resistance above zero")
        if fixed.imag:
            return validate(CircuitTable, {"r": fixed.real, "x": fixed.imag})
        value = fixed.real
    try:
        return units.parse_within(value, "impedance", "0 ohm", "1000000 kohm")
    except ValueError as error:
        raise ValueError(f"{str(error).split(';')[0]}; give {_FORMS}") from None


GivenTermination: TypeAlias = Annotated[float | Path | CircuitTable, PlainValidator(_read)]


def termination(given: GivenTermination, key: str, port: int, band: Band | None) -> Termination:
    """Reads a data file, which must cover `band`."""
    if isinstance(given, Path):
        from stripflow.pdk.measured.read import read_measurement

        whole = read_measurement(given, band)
        data = whole.reflection(port, band)
        return Device(data, port, whole=whole) if whole.ports == 2 else Measured(data, port)
    if not isinstance(given, CircuitTable):
        if given == 0:
            raise InputError("0 ohm takes no power; give a resistance above zero", key=key)
        return Circuit(given)
    if given.x and given.elements:
        raise InputError("has both x and elements; give the reactance one way", key=key)
    if given.x:
        return Fixed(given.r, given.x)
    if any(each.width for each in given.elements):
        raise InputError("is not on the board, so it has no width; give z and a delay", key=key)
    return Circuit(given.r, tuple(each.element() for each in given.elements))


def for_noise(load: Termination, band: Band) -> Device:
    """The load of a match that is to present Γopt all over `band`."""
    assert isinstance(load, Measured)
    name, way_out = Path(load.data.file).name, 'or set goal to "gain"'
    if not isinstance(load, Device) or load.whole.noise is None:
        faults = "".join(f" ({text})" for text in load.data.warnings if "noise data" in text)
        raise InputError(
            f"{name} has no noise data{faults}; give a two-port Touchstone file that has them, "
            f"{way_out}",
            key="match.goal",
        )
    if not covers(frequency := load.whole.noise.frequency, band):
        known, wanted = show_bands((frequency[0], frequency[-1]), band)
        raise InputError(
            f"the noise data of {name} cover {known}, but the band is {wanted}; data is never "
            f"extrapolated, so move the band, {way_out}",
            key="match.goal",
        )
    return replace(load, for_noise=True)


def warnings_of(*terminations: Termination | None) -> tuple[str, ...]:
    measured = (each for each in terminations if isinstance(each, Measured))
    return tuple(text for each in measured for text in each.data.warnings)


def show_given(given: GivenTermination) -> str:
    if isinstance(given, Path):
        return given.name
    if isinstance(given, CircuitTable):
        if given.x:
            return Fixed(given.r, given.x).describe()
        count = len(given.elements)
        return f"{units.show(given.r, 'Ω')} behind {show_count(count, 'element')}"
    return units.show(given, "Ω")
