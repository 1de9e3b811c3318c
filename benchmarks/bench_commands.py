"""Whole commands, each in a new process, against the time that importing gdsfactory takes."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import EXAMPLES, Row, medians, run_command

STRIPFLOW = Path(sys.executable).with_name("stripflow")
BOARDS = ("rogers_straight", "rogers_meander")
LINECALC = ("linecalc", "--laminate", "RO3203", "--freq", "1 GHz", "--z0", "50")


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as out:
        commands = {
            "import": [sys.executable, "-c", "import gdsfactory"],
            "linecalc": [STRIPFLOW, *LINECALC],
        }
        for board in BOARDS:
            commands[board] = [STRIPFLOW, "build", EXAMPLES / f"{board}.toml", "--out", out]
        seconds = medians({name: partial(run_command, line) for name, line in commands.items()})
        for board in BOARDS:
            yield Row(f"build {board} / import gdsfactory", seconds[board] / seconds["import"], 2.5)
            yield Row(f"build {board}, peak memory", run_command(commands[board]), 500, "MB")
        others = {
            spec.stem: partial(run_command, [STRIPFLOW, "build", spec, "--out", out])
            for spec in sorted(EXAMPLES.glob("*.toml"))
        }
        times = medians(others | {"": partial(run_command, commands["import"])}, rounds=1)
        slowest = max(others, key=times.__getitem__)
        yield Row(f"slowest example ({slowest}) / import", times[slowest] / times[""], 4)
        yield Row("linecalc / import gdsfactory", seconds["linecalc"] / seconds["import"], 0.4)
