"""From structures to their solutions."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from stripflow.board.board import Port
from stripflow.draw.artwork import read_gds
from stripflow.em.mesh import Mesh, MeshName, mesh
from stripflow.em.process import run_side_by_side
from stripflow.em.scene import Run, runs_of
from stripflow.em.signals import Signals
from stripflow.em.solution import Solution
from stripflow.em.structure import Structure
from stripflow.pdk.arrays import Real
from stripflow.pdk.laminates import Substrate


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
        """The laminate's εr and loss are those at `at` Hz. Above `focus` a rougher result will do."""
        grid = mesh(structure, float(frequency.max()), fineness)
        return cls(
            frequency, grid, tuple(runs_of(structure, grid, float(frequency.max()), at, focus))
        )


def solve(tasks: Sequence[Task]) -> list[Solution]:
    runs = [run for task in tasks for run in task.runs]
    recordings = dict(run_side_by_side(runs, os.cpu_count() or 1, lambda *_: None))
    return [
        Solution.of(
            [Signals(recordings[run], run.ports, run.port, run.timing) for run in task.runs],
            task.frequency,
            task.mesh,
        )
        for task in tasks
    ]


def solve_gds(
    gds: str | Path,
    ports: Sequence[tuple[float, float, int, float]],
    substrate: Substrate,
    frequency: Real,
    *,
    mesh: MeshName = "quick",
    at: float | None = None,
) -> Solution:
    """Any layout on our layers, over a solid ground plane.

    A port is (x, y, angle, width): the middle of a line's end in metres, and the angle in degrees
    that points away from the copper. The laminate's values hold at `at`, by default mid-sweep.
    """
    sweep = np.atleast_1d(np.asarray(frequency, float))
    structure = Structure.of(read_gds(Path(gds)), [Port(*port) for port in ports], substrate)
    return solve([Task.of(structure, sweep, at or float(sweep.mean()), mesh)])[0]
