"""How a build's peak memory grows with the number of elements."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit
from timing import Row, run_command


def peak(elements: int, folder: str) -> float:
    """In MB, for a tuned row of short lines that fits the standard rules' largest board."""
    lines = [
        {"kind": "line", "z": 45 + 2 * (n % 7), "angle": "1.5 deg", "at": "1 GHz"}
        for n in range(elements)
    ]
    spec = Path(folder, f"lines_{elements}.toml")
    board = {"laminate": "RO4003C", "model": "circuit"}
    spec.write_text(tomlkit.dumps({"network": {"elements": lines}, "board": board}))
    return run_command([sys.executable, "-m", "stripflow", "build", spec, "--out", folder])


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        # The libraries are most of the smaller figure, so linear growth stays well under 5.
        yield Row("peak memory, 500 elements / 100", peak(500, folder) / peak(100, folder), 2.5)
