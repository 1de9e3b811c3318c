"""Exact synthesis at high order, against the time that importing gdsfactory takes."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from bench_commands import STRIPFLOW
from timing import Row, medians, run_command

SPEC = '[filter]\nmethod = "lines"\norder = 29\nripple = "0.1 dB"\ncutoff = "1 GHz"\n'


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        spec = Path(folder, "lines.toml")
        spec.write_text(SPEC)
        seconds = medians(
            {
                "import": partial(run_command, [sys.executable, "-c", "import gdsfactory"]),
                "synth": partial(run_command, [STRIPFLOW, "synth", spec]),
            }
        )
    yield Row("synth of 29 lines / import gdsfactory", seconds["synth"] / seconds["import"], 0.75)
