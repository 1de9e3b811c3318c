"""The [board] table."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    ValidationInfo,
    field_validator,
    model_validator,
)

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Distance, Height, Number, Table, Thickness, quantity, validate
from stripflow.pdk.base.units import show, show_mm
from stripflow.pdk.base.words import plain
from stripflow.pdk.library.chip_library import Library, Shelf
from stripflow.pdk.library.chips import UNITS
from stripflow.pdk.library.connectors import Connector, load_connector
from stripflow.pdk.library.laminates import MASK_COAT, Finish, Laminate, Substrate, load_laminate
from stripflow.pdk.library.packages import shipped_packages
from stripflow.pdk.library.rules import BoardSide, Rules, load_rules
from stripflow.pdk.library.screws import Screw
from stripflow.pdk.library.stock import SERIES, Stock
from stripflow.pdk.models.line_model import LineModel
from stripflow.spec.chips import ChipTable
from stripflow.spec.editions import EDITIONS, Edition
from stripflow.spec.layout import LayoutTable
from stripflow.spec.values import at_most, beside_spec, pair_like

_MOST_PARTS = 500  # A round figure, above the E24 inductors and capacitors of a whole kit.
_SAME_BOARD = 0.1  # The tolerance of a finished thickness.
_THINNEST = 10e-6
# A saved board keeps a chip that is up to this many times outside the range sold, with a warning.
_SAVED_REACH = 3.0

# Annotated, so that the table does not take these two for the only words allowed.
_AnyOrNoConnector = Annotated[Literal["sma", "none"], BeforeValidator(plain)]
Choice = Connector | Literal["sma", "none"]
Choices = Choice | tuple[Choice, ...]
"""One for all ports, or one for each."""
_Size = Annotated[tuple[BoardSide, BoardSide], pair_like('["76 mm", "39 mm"]')]
_RECORDS: dict[str, tuple[type[Table], Callable[[str | Path, Path], Table]]] = {
    "laminate": (Laminate, load_laminate),
    "rules": (Rules, load_rules),
    "connector": (Connector, load_connector),
}


def _library(folder: object, info: ValidationInfo) -> Library:
    if not isinstance(folder, str | Path) or not str(folder).strip():
        raise ValueError(f"{folder!r} is not a folder's path in quotes")
    return Library.at(beside_spec(folder, info))


def _record(key: str, value: object, info: ValidationInfo) -> object:
    """From its name, from the path of its file, or from a table written in place."""
    model, load = _RECORDS[key]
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


def at_each_port(connector: Choices, ports: int = 2) -> tuple[Choice, ...]:
    return connector if isinstance(connector, tuple) else (connector,) * ports


def _differs(size: float, usual: float | None) -> bool:
    return usual is not None and abs(size / usual - 1) > _SAME_BOARD


Model = Literal["auto", "planar", "circuit"]
DEFAULT_MODEL: Model = "auto"


class BoardTable(Table):
    laminate: Laminate
    height: Height | None = None
    thickness: Height | None = None
    copper: Thickness | None = None
    rules: Rules = Field(default_factory=lambda: load_rules("standard"))
    mask: Literal["open", "covered"] = "open"
    finish: Finish | None = None
    pour: bool | None = None
    holes: Screw | None = None
    style: Literal["straight", "meander"] = "straight"
    max_size: _Size | None = None
    connector: _AnyOrNoConnector | Connector | tuple[Choice, ...] = "sma"
    feed: Distance | None = None
    tune: bool = True
    # Looked up late, so that the tests can set a quicker default.
    model: Model = Field(default_factory=lambda: DEFAULT_MODEL)
    min_yield: Annotated[float, quantity("share", "0 %", "100 %")] | None = None
    layout: LayoutTable | None = None
    package: str = Stock.package
    series: str = Stock.series
    parts: Annotated[tuple[ChipTable, ...], at_most(_MOST_PARTS, "parts")] = ()
    library: Annotated[Library, PlainValidator(_library)] | None = None
    inductor_q: Annotated[Number, Field(ge=1, le=10_000)] | None = None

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
        key = str(info.field_name)
        if key == "connector" and isinstance(value, list | tuple):
            records = tuple(_record(key, each, info) for each in value)
            return records[0] if len(records) == 1 else records
        return _record(key, value, info)

    @model_validator(mode="after")
    def _check_substrate(self) -> Self:
        if self.thickness and self.height:
            raise InputError(
                "is the finished board, and height its dielectric; give one of them",
                key="thickness",
            )
        laminate = self.laminate
        if self.height and laminate.core and _differs(self.height, laminate.height):
            raise InputError(
                f"does not suit {laminate.name}, a stack-up whose prepreg is "
                f"{show_mm(laminate.height or 0)}; remove it, or use a file of your own",
                key="height",
            )
        _ = self.substrate
        if self.thickness and _differs(self.substrate.thickness, self.thickness):
            raise InputError(
                f"does not suit {self.laminate.name}, a stack-up of "
                f"{show_mm(self.substrate.thickness)}; remove it",
                key="thickness",
            )
        return self

    @model_validator(mode="after")
    def _check_library(self) -> Self:
        _ = self.stock
        return self

    @property
    def edition(self) -> Edition:
        return EDITIONS[self.layout.edition - 1 if self.layout else -1]

    def is_poured(self, has_chips: bool) -> bool:
        return has_chips and not self.layout if self.pour is None else self.pour

    @property
    def substrate(self) -> Substrate:
        """Of a board whose network brings no holes of its own."""
        return self.substrate_with(has_vias=False)

    def substrate_with(self, has_vias: bool) -> Substrate:
        """Plating the holes thickens all copper, unless the spec says what it is to end at."""
        laminate, height = self.laminate, self.height
        has_vias |= any(each != "none" for each in at_each_port(self.connector))
        has_vias |= bool(self.pour)
        has_vias |= self.rules.needs_vias(laminate.core)
        plating = laminate.plating if has_vias and self.edition.knows_thickness else 0.0
        copper = laminate.copper + plating if self.copper is None else self.copper
        if self.thickness and not laminate.core:
            height = round(self.thickness - 2 * copper, 9)
            if height < _THINNEST:
                raise InputError("leaves no dielectric between its copper", key="thickness")
        elif height is None and not (self.edition.knows_thickness or laminate.core):
            # Its bends and folds were sized with the finished board for a dielectric.
            thicker = (size for size in laminate.thicknesses if size >= (laminate.height or 0))
            height = min(thicker, default=None)
        return replace(
            laminate.substrate(height, copper - plating),
            copper=copper,
            mask=MASK_COAT if self.mask == "covered" else 0.0,
            finish=self.finish or self.rules.best_finish(laminate.name),
        )

    def line_model(self, frequency: float) -> LineModel:
        return LineModel(self.substrate, self.rules, frequency)

    @property
    def stock(self) -> Stock:
        package, shelf = self.package, Shelf()
        if self.library:
            if "package" not in self.model_fields_set:
                package = self.library.package_for(package)
            shelf = self.library.shelf(package)
        return Stock(
            package,
            self.series,
            (*shelf.chips, *(entry.chip(package) for entry in self.parts)),
            self.inductor_q,
            reach=_SAVED_REACH if self.layout else Stock.reach,
            warnings=shelf.warnings,
        )
