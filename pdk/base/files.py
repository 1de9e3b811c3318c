"""The one place where files are written, so that a reader sees each whole or not at all."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

PARTIAL = ".stripflow-partial"
Contents = Mapping[Path, str | bytes]


@contextmanager
def replacing(contents: Contents) -> Iterator[None]:
    """All are written under other names before the block, and moved in, in order, after it."""
    partials = {
        file: file.with_name(f"{PARTIAL}-{os.getpid()}-{at}") for at, file in enumerate(contents)
    }
    try:
        for file, content in contents.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            partials[file].write_bytes(as_bytes(content))
        yield
        for file, partial in partials.items():
            partial.replace(file)
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)


def replace_files(contents: Contents) -> None:
    with replacing(contents):
        pass


def as_bytes(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else content.encode(errors="replace")
