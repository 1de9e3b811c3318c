"""Tunes a board against a solver, in as few of its runs as may be."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.board.fold import refolded
from stripflow.board.mapping import Respond, drawn_for, edges_near, extracted
from stripflow.board.pinned import Acts, layout_table, scaled
from stripflow.board.targets import Gain, Ideal, unit_of
from stripflow.board.tune import Tuner
from stripflow.network.mask import Limit, Verdict, judge
from stripflow.pdk.arrays import Real
from stripflow.pdk.errors import DesignError
from stripflow.pdk.tables import plain
from stripflow.pipeline.design import board_table, design_board
from stripflow.spec.spec import Spec, revised
from stripflow.spec.writing import spec_text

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
    is_match = bool(network.load_model and network.passbands)
    wanted = ideal.frequency[ideal.edges[: 0 if is_match else None]]
    design, acts = first.design, ((1.0, 1.0),) * len(first.design.sections)
    trials: list[_Trial] = []
    while True:
        board = design_board(_pinned(spec, design, acts)).board
        truth = respond(board)
        acts = extracted(board, network, spec.limits, truth)
        _, mapped, predicted = design_board(_pinned(spec, design, acts))
        solved, verdicts = edges_near(wanted, truth), judge(spec.limits, truth)
        shifts = {
            (ours.limit.kind, ours.limit.edges): replace(
                ours.limit, level=round(theirs.worst - ours.worst, 7)
            )
            for ours, theirs in zip(predicted, verdicts, strict=True)
        }
        corrected = _pinned(spec, design, acts, tuple(shifts.values()))
        trials.append(trial := _Trial(corrected, verdicts, solved / wanted - 1))
        is_rough = not spec.limits and trial.edge_error > _NEARER and len(trials) < _CAREFUL_RUNS
        is_done = trial.shortfall <= 0 and not is_rough
        if is_done or len(trials) >= most_runs:
            break
        # What the mapped model still gets wrong is taken off its goals.
        limits = [
            replace(ours.limit, level=ours.limit.level + _harder(ours, theirs))
            for ours, theirs in zip(predicted, trial.verdicts, strict=True)
        ]
        shift = float(np.mean(edges_near(wanted, mapped.response) / solved)) if len(wanted) else 1.0
        aim = network if is_match else network.scaled(omega=shift)
        target = (
            Gain.of(aim, synthesis.network)
            if is_match
            else Ideal.of(aim, design.process.frequency, limits)
        )
        model = scaled(design, acts)
        tuner = Tuner(model, aim, limits, target, 1.0 if is_match else _CAUTION)
        try:
            better = drawn_for(tuner.meet(tuner.follow(model)), acts, design)
            better = refolded(better, design, board_table(spec).max_size)
        except DesignError:
            break
        if better == design:
            break
        design = better
    best = trial if is_done else min(trials, key=lambda each: each.shortfall)
    notes = tuple(f"EM run {number}: {each}." for number, each in enumerate(trials, 1))
    return Tuned(
        best.spec,
        best.shortfall <= 0,
        (*notes, f"The board is that of run {[each is best for each in trials].index(True) + 1}."),
    )


def _harder(predicted: Verdict, solved: Verdict) -> float:
    """The change of a limit's level that makes the model as strict as the solver."""
    return (predicted.worst - solved.worst) * (solved.margin < predicted.margin)


def _pinned(spec: Spec, design: Design, acts: Acts, shifts: tuple[Limit, ...] = ()) -> Spec:
    heading = next(key for key in spec.document if plain(key) == "board")
    board = {key: value for key, value in spec.document[heading].items() if plain(key) != "layout"}
    return revised(
        spec, {**spec.document, heading: board | {"layout": layout_table(design, acts, shifts)}}
    )
