"""From a spec to its tuned board, with nothing drawn or written. This is the flow's one loop."""

from dataclasses import replace
from typing import NamedTuple

from stripflow.board.board import Board
from stripflow.network.limits import Verdict
from stripflow.pdk.base.errors import DesignError
from stripflow.pipeline.candidates import candidates, process_for
from stripflow.pipeline.lay_out import lay_out
from stripflow.pipeline.synthesize import synthesize
from stripflow.place.saved_layout import saved_board
from stripflow.results import Synthesis
from stripflow.spec.spec import Spec, naming_file
from stripflow.tune.targets import least_margin

# In the limits' units: by less than this, a board that misses is no better than a simpler one.
_CLEARLY_NEARER = 0.1


class Designed(NamedTuple):
    synthesis: Synthesis
    board: Board
    verdicts: tuple[Verdict, ...]

    @property
    def passed(self) -> bool:
        return all(verdict.met for verdict in self.verdicts)


def design_board(spec: Spec, synthesis: Synthesis | None = None) -> Designed:
    """The first candidate that passes, or else the nearest. Raises DesignError if none is made."""
    options = spec.board_table
    synthesis = synthesis or synthesize(spec)
    with naming_file(spec):
        if synthesis.network.source == 0:
            raise DesignError(
                "no port is an ideal voltage source, so a singly terminated network has no board; "
                'set terminations = "equal"'
            )
        if options.layout is None:
            return _best_candidate(spec, synthesis)
        like, ports = synthesis.network, spec.job.ports
        like = replace(like, source=ports, load=ports) if ports else like
        board = saved_board(options.layout, like, options, process_for(spec, synthesis.network))
        return Designed(synthesis, board, board.verdicts(spec.limits))


def _best_candidate(spec: Spec, first: Synthesis) -> Designed:
    options, missing, refusals = spec.board_table, [], []
    for synthesis, network, process in candidates(spec, first):
        try:
            board = lay_out(network, synthesis.network, process, options, spec.limits)
        except DesignError as refusal:
            refusals.append(refusal)
            continue
        designed = Designed(synthesis, board, board.verdicts(spec.limits))
        # With tuning off, the user has asked for the line calculator's sizes, whatever they give.
        if designed.passed or not options.tune:
            return designed
        missing.append(designed)
    if not missing:
        raise refusals[0]
    best = max(least_margin(each.verdicts) for each in missing)
    return next(each for each in missing if least_margin(each.verdicts) > best - _CLEARLY_NEARER)
