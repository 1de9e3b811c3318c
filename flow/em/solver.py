"""What the field solvers have in common, and which one to take."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, Protocol

import numpy as np

from stripflow.board.board import Port
from stripflow.draw.artwork import read_gds
from stripflow.em.executor import Watch
from stripflow.em.openems.process import PROGRAM
from stripflow.em.openems.solve import OpenEms
from stripflow.em.planar.solve import Planar
from stripflow.em.problem import MeshName, Problem
from stripflow.em.solution import Solution
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.words import plain
from stripflow.pdk.library.laminates import Substrate

SolverName = Literal["planar", "openems"]

# Beyond these, a height or a sweep's end was given in another unit.
_THINNEST, _THICKEST, _LOWEST_TOP = 1e-7, 0.03, 1e5


class Solver(Protocol):
    name: str
    title: str
    """Its name in a sentence."""

    def prepare(self, problems: Sequence[Problem]) -> Callable[[Watch], list[Solution]]:
        """Meshes them, refuses what is too large, and gives the call that solves them."""


def solver_for(
    name: str | None, cache: Path | None, cluster: str | None, run: bool = True
) -> Solver:
    """With no name, openEMS if it is installed, or if it is to be run somewhere else."""
    if name is None:
        was_sent = cache is not None and (cache / "run.sh").exists()
        is_elsewhere = not run or cluster is not None or was_sent
        name = "openems" if is_elsewhere or shutil.which(PROGRAM) else "planar"
    if plain(name) == "openems":
        return OpenEms(cache, cluster)
    if plain(name) != "planar":
        raise InputError(f"{name!r} is not known; use planar or openems", key="solver")
    if not run:
        raise InputError("writes input for openEMS alone; leave out --solver", key="--no-run")
    return Planar(cache, cluster)


def solve_gds(
    gds: str | Path,
    ports: Sequence[tuple[float, float, int, float]],
    substrate: Substrate,
    frequency: Real,
    *,
    mesh: MeshName = "quick",
    at: float | None = None,
    cache: str | Path | None = None,
    cluster: str | None = None,
    solver: SolverName | None = None,
) -> Solution:
    """Any layout on our layers, over a solid ground plane.

    A port is (x, y, angle, width): the middle of a line's end in metres, and the angle in degrees
    that points away from the copper. openEMS takes the laminate at `at`, by default mid-sweep.
    `cache` is a folder for the models and results, and `cluster` a Dask scheduler's address.
    """
    sweep = _in_hertz(frequency, "frequency")
    at = float(_in_hertz(at or sweep.mean(), "at")[0])
    if not isinstance(substrate, Substrate):
        raise InputError("must be a pdk.Substrate, as a laminate's substrate() is", key="substrate")
    if not _THINNEST < substrate.height < _THICKEST:
        raise InputError("has no laminate's height; give it in metres", key="substrate")
    if not len(ports) or any(len(port) != len(Port._fields) for port in ports):
        raise InputError("must be a list of (x, y, angle, width), at least one", key="ports")
    ends = tuple(Port(*port) for port in ports)
    problem = Problem(read_gds(Path(gds)), ends, substrate, sweep, at, mesh)
    chosen = solver_for(solver, None if cache is None else Path(cache), cluster)
    return chosen.prepare([problem])(lambda _: None)[0]


def _in_hertz(frequency: Real | float, key: str) -> Real:
    sweep = np.atleast_1d(frequency)
    is_list = sweep.ndim == 1 and sweep.size and sweep.dtype.kind in "iuf"
    if not (is_list and np.isfinite(sweep).all() and sweep.min() > 0 and sweep.max() > _LOWEST_TOP):
        raise InputError("must be in Hz, as numbers above zero that reach past 100e3", key=key)
    return sweep.astype(float)
