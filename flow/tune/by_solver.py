"""Tunes a board against a solver, in as few of its runs as may be."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.network.elements import Network
from stripflow.network.limits import Limit, Verdict, judge
from stripflow.network.match_figures import match_band
from stripflow.network.response import Respond
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError
from stripflow.place.corrections import Corrections
from stripflow.place.fold import Size, refolded
from stripflow.place.saved_layout import layout_of, saved_board
from stripflow.spec.board import BoardTable
from stripflow.spec.layout import LayoutTable
from stripflow.tune.envelope import NO_ENVELOPE, Envelope, Silence
from stripflow.tune.knobs import Knobs
from stripflow.tune.mapping import drawn_for, edges_near, extracted
from stripflow.tune.targets import Gain, Ideal, Target, least_margin, unit_of
from stripflow.tune.tuner import Tuner

# Of the 3 dB points, where no requirement is stated. The first runs aim closer than is needed,
# because the mesh has an error of its own.
_NEAR, _NEARER, _CAREFUL_RUNS = 0.01, 0.004, 3
# Stocked values leave them further off than that.
_NEAR_WITH_CHIPS = 0.02
# A corrected board keeps this share of the circuit model's margin, up to so many units of it.
_MARGIN_KEPT, _AMPLE = 0.7, 1.5
# The mapping holds only near the board that was solved. A match has no response to stay near.
_CAUTION, _CHIP_REACH = 10.0, 1.3

Solve = Callable[[Board], Respond]


@dataclass(frozen=True)
class Tuned:
    board: Board
    layout: LayoutTable
    """Gives the same board again, without the solver."""
    met: bool
    notes: tuple[str, ...]


class _Goal(NamedTuple):
    network: Network
    """What the board realizes."""
    target: Target
    limits: Sequence[Limit]
    edges: Real
    """The 3 dB points that are wanted."""
    envelope: Envelope = NO_ENVELOPE


@dataclass(frozen=True, eq=False)
class _Run:
    board: Board
    """With its solution, and its model mapped to that."""
    corrections: Corrections
    verdicts: tuple[Verdict, ...]
    edge_errors: Real

    @property
    def edge_error(self) -> float:
        return float(abs(self.edge_errors).max(initial=0.0))

    def __str__(self) -> str:
        if self.verdicts:
            worst = min(self.verdicts, key=lambda each: each.margin / unit_of(each.limit))
            return f"{'meets' if worst.met else 'misses'} {worst}"
        errors = " and ".join(f"{100 * error:+.2f} %" for error in self.edge_errors)
        return f"3 dB at {errors} from the ideal network" if errors else "no 3 dB point to aim at"


def keep_promise(
    first: Board,
    ideal: Network,
    limits: Sequence[Limit],
    max_size: Size | None,
    solver: Solve,
    most_runs: int,
    *,
    only_if_missed: bool = False,
) -> Board:
    """The board whose solution does what the circuit model said of `first`, or comes nearest."""
    network, stated = first.network, [limit for limit in limits if not limit.is_implied]
    target = _target(network, ideal, first, stated)
    silence = Silence(ideal, stated, [limit for limit in limits if limit.is_implied])
    edges = np.empty(0)
    if isinstance(target, Ideal):
        if not (stated or only_if_missed):
            edges = edges_near(target.frequency[target.edges], first.response)
        target = target.like(partial(first.response, reference=network.source))
    goal = _Goal(network, target, limits, edges, silence.as_good_as(first.response))
    promised = least_margin(first.verdicts(limits))
    margin = _MARGIN_KEPT * np.clip(promised, 0, _AMPLE) if stated else 0.0
    near = _NEAR_WITH_CHIPS if first.placements() else _NEARER

    def shortfall(run: _Run) -> tuple[float, float]:
        return max(margin - least_margin(run.verdicts), 0), max(run.edge_error - near, 0)

    runs = []
    for run in islice(
        _runs(first.design, goal, solver, max_size, partial(Board, network=network)), most_runs
    ):
        runs.append(run)
        if not any(shortfall(run)):
            break
    return replace(min(runs, key=shortfall).board, notes=first.notes)


def tune_by_solver(
    first: Board,
    ideal: Network,
    limits: Sequence[Limit],
    options: BoardTable,
    solver: Solve,
    most_runs: int,
) -> Tuned:
    """Until the solved board meets the requirements or, with none, `ideal`'s 3 dB points."""
    network = ideal if options.layout else first.network
    board_of = partial(
        saved_board, like=first.network, options=options, process=first.design.process
    )
    wanted = _target(ideal, ideal, first, limits)
    edges = wanted.frequency[wanted.edges] if isinstance(wanted, Ideal) else np.empty(0)
    goal = _Goal(network, _target(network, ideal, first, limits), limits, edges)

    def as_saved(design: Design) -> Board:
        return board_of(layout_of(design, Corrections()))

    def shortfall(run: _Run) -> float:
        return -least_margin(run.verdicts) if limits else run.edge_error - _NEAR

    runs: list[_Run] = []
    for run in islice(_runs(first.design, goal, solver, options.max_size, as_saved), most_runs):
        runs.append(run)
        is_rough = not limits and run.edge_error > _NEARER and len(runs) < _CAREFUL_RUNS
        if shortfall(run) <= 0 and not is_rough:
            break
    best = min(runs, key=shortfall)
    mapped = board_of(layout_of(best.board.design, best.corrections))
    shifts = {
        (ours.limit.kind, ours.limit.edges): replace(
            ours.limit, level=round(theirs.worst - ours.worst, 7)
        )
        for ours, theirs in zip(mapped.verdicts(limits), best.verdicts, strict=True)
    }
    layout = layout_of(mapped.design, best.corrections, tuple(shifts.values()))
    notes = [f"EM run {number}: {each}." for number, each in enumerate(runs, 1)]
    notes.append(f"The board is that of run {runs.index(best) + 1}.")
    return Tuned(board_of(layout), layout, shortfall(best) <= 0, tuple(notes))


