"""The planar solver: its errors on layouts with a known response, and its processor time.

It takes about a quarter of an hour, most of it for the two openEMS runs.
"""

import sys
from collections.abc import Iterator
from functools import partial

import klayout.db as kdb
import numpy as np
import plain_lines
from bench_em import KNOWN, WITH_A_VIA, error, figures
from em_cases import GHZ, MM, layout_with
from known_boards import FOLDER, TARGETS, band_edges, errors, known, solved
from timing import IMPORT, Row, medians, processor_time, run_command

from stripflow.board.board import Port
from stripflow.draw.artwork import Artwork
from stripflow.em.planar import ports
from stripflow.em.planar.solve import solve
from stripflow.em.planar.task import Task
from stripflow.em.problem import Problem
from stripflow.em.solver import SolverName
from stripflow.pdk.library.laminates import Substrate

_IMPORTS = {"five_hairpins": 0.5, "hairpin_measured": 1.0}
_AGAINST_OPENEMS = "five_hairpins", "edge_coupled"


def rows() -> Iterator[Row]:
    yield from _lines()
    found = {figure.name: figure.solved for figure in figures("quick", "planar", KNOWN)}
    for name, expected in KNOWN.items():
        most = 1.5 if name in WITH_A_VIA else 1.0
        yield Row(name, abs(error(found[name], expected * GHZ)), most, "%")
    if FOLDER.is_dir():
        yield from _bands()
        yield from _times()
    else:
        print(f"The known boards are left out: there is no {FOLDER}.", file=sys.stderr)


def _lines() -> Iterator[Row]:
    lines = plain_lines.random_lines(40, seed=2)
    impedance, delay = np.max([plain_lines.errors(*line) for line in lines], axis=0)
    yield Row("40 plain lines, the worst impedance", impedance, 1, "%")
    yield Row("40 plain lines, the worst delay", delay, 0.3, "%")


def _bands() -> Iterator[Row]:
    for name, targets in TARGETS.items():
        quick, fine = (band_edges(solved(known(name), mesh)) for mesh in ("quick", "fine"))
        found = errors(quick, np.array(known(name)["edges_3db"]))
        for figure, most in targets.items():
            yield Row(f"{name}: {figure}", abs(found[figure]), most, "%")
        yield Row(f"{name}: centre, fine / quick", abs(errors(fine, quick)["centre"]), 0.3, "%")


def _solve_afresh(name: str, solver: SolverName = "planar") -> None:
    # Else a second run would find the ports' leads solved.
    ports._standard.cache_clear()
    solved(known(name), solver=solver)


def _times() -> Iterator[Row]:
    jobs = {name: partial(_solve_afresh, name) for name in (*_IMPORTS, *_AGAINST_OPENEMS)}
    seconds = medians(jobs | {"import": partial(run_command, IMPORT)}, clock=processor_time)
    for name, most in _IMPORTS.items():
        yield Row(f"{name} / import gdsfactory", seconds[name] / seconds["import"], most)
    for name in _AGAINST_OPENEMS:
        start = processor_time()
        _solve_afresh(name, "openems")
        ratio = (processor_time() - start) / seconds[name]
        yield Row(f"openEMS / planar, {name}", ratio, 100, at_least=True)


def _comb(stubs: int) -> Task:
    """Stubs of unlike lengths along a line, up to a third of a wave long."""
    teeth = [kdb.DBox(3 * n + 3, 0, 3 * n + 4, 7 + n % 5) for n in range(stubs)]
    layout = layout_with([kdb.DBox(0, -0.55, 3 * stubs + 4, 0.55), *teeth])
    ends = Port(0, 0, 180, 1.1 * MM), Port((3 * stubs + 4) * MM, 0, 0, 1.1 * MM)
    substrate, sweep = Substrate(3.55, 0.0027, 0.508 * MM), np.linspace(0.01, 5, 401) * GHZ
    return Task.of(Problem(Artwork.of(layout.top_cell(), "comb"), ends, substrate, sweep, 3 * GHZ))


def main() -> None:
    """Prints the time against the unknowns, up to the limit."""
    tasks = {str(task.mesh.unknowns): task for task in map(_comb, (6, 12, 25, 38, 76))}
    jobs = {name: partial(solve, task) for name, task in tasks.items()}
    seconds = medians(jobs | {"import": partial(run_command, IMPORT)}, 1, processor_time)
    for name in tasks:
        print(f"{name} unknowns: {seconds[name] / seconds['import']:.2f} imports")


if __name__ == "__main__":
    main()
