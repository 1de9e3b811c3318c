"""What a connector's body would cost a match whose spec does not allow for it."""

from dataclasses import replace

from stripflow.board.board import Board
from stripflow.network.device import is_for_noise
from stripflow.network.match_figures import Worst, match_band
from stripflow.network.terminations import Delayed
from stripflow.pdk.base.units import show
from stripflow.spec.job import JobTable
from stripflow.spec.match import MatchTable

_TYPICAL = 45e-12  # An edge-launch SMA: about 9 mm of PTFE from the board to its mating plane.
_NOTICED = 0.5  # In dB.


def body_notes(board: Board, job: JobTable) -> tuple[str, ...]:
    band, load = match_band(board.network), board.network.load_model
    is_unsaid = isinstance(job, MatchTable) and job.delay is None
    connector = board.connectors[1]
    if not (band and load and is_unsaid and connector and not connector.surface):
        return ()
    behind = replace(board.network, load_model=Delayed(load, _TYPICAL, job.impedance))
    own, late = (
        Worst.of(each.response, band).return_loss
        for each in (board, replace(board, network=behind))
    )
    cost = f"would take the worst return loss from {own:.1f} dB to {late:.1f} dB"
    if is_for_noise(load):
        cost = "would turn the source away from Γopt"
    elif own - late < _NOTICED:
        cost = f"would cost less than {_NOTICED:g} dB of return loss"
    return (
        f"The load is taken to lie at port 2 itself. A typical connector's body, of "
        f'{show(_TYPICAL, "s")}, {cost}. Give that of yours as delay in [match], or "0 ps" if '
        "your data allow for it.",
    )
