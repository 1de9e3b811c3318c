"""Finds a PDK record by its name among the shipped files, or by the path of a user's file."""

from functools import cache
from pathlib import Path
from typing import Literal, TypeVar

from stripflow.pdk.base.errors import InputError, suggestion
from stripflow.pdk.base.tables import Table, plain, read_toml, validate
from stripflow.pdk.base.text import only_files

_DATA = Path(__file__).parent.parent / "data"


class Entry(Table):
    format: Literal[1] = 1
    name: str = "custom"
    aliases: tuple[str, ...] = ()
    source: str = ""


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def _read(model: type[AnyEntry], path: Path) -> AnyEntry:
    entry = validate(model, read_toml(path), str(path), path.parent)
    return (
        entry if "name" in entry.model_fields_set else entry.model_copy(update={"name": path.stem})
    )


@cache
def shipped(model: type[AnyEntry], shelf: str) -> tuple[AnyEntry, ...]:
    with only_files(None):
        return tuple(_read(model, path) for path in sorted((_DATA / shelf).glob("*.toml")))


def find(model: type[AnyEntry], shelf: str, name: str | Path, folder: Path) -> AnyEntry:
    if isinstance(name, Path) or name.lower().endswith(".toml"):
        return _read(model, folder / name)
    entries: tuple[AnyEntry, ...] = shipped(model, shelf)
    for entry in entries:
        if plain(name) in map(plain, (entry.name, *entry.aliases)):
            return entry
    hint = suggestion(name, [entry.name for entry in entries])
    raise InputError(f"{name!r} is not among the {shelf}; {hint} (or give a .toml file's path)")
