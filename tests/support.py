"""Helpers that tests in several folders share."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"


def _unavailable(reason):
    """Skips on a user's machine; in CI everything must run."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(*parts):
    """A file of outside data, which lies beside the checkout and never in it."""
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        _unavailable(f"needs ../shared/{'/'.join(parts)}")
    return path


def tool(name):
    """The path of a system tool."""
    return shutil.which(name) or _unavailable(f"needs {name} on the PATH")