def _target(network: Network, ideal: Network, board: Board, limits: Sequence[Limit]) -> Target:
    if match_band(network):
        return Gain.of(network, ideal)
    return Ideal.of(network, board.design.process.frequency, limits)


def _runs(
    design: Design,
    goal: _Goal,
    solver: Solve,
    max_size: Size | None,
    board_of: Callable[[Design], Board],
) -> Iterator[_Run]:
    """Each is tuned on the model as the one before has mapped it, until that changes nothing."""
    permittivity = 1.0
    while True:
        board = board_of(design)
        # A stub that has grown wider has more vias on a saved board, and tuning must know.
        sections = zip(board.design.sections, design.sections, strict=True)
        design = replace(design, sections=tuple(replace(a, element=b.element) for a, b in sections))
        truth = solver(board)
        corrections = extracted(board, goal.network, goal.limits, truth)
        board = replace(board, corrected=corrections.applied(board.design), solved=truth)
        errors = edges_near(goal.edges, truth) / goal.edges - 1
        yield _Run(board, corrections, judge(goal.limits, truth), errors)
        start = _stretched(design, (permittivity / corrections.permittivity) ** 0.5)
        try:
            better = refolded(_improved(start, corrections, board, goal), design, max_size)
        except DesignError:
            return
        if better == design:
            return
        design, permittivity = better, corrections.permittivity


def _stretched(design: Design, factor: float) -> Design:
    """With every length that is ours to choose times `factor`."""
    sections = (
        each.changed({"length": factor * each.sizes["length"]})
        if "length" in each.sizes and not each.element.size
        else each
        for each in design.sections
    )
    return replace(design, sections=tuple(sections))


def _improved(design: Design, corrections: Corrections, solved: Board, goal: _Goal) -> Design:
    """Tunes the mapped model plus what it still lacks, and draws what would act like that."""
    model, network = corrections.applied(design), goal.network
    knobs = Knobs(model, network, is_bent=bool(design.corners), reach=_CHIP_REACH)
    caution = 1.0 if match_band(network) else _CAUTION
    tuner = Tuner(knobs, network, goal.limits, goal.target, caution, solved.residual)
    tuning = tuner.follow(replace(tuner.start, envelope=goal.envelope))
    return drawn_for(tuner.meet(tuning).design, corrections, design)
