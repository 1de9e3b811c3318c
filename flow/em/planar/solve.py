"""From problems to their solutions, by the planar solver."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from stripflow.em.cluster import executor_for
from stripflow.em.executor import Progress, Watch, as_they_end
from stripflow.em.planar import store
from stripflow.em.planar.ports import RESISTOR, waves
from stripflow.em.planar.sweep import Reduced, reduced
from stripflow.em.planar.system import System, slab_for
from stripflow.em.planar.task import Task
from stripflow.em.problem import Problem
from stripflow.em.solution import MOST_GAIN, Field, Solution
from stripflow.pdk.base.units import show

# In unknowns. Below this, a second thread of LAPACK takes 60 % more processor time to save little.
_WORTH_THREADS = 3100
_UNSETTLED = "the field solution has not converged between its frequencies; use a narrower sweep"


class Planar:
    name, title = "planar", "the planar solver"

    def __init__(self, cache: Path | None = None, cluster: str | None = None) -> None:
        self._cache, self._executor = cache, executor_for(cluster, _one_by_one)

    def prepare(self, problems: Sequence[Problem]) -> Callable[[Watch], list[Solution]]:
        return partial(self._solve, [Task.of(problem) for problem in problems])

    def _solve(self, tasks: Sequence[Task], watch: Watch) -> list[Solution]:
        cache = self._cache
        found = {task: known for task in tasks if cache and (known := store.load(cache, task))}
        missing = [task for task in tasks if task not in found]
        with closing(as_they_end(self._executor, missing, watch)) as ended:
            for task, found[task] in ended:
                if cache:
                    store.save(cache, task, found[task])
        return [found[task] for task in tasks]


def _one_by_one(
    tasks: Sequence[Task], progress: Progress[Task]
) -> Generator[tuple[Task, Solution]]:
    for task in tasks:
        progress(task, 0.0)
        yield task, solve(task, partial(progress, task))


def solve(task: Task, watch: Watch = lambda _: None) -> Solution:
    with threadpool_limits(1 if task.mesh.unknowns < _WORTH_THREADS else None):
        return _solution(task, watch)


def _solution(task: Task, watch: Watch) -> Solution:
    frequency, mesh = task.frequency, task.mesh
    small = reduced(
        System(mesh, slab_for(task.substrate, task.span[1], mesh.reach)),
        RESISTOR,
        task.span,
        task.focus,
        watch,
        task.narrow,
    )
    s, _ = waves(task, small.admittance(frequency), frequency)
    # The sources radiate, and what one hears of another is left after de-embedding, as a gain of
    # up to about 0.01 where the slab is λ₀/30 thick.
    left, sizes, right = np.linalg.svd(s)
    s -= left * np.maximum(sizes - 1, 0)[:, None] @ right
    doubts = [_UNSETTLED] if small.change > 1 else []
    gain = np.where(frequency <= task.focus, sizes[:, 0] - 1, 0)
    if gain.max() > MOST_GAIN:
        doubts.append(
            f"the field solution was not passive, by {gain.max():.3f} in S at "
            f"{show(frequency[gain.argmax()], 'Hz')}, where the laminate is too thick for its ports"
        )
    field = _field(task, small) if len(task.shown) else None
    return Solution(frequency, s, len(mesh.areas), 0.0, tuple(doubts), field)


def _field(task: Task, small: Reduced) -> Field:
    mesh, shown = task.mesh, task.shown
    s, sources = waves(task, small.admittance(shown), shown)
    enclosed, _ = waves(task, small.admittance(shown, radiates=False), shown, radiates=False)
    cells, tiles = mesh.for_charge.shares[: task.cells].nonzero()
    along = np.stack([(each @ small.basis)[cells] for each in mesh.currents[:2]], axis=1)
    currents = along / mesh.areas[cells, None, None] @ (small.amounts(shown) @ sources)[:, None]
    return Field(mesh.for_charge.boxes[tiles] * task.substrate.height, currents, s, enclosed)
