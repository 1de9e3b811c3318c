"""Helpers that tests in several folders share."""

import io
import json
import os
import shutil
import subprocess
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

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
    if not ROOT.parent.joinpath("shared").is_dir():
        pytest.skip(f"needs ../shared/{'/'.join(parts)}")
    if not path.exists():
        _unavailable(f"needs ../shared/{'/'.join(parts)}")
    return path


def users_default_model():
    """A context in which a spec with no `model` is judged by its field solution."""
    return patch("stripflow.spec.board.DEFAULT_MODEL", "auto")


def tool(name):
    """The path of a system tool."""
    return shutil.which(name) or _unavailable(f"needs {name} on the PATH")


def kicad_python():
    """The system's Python, where it has KiCad's pcbnew."""
    python = tool("/usr/bin/python3")
    if subprocess.run([python, "-c", "import pcbnew"], capture_output=True).returncode:
        _unavailable(f"needs KiCad's pcbnew in {python}")
    return python


@dataclass(frozen=True)
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*args):
    """Runs the `stripflow` command in this process."""
    from stripflow.cli.main import main

    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as end:
        main([str(arg) for arg in args])
    return Outcome(end.value.code, out.getvalue(), err.getvalue())
