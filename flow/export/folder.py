"""Publishes a build so that a fab zip never lies beside the files of another design."""

import errno
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from stripflow.export.lock import locked
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.files import PARTIAL, replacing

_NOT_A_FOLDER = "move the file that is in the folder's way"
_WAYS_OUT = {
    errno.ENOSPC: "free some space",
    errno.EDQUOT: "free some space",
    errno.EEXIST: _NOT_A_FOLDER,
    errno.ENOTDIR: _NOT_A_FOLDER,
    errno.ENAMETOOLONG: "give the spec a shorter name",
}


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Makes the folder if need be. Another writer waits until the block has ended."""
    with explained(folder), _kept_only_if_used(folder), locked(folder):
        # We hold the lock, so these were left by a run that was killed.
        for partial in folder.glob(f"{PARTIAL}-*"):
            partial.unlink()
        yield


def publish(folder: Path, files: Mapping[str, str | bytes], withdrawing: str | None = None) -> None:
    """Into a folder that is `held`. Nothing changes until all are written whole.

    `withdrawing` names a build that these files contradict or replace.
    """
    for file in files:
        if (folder / file).is_dir():
            raise InputError(
                f"cannot be written, since the folder '{file}' is in the way; move it, or choose "
                "another folder with --out",
                file=str(folder),
            )
    verdicts = _verdicts(withdrawing) if withdrawing else ()
    order = [file for file in files if file not in verdicts]
    order += [file for file in verdicts if file in files]
    with replacing({folder / file: files[file] for file in order}):
        for file in reversed(verdicts):
            (folder / file).unlink(missing_ok=True)


def withdraw(folder: Path, name: str) -> None:
    """Removes an earlier build's zip and results, so that they cannot pass for this design's."""
    with explained(folder):
        if any((folder / file).exists() for file in _verdicts(name)):
            with held(folder):
                publish(folder, {}, name)


@contextmanager
def naming_earlier_zip(folder: Path, name: str) -> Iterator[None]:
    """Bad input leaves an earlier build's zip in place, where it could pass for the new one."""
    try:
        yield
    except InputError as error:
        earlier, is_there = folder / _verdicts(name)[-1], False
        with suppress(OSError):  # The name may be the bad input.
            is_there = earlier.is_file()
        if not is_there:
            raise
        note = f"{earlier} is the zip of an earlier build, not of this one"
        cause = f"{error.cause}{'' if error.cause.endswith(('?', '.')) else '.'} Note that {note}."
        raise InputError(cause, key=error.key, file=error.file) from None


def _verdicts(name: str) -> tuple[str, ...]:
    """The files that say a build is complete, in the order in which they appear."""
    return "results.json", f"{name}-fab.zip"


@contextmanager
def _kept_only_if_used(folder: Path) -> Iterator[None]:
    """A build that fails leaves no empty folder of its own making."""
    is_new = not folder.exists()
    try:
        yield
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise


@contextmanager
def explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        way_out = _WAYS_OUT.get(
            error.errno or 0, "check its permissions and close programs that have its files open"
        )
        raise InputError(
            f"cannot be written ({error.strerror or error}); {way_out}, or choose another "
            "folder with --out",
            file=str(folder),
        ) from None
