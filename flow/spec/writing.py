"""A spec as TOML text."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from stripflow.pdk.base.text import typed_path
from stripflow.pdk.base.words import plain
from stripflow.spec.job import JobTable
from stripflow.spec.layout import LayoutTable
from stripflow.spec.match import MatchTable
from stripflow.spec.spec import Spec

_HEAD = "# [board.layout] holds the sizes that `stripflow em --tune` found.\n\n"


def with_layout(
    spec: Spec, layout: LayoutTable, folder: Path, pour: bool = False, job: JobTable | None = None
) -> str:
    """The spec for a file in `folder`, with this [board.layout] in place of any that it had.

    A saved layout has no pour unless the spec asks, so one that the board has is written out. So is
    the method of a `job` that has taken the place of the spec's.
    """
    heading = next(key for key in spec.document if plain(key) == "board")
    board = {key: value for key, value in spec.document[heading].items() if plain(key) != "layout"}
    if pour and spec.board_table.pour is None:
        board["pour"] = True
    document = {**spec.document, heading: board | {"layout": layout.document()}}
    if isinstance(job, MatchTable):
        match = next(key for key in document if plain(key) == "match")
        document[match] = {**document[match], "method": job.method}
    return _HEAD + spec_text(document, spec.folder, folder)


def spec_text(document: Mapping[str, Any], old_folder: Path, new_folder: Path) -> str:
    """For a file in `new_folder`; the files that the document names lie from `old_folder`."""

    def moved(value: Any, is_folder: bool = False) -> Any:
        if isinstance(value, Mapping):
            return {
                key: moved(each, plain(key) == "library")
                for key, each in value.items()
                if each is not None
            }
        if isinstance(value, list | tuple):
            return [moved(each) for each in value]
        if isinstance(value, str | Path) and (is_folder or _is_file(typed_path(value, old_folder))):
            file = typed_path(value, old_folder).resolve()
            try:
                return Path(os.path.relpath(file, new_folder.resolve())).as_posix()
            except ValueError:  # On another drive.
                return file.as_posix()
        return value

    return tomlkit.dumps(moved(document))


def _is_file(path: Path) -> bool:
    try:
        return bool(path.suffix) and path.is_file()
    except (OSError, ValueError):
        return False
