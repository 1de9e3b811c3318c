"""TOML tables as frozen, validated records. Specs and PDK files share these rules."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from stripflow.pdk.base import units
from stripflow.pdk.base.errors import InputError, suggestion
from stripflow.pdk.base.text import read_text
from stripflow.pdk.base.toml_text import parse_toml
from stripflow.pdk.base.words import choose, meant, plain

_MAX_BYTES = 1_000_000  # Far more than any spec; a larger file is the wrong one.


def quantity(kind: str, low: str, high: str) -> BeforeValidator:
    """Reads a quantity of this kind and keeps it from `low` to `high`."""
    return reader(lambda value: units.parse_within(value, kind, low, high), units.example(kind))


def reader(read: Callable[[object], object], example: str) -> BeforeValidator:
    """With an example of what it reads, for a form to show."""
    read.example = example  # type: ignore[attr-defined]
    return BeforeValidator(read)


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def _number(value: object) -> object:
    return units.parse_number(value) if isinstance(value, str) else _not_a_flag(value)


Number = Annotated[float, BeforeValidator(_number), Field(allow_inf_nan=False)]
Count = Annotated[int, BeforeValidator(_not_a_flag)]
Frequency = Annotated[float, quantity("frequency", "0.001 Hz", "10 THz")]
Length = Annotated[float, quantity("length", "1 um", "10 m")]
Distance = Annotated[float, quantity("length", "0 mm", "10 m")]
Height = Annotated[float, quantity("length", "10 um", "20 mm")]
Thickness = Annotated[float, quantity("thickness", "0 um", "1 mm")]
Impedance = Annotated[float, quantity("impedance", "0.000001 ohm", "1000000 kohm")]
Share = Annotated[float, quantity("share", "0 %", "50 %")]


class Table(BaseModel):
    """A table whose keys and fixed words may be in any letter case; unknown keys are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def keys_for(cls, given: Mapping[str, Any]) -> set[str]:
        """Those that apply beside the `given` values, which may be wrong; its keys are `plain`."""
        return set(cls.model_fields)

    @model_validator(mode="before")
    @classmethod
    def _spell_keys(cls, table: Any) -> Any:
        return spelled(table, cls.model_fields) if isinstance(table, Mapping) else table


def spelled(table: Mapping[Any, Any], fields: Mapping[str, FieldInfo]) -> dict[str, Any]:
    """With its keys and fixed words as `fields` spell them. Raises InputError."""
    names = {plain(name): name for name in fields}
    found: dict[str, Any] = {}
    for key, value in table.items():
        name = names.get(plain(str(key))) or names.get(meant(key))
        if name is None:
            raise InputError(f"unknown key; {suggestion(str(key), fields)}", key=key)
        if name in found:
            raise InputError("is given twice; keep one", key=name)
        words = words_of(fields[name].annotation)
        try:
            if words and isinstance(value, list) and get_origin(fields[name].annotation) is tuple:
                found[name] = [choose(each, words) for each in value]
            else:
                found[name] = choose(value, words) if words and value is not None else value
        except ValueError as error:
            raise InputError(str(error), key=name) from None
    return found


def words_of(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [word for word in get_args(annotation) if isinstance(word, str)]
    return [
        word
        for option in get_args(annotation)
        if get_origin(option) is Literal
        for word in words_of(option)
    ]


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path, _MAX_BYTES), str(path))


AnyTable = TypeVar("AnyTable", bound=Table)


def validate(
    model: type[AnyTable], table: Mapping[str, Any], file: str = "", folder: Path = Path()
) -> AnyTable:
    """The table as a record. Paths in it are relative to `folder`."""
    try:
        return model.model_validate(table, context={"folder": folder})
    except ValidationError as errors:
        raise _explain(errors.errors()[0], file) from None


def _explain(error: ErrorDetails, file: str) -> InputError:
    # People count list items from one.
    key = "".join(f"[{at + 1}]" if isinstance(at, int) else f".{at}" for at in error["loc"])
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError) and not cause.file:
        key, cause = f"{key}.{cause.key}", cause.cause
    elif error["type"] == "missing":
        cause = "is missing; add it"
    elif error["type"] == "model_type":
        cause = f"{error['input']!r} should be a table of keys and values"
    elif error["type"] in ("bool_parsing", "bool_type"):
        cause = f"{error['input']!r} should be true or false"
    elif error["type"] == "int_parsing":
        cause = f"{error['input']!r} should be a whole number"
    elif error["type"] == "tuple_type":
        cause = "should be a list in square brackets"
    elif cause is None:
        cause = error["msg"].replace("Input", repr(error["input"])).replace("Tuple", "the list")
    return InputError(str(cause), key=key.strip("."), file=file)
