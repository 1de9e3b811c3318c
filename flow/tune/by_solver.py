"""Tunes a board against a solver, in as few of its runs as may be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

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
from stripflow.place.fold import refolded
from stripflow.place.saved_layout import layout_of, saved_board
from stripflow.spec.board import BoardTable
from stripflow.spec.layout import LayoutTable
from stripflow.tune.knobs import Knobs
from stripflow.tune.mapping import drawn_for, edges_near, extracted
from stripflow.tune.targets import Gain, Ideal, least_margin, unit_of
from stripflow.tune.tuner import Tuner

# Of the 3 dB points, where no requirement is stated. The first runs aim closer than is needed,
# because the mesh has an error of its own.
_NEAR, _NEARER, _CAREFUL_RUNS = 0.01, 0.004, 3
# The mapping holds only near the board that was solved. A match has no response to stay near.
_CAUTION = 10.0


@dataclass(frozen=True)
class Tuned:
    board: Board
    layout: LayoutTable
    """Gives the same board again, without the solver."""
    met: bool
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Trial:
    layout: LayoutTable
    verdicts: tuple[Verdict, ...]
    edge_errors: Real
    model_limits: tuple[Limit, ...]
    model_stretch: float
    """These two allow for what the mapped model still gets wrong, in level and in frequency."""

    @property
    def edge_error(self) -> float:
        return float(abs(self.edge_errors).max(initial=0.0))

    @property
    def shortfall(self) -> float:
        """At most zero where the goal is reached."""
        if self.verdicts:
            return -least_margin(self.verdicts)
        return self.edge_error - _NEAR

    def __str__(self) -> str:
        if self.verdicts:
            worst = min(self.verdicts, key=lambda each: each.margin / unit_of(each.limit))
            return f"{'meets' if worst.met else 'misses'} {worst}"
        errors = " and ".join(f"{100 * error:+.2f} %" for error in self.edge_errors)
        return f"3 dB at {errors} from the ideal network" if errors else "no 3 dB point to aim at"


def tune_by_solver(
    first: Board,
    ideal: Network,
    limits: Sequence[Limit],
    options: BoardTable,
    solver: Callable[[Board], Respond],
    most_runs: int,
) -> Tuned:
    """Until the solved board meets the requirements or, with none, `ideal`'s 3 dB points."""
    design, network = first.design, ideal if options.layout else first.network
    board_of = partial(saved_board, like=first.network, options=options, process=design.process)
    target = Ideal.of(ideal, design.process.frequency, limits)
    wanted = np.empty(0) if match_band(network) else target.frequency[target.edges]
    corrections = Corrections()
    trials: list[_Trial] = []
    while True:
        board = board_of(layout_of(design, corrections))
        # A stub that has grown wider has more vias on the saved board, and tuning must know.
        sections = zip(board.design.sections, design.sections, strict=True)
        design = replace(design, sections=tuple(replace(a, element=b.element) for a, b in sections))
        truth = solver(board)
        before, corrections = corrections, extracted(board, network, limits, truth)
        mapped = board_of(layout_of(design, corrections))
        trials.append(trial := _judged(mapped, corrections, limits, truth, wanted))
        is_rough = not limits and trial.edge_error > _NEARER and len(trials) < _CAREFUL_RUNS
        is_done = trial.shortfall <= 0 and not is_rough
        if is_done or len(trials) >= most_runs:
            break
        try:
            start = _stretched(design, (before.permittivity / corrections.permittivity) ** 0.5)
            better = _improved(start, corrections, trial, network, ideal)
            better = refolded(better, design, options.max_size)
        except DesignError:
            break
        if better == design:
            break
        design = better
    best = trial if is_done else min(trials, key=lambda each: each.shortfall)
    notes = [f"EM run {number}: {each}." for number, each in enumerate(trials, 1)]
    notes.append(f"The board is that of run {trials.index(best) + 1}.")
    return Tuned(board_of(best.layout), best.layout, best.shortfall <= 0, tuple(notes))


def _judged(
    mapped: Board, corrections: Corrections, limits: Sequence[Limit], truth: Respond, wanted: Real
) -> _Trial:
    verdicts, solved = judge(limits, truth), edges_near(wanted, truth)
    pairs = list(zip(mapped.verdicts(limits), verdicts, strict=True))
    shifts = {
        (ours.limit.kind, ours.limit.edges): replace(
            ours.limit, level=round(theirs.worst - ours.worst, 7)
        )
        for ours, theirs in pairs
    }
    return _Trial(
        layout_of(mapped.design, corrections, tuple(shifts.values())),
        verdicts,
        solved / wanted - 1,
        tuple(_as_strict(*pair) for pair in pairs),
        float(np.mean(edges_near(wanted, mapped.response) / solved)) if len(wanted) else 1.0,
    )


def _stretched(design: Design, factor: float) -> Design:
    """With every length that is ours to choose times `factor`."""
    sections = (
        each.changed({"length": factor * each.sizes["length"]})
        if "length" in each.sizes and not each.element.size
        else each
        for each in design.sections
    )
    return replace(design, sections=tuple(sections))


def _improved(
    design: Design, corrections: Corrections, trial: _Trial, network: Network, ideal: Network
) -> Design:
    """Tunes the mapped model toward `network`, and draws what would act like the result."""
    model, limits = corrections.applied(design), trial.model_limits
    knobs = Knobs(model, network, is_bent=bool(design.corners))
    if match_band(network):
        tuner = Tuner(knobs, network, limits, Gain.of(network, ideal))
    else:
        aim = network.scaled(omega=trial.model_stretch)
        tuner = Tuner(knobs, aim, limits, Ideal.of(aim, design.process.frequency, limits), _CAUTION)
    return drawn_for(tuner.meet(tuner.follow(tuner.start)).design, corrections, design)


def _as_strict(predicted: Verdict, solved: Verdict) -> Limit:
    """The limit that makes the model as strict as the solver, but never more lenient."""
    limit = predicted.limit
    if solved.margin >= predicted.margin:
        return limit
    return replace(limit, level=limit.level + predicted.worst - solved.worst)
