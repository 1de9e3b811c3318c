"""`stripflow new`."""

from pathlib import Path
from typing import Annotated

import typer

from stripflow.cli.terminal import say
from stripflow.pdk.base.errors import InputError

_STARTER = Path(__file__).with_name("starter.toml")


def new(
    file: Annotated[
        Path | None, typer.Argument(help="Where to write it; without this it is printed.")
    ] = None,
) -> None:
    """Write a commented spec to start from."""
    text = _STARTER.read_text(encoding="utf-8")
    if file is None:
        say(text.rstrip())
        return
    try:
        file.touch(exist_ok=False)
        try:
            file.write_text(text, encoding="utf-8")
        except OSError:
            file.unlink()
            raise
    except FileExistsError:
        raise InputError("exists already; give another name", file=str(file)) from None
    except OSError as error:
        cause = f"cannot be written ({error.strerror}); check the folder"
        raise InputError(cause, file=str(file)) from None
    say(f"Wrote {file}. Edit it, then give it to `stripflow build`.")
