"""Tunes a board against a solver, in as few of its runs as may be."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.network.elements import Network
from stripflow.network.limits import Limit, Verdict, judge
from stripflow.network.match_figures import match_band
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.tables import plain
from stripflow.pipeline.design import board_table, design_board
from stripflow.place.fold import refolded
from stripflow.place.saved_layout import Acts, layout_table, scaled
from stripflow.spec.spec import Spec, revised
from stripflow.spec.writing import spec_text
from stripflow.tune.mapping import Respond, drawn_for, edges_near, extracted
from stripflow.tune.targets import Gain, Ideal, unit_of
from stripflow.tune.tuner import Tuner

# Of the 3 dB points, where no requirement is stated. The first runs aim closer than is needed,
# because the mesh has an error of its own.
_NEAR, _NEARER, _CAREFUL_RUNS = 0.01, 0.004, 3
# The mapping holds only near the board that was solved. A match has no response to stay near.
_CAUTION = 10.0


@dataclass(frozen=True)
class Tuned:
    spec: Spec
    """Holds the tuned sizes, so that it builds the same board without the solver."""
    met: bool
    notes: tuple[str, ...]

    def text(self, folder: Path) -> str:
        head = "# [board.layout] holds the sizes that `stripflow em --tune` found.\n\n"
        return head + spec_text(self.spec.document, self.spec.folder, folder)


@dataclass(frozen=True)
class _Trial:
    spec: Spec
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
            return max(-each.margin / unit_of(each.limit) for each in self.verdicts)
        return self.edge_error - _NEAR

    def __str__(self) -> str:
        if self.verdicts:
            worst = min(self.verdicts, key=lambda each: each.margin / unit_of(each.limit))
            return f"{'meets' if worst.met else 'misses'} {worst}"
        errors = " and ".join(f"{100 * error:+.2f} %" for error in self.edge_errors)
        return f"3 dB at {errors} from the ideal network" if errors else "no 3 dB point to aim at"


def tune_with_em(spec: Spec, respond: Callable[[Board], Respond], most_runs: int = 6) -> Tuned:
    """Until the solved board meets the requirements or, with none, the ideal 3 dB points."""
    synthesis, first, _ = design_board(spec)
    network = first.network if not board_table(spec).layout else synthesis.network
    ideal = Ideal.of(synthesis.network, first.design.process.frequency, spec.limits)
    wanted = ideal.frequency[ideal.edges[: 0 if match_band(network) else None]]
    design, acts = first.design, ((1.0, 1.0),) * len(first.design.sections)
    trials: list[_Trial] = []
    while True:
        board = design_board(_pinned(spec, design, acts)).board
        truth = respond(board)
        acts = extracted(board, network, spec.limits, truth)
        trials.append(trial := _judged(spec, design, acts, truth, wanted))
        is_rough = not spec.limits and trial.edge_error > _NEARER and len(trials) < _CAREFUL_RUNS
        is_done = trial.shortfall <= 0 and not is_rough
        if is_done or len(trials) >= most_runs:
            break
        try:
            better = _improved(design, acts, trial, network, synthesis.network)
            better = refolded(better, design, board_table(spec).max_size)
        except DesignError:
            break
        if better == design:
            break
        design = better
    best = len(trials) - 1 if is_done else int(np.argmin([each.shortfall for each in trials]))
    notes = [f"EM run {number}: {each}." for number, each in enumerate(trials, 1)]
    notes.append(f"The board is that of run {best + 1}.")
    return Tuned(trials[best].spec, trials[best].shortfall <= 0, tuple(notes))


def _judged(spec: Spec, design: Design, acts: Acts, truth: Respond, wanted: Real) -> _Trial:
    _, mapped, predicted = design_board(_pinned(spec, design, acts))
    verdicts, solved = judge(spec.limits, truth), edges_near(wanted, truth)
    pairs = list(zip(predicted, verdicts, strict=True))
    shifts = {
        (ours.limit.kind, ours.limit.edges): replace(
            ours.limit, level=round(theirs.worst - ours.worst, 7)
        )
        for ours, theirs in pairs
    }
    return _Trial(
        _pinned(spec, design, acts, tuple(shifts.values())),
        verdicts,
        solved / wanted - 1,
        tuple(replace(a.limit, level=a.limit.level + _harder(a, b)) for a, b in pairs),
        float(np.mean(edges_near(wanted, mapped.response) / solved)) if len(wanted) else 1.0,
    )


def _improved(
    design: Design, acts: Acts, trial: _Trial, network: Network, ideal: Network
) -> Design:
    """Tunes the mapped model toward `network`, and draws what would act like the result."""
    model, limits = scaled(design, acts), trial.model_limits
    if match_band(network):
        tuner = Tuner(model, network, limits, Gain.of(network, ideal))
    else:
        aim = network.scaled(omega=trial.model_stretch)
        tuner = Tuner(model, aim, limits, Ideal.of(aim, design.process.frequency, limits), _CAUTION)
    return drawn_for(tuner.meet(tuner.follow(model)), acts, design)


def _harder(predicted: Verdict, solved: Verdict) -> float:
    """The change of a limit's level that makes the model as strict as the solver."""
    return (predicted.worst - solved.worst) * (solved.margin < predicted.margin)


def _pinned(spec: Spec, design: Design, acts: Acts, shifts: tuple[Limit, ...] = ()) -> Spec:
    heading = next(key for key in spec.document if plain(key) == "board")
    board = {key: value for key, value in spec.document[heading].items() if plain(key) != "layout"}
    return revised(
        spec, {**spec.document, heading: board | {"layout": layout_table(design, acts, shifts)}}
    )
