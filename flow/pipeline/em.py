"""A build that the EM solver has the last word on."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from stripflow.assess.monte_carlo import tolerances_of
from stripflow.board.board import Board
from stripflow.draw.artwork import Artwork
from stripflow.draw.drawing import Drawing
from stripflow.em.board import response_of, task_for
from stripflow.em.cluster import executor_for
from stripflow.em.corners import Corner, corners_of
from stripflow.em.mesh import MeshName
from stripflow.em.process import Executor
from stripflow.em.simulation import EmCase, Simulation
from stripflow.em.solution import Solution
from stripflow.em.solve import Task, solve
from stripflow.em.store import Store
from stripflow.export.folder import explained
from stripflow.network.figures import shown_sweep
from stripflow.network.half_power import half_power_points
from stripflow.network.limits import judge
from stripflow.network.response import Respond
from stripflow.network.span import default_sweep, design_frequency
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import InputError
from stripflow.pipeline.build import advised_board, examine, rebuilding, write_folder
from stripflow.pipeline.design import Designed
from stripflow.results import Build, Synthesis
from stripflow.spec.spec import Spec, SpecSource, naming_file
from stripflow.spec.writing import with_layout
from stripflow.tune.by_solver import tune_by_solver

Watcher = Callable[[str, float], None]
"""Is told what is being solved, and how far that has come, from 0 to 1."""

_POINTS = 2000  # A round figure, twice a usual sweep's; points cost no solver time.
# Of the highest band edge: whatever the [sweep], its skirt is solved too.
_SKIRT = 1.5


def simulate(
    spec: SpecSource,
    out: str | Path = "gds_out",
    *,
    mesh: MeshName = "quick",
    run: bool = True,
    tune: bool = False,
    most_runs: int = 6,
    corners: bool = False,
    cluster: str | None = None,
    watch: Watcher = lambda *_: None,
) -> Build:
    """As `build`, with the solver's result as `em`; without `run`, only its input is added.

    Until the last run has ended, nothing but the em folder is written or locked.
    """
    with rebuilding(spec, out) as (spec, folder):
        if tune and not run:
            raise InputError("needs the solver's answers; leave out --no-run", key="--tune")
        if most_runs < 1:
            raise InputError("must be at least 1", key="--runs")
        executor = executor_for(cluster)
        designed, tuned = advised_board(spec), None
        synthesis, first = designed.synthesis, designed.board
        solver = _Solver(spec, _grid(synthesis), mesh, Store(folder / "em"), executor, watch)
        if tune:
            with naming_file(spec):
                tuned = tune_by_solver(
                    first,
                    synthesis.network,
                    spec.limits,
                    spec.board_table,
                    solver.respond,
                    most_runs,
                )
            designed = Designed.of(synthesis, tuned.board)
        result = examine(spec, designed, folder)
        cases = [Corner(), *(_corners(spec, result.board) if corners else [])]
        tasks = solver.write_tasks(result.board, result.artwork, cases)
        if run:
            solutions = solver.solve(tasks, "EM, with corners" if corners else "EM")
            em = _simulation(result, mesh, dict(zip(cases, solutions, strict=True)))
            if tuned:
                text = with_layout(spec, tuned.layout, folder)
                em = replace(em, tuning=tuned.notes, reached_goal=tuned.met, tuned_spec=text)
            result = replace(result, em=em, warnings=(*result.warnings, *_warnings(result, em)))
        write_folder(result)
    return result


@dataclass(eq=False)
class _Solver:
    """Solves boards alike, so that one which comes again is in the cache."""

    spec: Spec
    grid: Real
    mesh: MeshName
    store: Store
    executor: Executor
    watch: Watcher
    trials: int = 0

    def respond(self, board: Board) -> Respond:
        self.trials += 1
        tasks = self.write_tasks(board, Drawing.of(board, self.spec.name).artwork, [Corner()])
        (solution,) = self.solve(tasks, f"EM, tuning run {self.trials}")
        return partial(response_of, board, solution)

    def write_tasks(self, board: Board, artwork: Artwork, cases: Sequence[Corner]) -> list[Task]:
        task = partial(task_for, board, artwork, self.grid, self.spec.limits, self.mesh)
        with naming_file(self.spec):
            tasks = [task(1 + er, 1 + height, etch) for er, height, etch in cases]
        with explained(self.store.folder):
            self.store.write_models(tasks[0].runs, [each.runs for each in tasks[1:]])
        return tasks

    def solve(self, tasks: Sequence[Task], title: str) -> list[Solution]:
        with explained(self.store.folder):
            return solve(tasks, self.store, self.executor, partial(self.watch, title))


def _grid(synthesis: Synthesis) -> Real:
    """Close enough to interpolate on, over the sweep, the requirements and the band edges."""
    network, limits = synthesis.network, synthesis.limits
    edges = [edge for band in network.passbands for edge in band if edge < math.inf]
    top = max(
        synthesis.response.frequency[-1],
        _SKIRT * max([design_frequency(network, limits), *edges]),
        *(limit.edges[1] for limit in limits + synthesis.implied),
    )
    usual = default_sweep(network, limits)
    return np.union1d(usual[usual < top], np.linspace(0, top, _POINTS + 1)[1:])


def _corners(spec: Spec, board: Board) -> list[Corner]:
    tolerances = tolerances_of(board, spec.board_table.laminate)
    return corners_of(*(tolerances[name] for name in Corner._fields))


def _simulation(result: Build, mesh: MeshName, solutions: dict[Corner, Solution]) -> Simulation:
    nominal, network = solutions[Corner()], result.network
    # From where the key figures start, because a low-pass has its best gain there.
    lowest = default_sweep(network, result.synthesis.limits)[0]
    sweep = shown_sweep(network, nominal.frequency[nominal.frequency >= lowest])

    half_power = partial(half_power_points, passbands=network.passbands, sweep=sweep)

    def case(corner: Corner, solution: Solution) -> EmCase:
        respond = partial(response_of, result.board, solution, reference=result.response.reference)
        verdicts = judge(result.synthesis.limits, respond)
        implied = judge(result.synthesis.implied, respond)
        return EmCase(corner, respond, verdicts, implied, half_power(respond), solution.faults)

    drawn, *corners = (case(*each) for each in solutions.items())
    return Simulation(
        drawn=drawn,
        corners=tuple(corners),
        response=drawn.respond(result.response.frequency),
        predicted_half_power=half_power(result.board.response),
        mesh=mesh,
        cells=nominal.cells,
        worst_offset=nominal.worst_offset,
    )


def _warnings(result: Build, em: Simulation) -> list[str]:
    warnings = list(em.drawn.faults)
    for predicted, solved in zip(result.verdicts, em.drawn.verdicts, strict=True):
        if solved.met and not predicted.met and not em.drawn.faults:
            warnings.append(f"the EM response meets what the circuit model misses: {predicted}")
    for case in em.corners:
        missed = (
            f"the EM response misses {each}"
            for each in case.verdicts + case.implied
            if not each.met
        )
        warnings += [f"at {case.corner}, {text}" for text in (*case.faults, *missed)]
    return warnings
