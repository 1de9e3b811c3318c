"""The matching search: against a plain multistart, against an import, and on denser data."""

import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from match_reference import multistart, random_problem
from timing import EXAMPLES, IMPORT, Row, medians, run_command

from stripflow.network.terminations import Circuit, Measured
from stripflow.pdk.measured.read import read_measurement
from stripflow.synthesis.match.problem import Problem
from stripflow.synthesis.match.search import search_match

STRIPFLOW = Path(sys.executable).with_name("stripflow")
VIVALDI = EXAMPLES.parents[1] / "shared/data/touchstone/ant_vivaldi_keysight_ri.s2p"
BAND = 1.2e9, 1.7e9
SPEC = """[match]
load = '{load}'
edges = ["1.2 GHz", "1.7 GHz"]
lines = 3
stubs = 2
z_range = ["20 ohm", "120 ohm"]
"""
# The multistart is too slow for the seeds between, which have many more topologies.
SEEDS, STARTS = (0, 1, 2, 3, 6, 7), 4
# A multistart is of equal quality once it is this close in gain.
EQUAL = 0.001


def gain(problem: Problem) -> float:
    return dict(search_match(problem).figures)["worst_gain"]


def synth(folder: str, load: Path) -> list[str | Path]:
    spec = Path(folder, f"{load.stem}.toml")
    spec.write_text(SPEC.format(load=load), encoding="utf-8")
    return [STRIPFLOW, "synth", spec]


def vivaldi_rows() -> Iterator[Row]:
    data = read_measurement(VIVALDI).reflection(1, BAND)
    problem = Problem(Circuit(50.0), Measured(data), BAND, "lines", lines=3, stubs=2)
    frequency = np.linspace(data.frequency[0], data.frequency[-1], 10 * len(data.frequency))
    s11 = np.interp(frequency, data.frequency, data.s11)
    with TemporaryDirectory() as folder:
        dense = Path(folder, "dense.s1p")
        np.savetxt(dense, np.c_[frequency, s11.real, s11.imag], header="Hz S RI R 50")
        commands = {
            "import": IMPORT,
            "synth": synth(folder, VIVALDI),
            "dense": synth(folder, dense),
        }
        seconds = medians({name: partial(run_command, line) for name, line in commands.items()}, 3)
    found = gain(problem)
    yield Row("Vivaldi, worst gain", 100 * found, 90.3, "%", at_least=True)
    yield Row("Vivaldi synth / import gdsfactory", seconds["synth"] / seconds["import"], 2)
    yield Row("Vivaldi synth, data 10 x as dense", seconds["dense"] / seconds["synth"], 2)
    start = time.perf_counter()
    multistart(problem, STARTS, enough=found - EQUAL)
    slower = (time.perf_counter() - start) / seconds["synth"]
    yield Row("multistart until it equals / Vivaldi synth", slower, 5, at_least=True)


def rows() -> Iterator[Row]:
    problems = map(random_problem, SEEDS)
    short = max(multistart(problem, STARTS) - gain(problem) for problem in problems)
    yield Row(
        f"gain below a multistart, worst of {len(SEEDS)} loads", 100 * max(short, 0), 0.3, "%"
    )
    if VIVALDI.exists():
        yield from vivaldi_rows()
    else:
        print(f"The Vivaldi rows are skipped: they need the measurement {VIVALDI}")
