"""From structures to their solutions."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np

from stripflow.board.board import Port
from stripflow.draw.artwork import read_gds
from stripflow.em.cluster import executor_for
from stripflow.em.cost import refuse_costly, refuse_huge
from stripflow.em.mesh import Mesh, MeshName, mesh
from stripflow.em.process import PROGRAM, Executor, NoSolverError, run_side_by_side
from stripflow.em.scene import Run, runs_of
from stripflow.em.signals import Recording, Signals
from stripflow.em.solution import Solution
from stripflow.em.store import Store
from stripflow.em.structure import Structure
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.library.laminates import Substrate


@dataclass(frozen=True, eq=False)
class Task:
    """Everything that one structure needs of the solver."""

    frequency: Real
    mesh: Mesh
    runs: tuple[Run, ...]

    @classmethod
    def of(
        cls,
        structure: Structure,
        frequency: Real,
        at: float,
        fineness: MeshName,
        focus: float = math.inf,
    ) -> "Task":
        """The laminate's εr and loss are those at `at` Hz. Above `focus` a rough result will do."""
        if fineness not in get_args(MeshName):
            raise InputError(f"use one of {', '.join(get_args(MeshName))}", key="mesh")
        top = float(frequency.max())
        refuse_huge(structure, top)
        grid = mesh(structure, top, fineness)
        runs = tuple(runs_of(structure, grid, top, at, focus))
        refuse_costly(structure, grid, runs[0].timing, len(runs))
        return cls(frequency, grid, runs)


def solve(
    tasks: Sequence[Task],
    store: Store | None = None,
    executor: Executor = run_side_by_side,
    watch: Callable[[float], None] = lambda _: None,
) -> list[Solution]:
    """Runs whatever `store` does not hold whole. `watch` is told how far that has come, to 1."""
    runs = list(dict.fromkeys(run for task in tasks for run in task.runs))
    signals: dict[Run, Signals] = {}
    shares = dict.fromkeys(runs, 0.0)
    damaged = []
    for run in runs:
        if store and (recording := store.load(run)) is not None:
            if (stored := _signals(run, recording)) is None:
                damaged.append(store.describe(run))
                continue
            signals[run] = stored
            if store.saw_end(run, recording) or stored.is_complete:
                del shares[run]

    def progress(run: Run, share: float) -> None:
        shares[run] = share
        watch(sum(shares.values()) / len(shares))

    try:
        if shares:
            with closing(executor(list(shares), progress)) as ended:
                for run, recording in ended:
                    if (fresh := _signals(run, recording)) is None:
                        raise DesignError(f"{PROGRAM} gave no usable result; try the other mesh")
                    signals[run] = fresh
                    if store:
                        store.save(run, recording)
                    progress(run, 1.0)
    except NoSolverError as error:
        if damaged:
            raise InputError(
                f"is damaged or cut off, and cannot be run again here: {error}", file=damaged[0]
            ) from None
        # A result that was cut off late will do: it is flagged as not converged.
        if len(signals) < len(runs):
            raise
    return [
        Solution.of([signals[run] for run in task.runs], task.frequency, task.mesh)
        for task in tasks
    ]


def _signals(run: Run, recording: Recording) -> Signals | None:
    try:
        signals = Signals(recording, run.ports, run.port, run.timing)
    except ValueError:
        return None
    return signals if signals.is_usable else None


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
) -> Solution:
    """Any layout on our layers, over a solid ground plane.

    A port is (x, y, angle, width): the middle of a line's end in metres, and the angle in degrees
    that points away from the copper. The laminate's values hold at `at`, by default mid-sweep.
    `cache` is a folder for the models and results, and `cluster` a Dask scheduler's address.
    """
    sweep = np.atleast_1d(np.asarray(frequency, float))
    if sweep.ndim != 1 or not sweep.size or not (np.isfinite(sweep) & (sweep > 0)).all():
        raise InputError("must be a list of frequencies above zero, in Hz", key="frequency")
    if not len(ports) or any(len(port) != len(Port._fields) for port in ports):
        raise InputError("must be a list of (x, y, angle, width), at least one", key="ports")
    structure = Structure.of(read_gds(Path(gds)), [Port(*port) for port in ports], substrate)
    task = Task.of(structure, sweep, at or float(sweep.mean()), mesh)
    store = None if cache is None else Store(Path(cache))
    if store:
        store.write_models(task.runs)
    return solve([task], store, executor_for(cluster))[0]
