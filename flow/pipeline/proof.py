"""Corrects and judges a designed board by its field solution."""

from dataclasses import replace

from stripflow.board.board import Board
from stripflow.board.process import LOOSE_RUNS
from stripflow.draw.drawing import Drawing
from stripflow.em.board import grid_for, problem_for
from stripflow.em.planar.task import TooLargeError
from stripflow.em.solved import SolvedBoard
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.progress import tick
from stripflow.pipeline.designed import Designed
from stripflow.spec.network import NetworkTable
from stripflow.spec.spec import Spec
from stripflow.tune.by_solver import keep_promise

_MOST_RUNS = 4  # The second mostly does it.
# In the limits' units: what misses by more on the circuit model is only judged, not corrected.
_HOPELESS = 0.3


def proved(designed: Designed, spec: Spec) -> Designed:
    """Under model = "auto", a board that is too large for that keeps its circuit model."""
    synthesis, first, options = designed.synthesis, designed.board, spec.board_table
    limits = synthesis.limits + synthesis.implied
    grid = grid_for(synthesis.network, limits, synthesis.response.frequency)

    def solver(board: Board) -> SolvedBoard:
        tick("field")
        artwork = Drawing.of(board, spec.name).artwork
        return SolvedBoard(board, problem_for(board, artwork, grid, synthesis.limits), limits)

    may_change = options.tune and not options.layout and designed.margin > -_HOPELESS
    try:
        board = keep_promise(
            replace(first, shifts=()),
            synthesis.network,
            limits,
            options.max_size,
            solver,
            _MOST_RUNS if may_change else 1,
            only_if_missed=isinstance(spec.job, NetworkTable) and not spec.limits,
        )
    except TooLargeError as error:
        if options.model == "planar":
            raise
        if first.design.process.runs_apart < LOOSE_RUNS and not options.layout:
            raise DesignError(f"a tight fold needs a field solution, but {error}") from None
        warning = f"the circuit model alone judges this board, since {error.need}"
        network = replace(first.network, warnings=(*first.network.warnings, warning))
        return designed._replace(board=replace(first, network=network))
    return Designed.of(synthesis, board)
