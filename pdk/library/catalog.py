"""Finds a PDK record by its name among the shipped files, or by the path of a user's file."""

import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path
from typing import Literal, TypeVar

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Table, read_toml, validate
from stripflow.pdk.base.text import only_files, typed_path
from stripflow.pdk.base.words import plain

_DATA = Path(__file__).parent.parent / "data"
# Between "Alumnia", which is a slip for Alumina, and "Aluminum", which is not.
_ALIKE = 0.82


class Entry(Table):
    format: Literal[1] = 1
    name: str = "custom"
    aliases: tuple[str, ...] = ()
    source: str = ""


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def _read(model: type[AnyEntry], path: Path) -> AnyEntry:
    entry = validate(model, read_toml(path), str(path), path.parent)
    is_named = "name" in entry.model_fields_set and entry.name.strip()
    return entry if is_named else entry.model_copy(update={"name": path.stem})


@cache
def shipped(model: type[AnyEntry], shelf: str) -> tuple[AnyEntry, ...]:
    with only_files(None):
        return tuple(_read(model, path) for path in sorted((_DATA / shelf).glob("*.toml")))


def find(
    model: type[AnyEntry],
    shelf: str,
    name: str | Path,
    folder: Path,
    essence: Callable[[str], str] = plain,
) -> AnyEntry:
    """Two names are the same if their `essence` is."""
    if isinstance(name, Path) or name.lower().endswith(".toml"):
        return _read(model, typed_path(name, folder))
    entries: tuple[AnyEntry, ...] = shipped(model, shelf)
    for entry in entries:
        if essence(name) in map(essence, (entry.name, *entry.aliases)):
            return entry
    hint = _hint(name, entries)
    raise InputError(f"{name!r} is not among the {shelf}; {hint} (or give a .toml file's path)")


def _hint(name: str, entries: Sequence[Entry]) -> str:
    near = [
        entry.name
        for entry in entries
        if any(_is_slip(plain(name), plain(known)) for known in (entry.name, *entry.aliases))
    ]
    if len(near) == 1:
        return f"did you mean '{near[0]}'?"
    return "use one of " + ", ".join(entry.name for entry in entries)


def _is_slip(typed: str, known: str) -> bool:
    """Another digit or suffix makes another product, so a number may only have two swapped."""
    number, wanted = (re.sub(r"^\D+", "", name) for name in (typed, known))
    if not number and not wanted:
        return SequenceMatcher(None, typed, known).ratio() >= _ALIKE
    swaps = (
        wanted[:at] + wanted[at + 1] + wanted[at] + wanted[at + 2 :]
        for at in range(len(wanted) - 1)
    )
    return number in (wanted, *swaps)
