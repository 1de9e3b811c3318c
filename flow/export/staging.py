"""Publishes a build so that a fab zip never lies beside the files of another design."""

import errno
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from stripflow.export.lock import locked
from stripflow.pdk.base.errors import InputError

_STAGE = ".stripflow-stage"
_PARTIAL = ".stripflow-partial"

_NOT_A_FOLDER = "move the file that is in the folder's way"
_WAYS_OUT = {
    errno.ENOSPC: "free some space",
    errno.EDQUOT: "free some space",
    errno.EEXIST: _NOT_A_FOLDER,
    errno.ENOTDIR: _NOT_A_FOLDER,
    errno.ENAMETOOLONG: "give the spec a shorter name",
}


@contextmanager
def staged(folder: Path, name: str) -> Iterator[Path]:
    """Yields an empty folder whose files move into `folder` if the block ends without an error.

    Another `staged` or `withdraw` on the same folder waits until the block has ended.
    """
    with explained(folder), _kept_only_if_used(folder), locked(folder):
        stage = folder / _STAGE
        # We hold the lock, so a stage that is here already was left by a killed build.
        shutil.rmtree(stage, ignore_errors=True)
        stage.mkdir()
        try:
            yield stage
            _publish(stage, folder, name)
        finally:
            shutil.rmtree(stage, ignore_errors=True)


def withdraw(folder: Path, name: str) -> None:
    """Removes an earlier build's zip and results, so that they cannot pass for this design's."""
    with explained(folder):
        if any((folder / file).exists() for file in _verdicts(name)):
            with locked(folder):
                _remove_verdicts(folder, name)


def replace_files(texts: Mapping[Path, str], withdrawing: str | None = None) -> None:
    """In one folder, whose lock the caller holds. Nothing changes until all are written whole.

    `withdrawing` names a build that these files contradict.
    """
    partials = {file: file.with_name(f"{_PARTIAL}-{at}") for at, file in enumerate(texts)}
    try:
        for file, partial in partials.items():
            partial.write_bytes(texts[file].encode(errors="replace"))
        for file, partial in partials.items():
            if withdrawing:
                _remove_verdicts(file.parent, withdrawing)
            partial.replace(file)
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)


def _verdicts(name: str) -> tuple[Path, Path]:
    """The files that say a build is complete, in the order in which they appear."""
    return Path("results.json"), Path(f"{name}-fab.zip")


def _remove_verdicts(folder: Path, name: str) -> None:
    for file in reversed(_verdicts(name)):
        (folder / file).unlink(missing_ok=True)


def _publish(stage: Path, folder: Path, name: str) -> None:
    # Sorted, a subfolder comes before its files.
    written = sorted(path.relative_to(stage) for path in stage.rglob("*"))
    for path in written:
        if (folder / path).exists() and (folder / path).is_dir() != (stage / path).is_dir():
            raise InputError(
                f"'{path}' is in the way of this build's output; move it, or choose another "
                "folder with --out",
                file=str(folder),
            )
    _remove_verdicts(folder, name)
    last = [file for file in _verdicts(name) if file in written]
    for path in [path for path in written if path not in last] + last:
        if (stage / path).is_dir():
            (folder / path).mkdir(exist_ok=True)
        else:
            (stage / path).replace(folder / path)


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
