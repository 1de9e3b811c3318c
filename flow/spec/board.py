"""The [board] table."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from stripflow.pdk.base.tables import Distance, Height, Table, Thickness, quantity, validate
from stripflow.pdk.base.units import show
from stripflow.pdk.base.words import plain
from stripflow.pdk.library.chips import UNITS
from stripflow.pdk.library.connectors import Connector, load_connector
from stripflow.pdk.library.laminates import Laminate, Substrate, load_laminate
from stripflow.pdk.library.packages import shipped_packages
from stripflow.pdk.library.rules import BoardSide, Rules, load_rules
from stripflow.pdk.library.stock import SERIES, Stock
from stripflow.pdk.models.line_model import LineModel
from stripflow.spec.chips import ChipTable
from stripflow.spec.layout import LayoutTable
from stripflow.spec.values import at_most, pair_like

_MOST_PARTS = 500  # A round figure, above the E24 inductors and capacitors of a whole kit.

# Annotated, so that the table does not take these two for the only words allowed.
_AnyOrNoConnector = Annotated[Literal["sma", "none"], BeforeValidator(plain)]
_Size = Annotated[tuple[BoardSide, BoardSide], pair_like('["76 mm", "39 mm"]')]
_RECORDS: dict[str, tuple[type[Table], Callable[[str | Path, Path], Table]]] = {
    "laminate": (Laminate, load_laminate),
    "rules": (Rules, load_rules),
    "connector": (Connector, load_connector),
}


Model = Literal["auto", "planar", "circuit"]
DEFAULT_MODEL: Model = "auto"


class BoardTable(Table):
    laminate: Laminate
    height: Height | None = None
    copper: Thickness | None = None
    rules: Rules = Field(default_factory=lambda: load_rules("standard"))
    style: Literal["straight", "meander"] = "straight"
    max_size: _Size | None = None
    connector: _AnyOrNoConnector | Connector = "sma"
    feed: Distance = 10e-3
    tune: bool = True
    # Looked up late, so that the tests can set a quicker default.
    model: Model = Field(default_factory=lambda: DEFAULT_MODEL)
    min_yield: Annotated[float, quantity("share", "0 %", "100 %")] | None = None
    layout: LayoutTable | None = None
    package: str = Stock.package
    series: str = Stock.series
    parts: Annotated[tuple[ChipTable, ...], at_most(_MOST_PARTS, "parts")] = ()

    @field_validator("package", mode="plain")
    @classmethod
    def _find_package(cls, value: object) -> str:
        for package in shipped_packages():
            if str(value).strip() in (package.name, *package.aliases):
                return package.name
        names = ", ".join(f'"{package.name}"' for package in shipped_packages())
        raise ValueError(f"{value!r} is not known; use one of {names} (inch codes)")

    @field_validator("series", mode="plain")
    @classmethod
    def _find_series(cls, value: object) -> str:
        for name in SERIES:
            if plain(name) in (plain(str(value)), f"e{value}"):
                return name
        raise ValueError(f"{value!r} is not known; use one of {', '.join(SERIES)}")

    @field_validator("parts")
    @classmethod
    def _one_of_each_value(cls, chips: tuple[ChipTable, ...]) -> tuple[ChipTable, ...]:
        ratings = [chip.rating for chip in chips]
        for kind, value in ratings:
            if ratings.count((kind, value)) > 1:
                raise ValueError(f"{show(value, UNITS[kind])} is listed twice; keep one")
        return chips

    @field_validator(*_RECORDS, mode="plain")
    @classmethod
    def _find_record(cls, value: object, info: ValidationInfo) -> object:
        """A record from its name, from the path of its file, or from a table written in place."""
        model, load = _RECORDS[str(info.field_name)]
        if model is Connector and plain(str(value)) in ("sma", "none"):
            return plain(str(value))
        if isinstance(value, model):
            return value
        if isinstance(value, Mapping):
            return validate(model, value)
        if type(value) is int:  # A part number, such as 5880.
            value = str(value)
        if isinstance(value, str | Path):
            return load(value, (info.context or {}).get("folder", Path()))
        raise ValueError(f"{value!r} is not a name in quotes, a .toml file's path or a table")

    @model_validator(mode="after")
    def _check_substrate(self) -> Self:
        _ = self.substrate
        return self

    @property
    def substrate(self) -> Substrate:
        return self.laminate.substrate(self.height, self.copper)

    def line_model(self, frequency: float) -> LineModel:
        return LineModel(self.substrate, self.rules, frequency)

    @property
    def stock(self) -> Stock:
        listed = tuple(entry.chip(self.package) for entry in self.parts)
        return Stock(self.package, self.series, listed)
