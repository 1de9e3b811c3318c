"""From problems to their solutions, by openEMS."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from stripflow.em.cluster import executor_for
from stripflow.em.executor import Executor, NoSolverError, Watch, as_they_end
from stripflow.em.openems.cost import refuse_costly, refuse_huge
from stripflow.em.openems.mesh import Mesh, mesh
from stripflow.em.openems.process import PROGRAM, run_side_by_side
from stripflow.em.openems.scene import Run, runs_of
from stripflow.em.openems.signals import SETTLED, Recording, Signals
from stripflow.em.openems.store import Store
from stripflow.em.openems.structure import Structure
from stripflow.em.problem import Problem
from stripflow.em.solution import Solution
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError, InputError

_RINGS = (
    "the EM run has not converged: its ports still rang at its end, as when a resonator is narrow "
    "or a run is cut off"
)


@dataclass(frozen=True, eq=False)
class Task:
    """Everything that one structure needs of the solver."""

    frequency: Real
    mesh: Mesh
    runs: tuple[Run, ...]

    @classmethod
    def of(cls, problem: Problem) -> "Task":
        structure, frequency = Structure.of(problem), problem.frequency
        top = float(frequency.max())
        refuse_huge(structure, top)
        grid = mesh(structure, top, problem.mesh)
        runs = tuple(runs_of(structure, grid, top, problem.at, problem.focus))
        refuse_costly(structure, grid, runs[0].timing, len(runs))
        return cls(frequency, grid, runs)


def solve(
    tasks: Sequence[Task],
    store: Store | None = None,
    executor: Executor[Run, Recording] = run_side_by_side,
    watch: Watch = lambda _: None,
) -> list[Solution]:
    """Runs whatever `store` does not hold whole. `watch` is told how far that has come, to 1."""
    runs = list(dict.fromkeys(run for task in tasks for run in task.runs))
    signals: dict[Run, Signals] = {}
    missing, damaged = list(runs), []
    for run in runs:
        if store and (recording := store.load(run)) is not None:
            if (stored := _signals(run, recording)) is None:
                damaged.append(store.describe(run))
                continue
            signals[run] = stored
            if store.saw_end(run, recording) or stored.is_complete:
                missing.remove(run)

    try:
        with closing(as_they_end(executor, missing, watch)) as ended:
            for run, recording in ended:
                if (fresh := _signals(run, recording)) is None:
                    raise DesignError(f"{PROGRAM} gave no usable result; try the other mesh")
                signals[run] = fresh
                if store:
                    store.save(run, recording)
    except NoSolverError as error:
        if damaged:
            raise InputError(
                f"is damaged or cut off, and cannot be run again here: {error}", file=damaged[0]
            ) from None
        # A result that was cut off late will do: it is flagged as not converged.
        if len(signals) < len(runs):
            raise
    return [_solution([signals[run] for run in task.runs], task) for task in tasks]


def _signals(run: Run, recording: Recording) -> Signals | None:
    try:
        signals = Signals(recording, run.ports, run.port, run.timing)
    except ValueError:
        return None
    return signals if signals.is_usable else None


def _solution(runs: Sequence[Signals], task: Task) -> Solution:
    """From one run for each port, in their order. The ports' own reflections cancel."""
    settled = [run.settling() for run in runs]
    waves = [
        run.waves(task.frequency, until) for run, (until, _) in zip(runs, settled, strict=True)
    ]
    incident, outgoing = np.moveaxis(np.array(waves), (1, 3), (0, 1))
    s = np.linalg.solve(incident, outgoing).transpose(0, 2, 1)
    doubts = (_RINGS,) if max(change for _, change in settled) > SETTLED else ()
    return Solution(
        task.frequency, s, int(np.prod(task.mesh.shape)), task.mesh.worst_offset, doubts
    )


class OpenEms:
    name, title = "openems", PROGRAM

    def __init__(self, cache: Path | None = None, cluster: str | None = None) -> None:
        self._store = Store(cache) if cache else None
        self._executor = executor_for(cluster, run_side_by_side, PROGRAM)

    def prepare(self, problems: Sequence[Problem]) -> Callable[[Watch], list[Solution]]:
        """Writes the input of the first, and of the others as its corners."""
        tasks = [Task.of(problem) for problem in problems]
        if self._store:
            self._store.write_models(tasks[0].runs, [each.runs for each in tasks[1:]])
        return partial(solve, tasks, self._store, self._executor)
