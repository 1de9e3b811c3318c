"""From a spec to its tuned board, with nothing drawn or written. This is the flow's one loop."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from stripflow.assess.monte_carlo import tolerances_of
from stripflow.assess.yields import passing_share
from stripflow.board.board import Board
from stripflow.network.limits import Verdict
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.progress import tick
from stripflow.pipeline.candidates import candidates, process_for
from stripflow.pipeline.lay_out import lay_out
from stripflow.pipeline.synthesize import synthesize
from stripflow.place.saved_layout import saved_board
from stripflow.results import Synthesis
from stripflow.spec.board import BoardTable
from stripflow.spec.spec import Spec, naming_file
from stripflow.tune.targets import least_margin

# In the limits' units: by less than this, a board that misses is no better than a simpler one.
_CLEARLY_NEARER = 0.1


class Designed(NamedTuple):
    synthesis: Synthesis
    board: Board
    verdicts: tuple[Verdict, ...]
    implied: tuple[Verdict, ...]
    """On the limits that the job sets by what it is."""

    @classmethod
    def of(cls, synthesis: Synthesis, board: Board) -> "Designed":
        return cls(
            synthesis, board, board.verdicts(synthesis.limits), board.verdicts(synthesis.implied)
        )

    @property
    def passed(self) -> bool:
        return all(verdict.met for verdict in self.verdicts + self.implied)

    @property
    def margin(self) -> float:
        return least_margin(self.verdicts + self.implied)


def design_board(
    spec: Spec, synthesis: Synthesis | None = None, most_boards: int | None = None
) -> Designed:
    """The first candidate that passes, or else the nearest. Raises DesignError if none is made."""
    options = spec.board_table
    synthesis = synthesis or synthesize(spec)
    tick("sizes")
    with naming_file(spec):
        if synthesis.network.source == 0:
            raise DesignError(
                "no port is an ideal voltage source, so a singly terminated network has no board"
            )
        if options.layout is None:
            return _best_of(islice(_boards(spec, synthesis), most_boards), spec.board_table)
        like, ports = synthesis.network, spec.job.ports
        like = replace(like, source=ports, load=ports) if ports else like
        board = saved_board(options.layout, like, options, process_for(spec, synthesis.network))
        return Designed.of(synthesis, board)


def _boards(spec: Spec, synthesis: Synthesis) -> Iterator[Designed]:
    """Of each candidate that can be laid out."""
    refusals, has_any = [], False
    for forms in candidates(spec, synthesis):
        try:
            for candidate in forms:
                try:
                    board = lay_out(candidate, spec)
                except DesignError as refusal:
                    refusals.append(refusal)
                else:
                    has_any = True
                    yield Designed.of(candidate.synthesis, board)
        except DesignError as refusal:
            refusals.append(refusal)
        # What keeps the smallest network off the board would stop a larger one too.
        if not has_any:
            raise refusals[0]


def _best_of(boards: Iterable[Designed], options: BoardTable) -> Designed:
    missing, yields = [], []
    for designed in boards:
        # With tuning off, the user has asked for the line calculator's sizes, whatever they give.
        if not options.tune or (designed.passed and not options.min_yield):
            return designed
        if not designed.passed:
            missing.append(designed)
            continue
        tolerances = tolerances_of(designed.board, options.laminate)
        share = passing_share(designed.board, tolerances, designed.verdicts + designed.implied)
        yields.append((share, designed))
        if share >= (options.min_yield or 0.0):
            break
    if yields:
        return max(yields, key=lambda each: each[0])[1]
    best = max(each.margin for each in missing)
    return next(each for each in missing if each.margin > best - _CLEARLY_NEARER)
