"""From a network that microstrip can build to its folded and tuned board."""

from collections.abc import Sequence
from dataclasses import replace

from stripflow.board.board import Board
from stripflow.board.design import Branch, Design
from stripflow.board.feeds import entrances, launch_notes
from stripflow.board.process import Process
from stripflow.board.realize import realize
from stripflow.network.elements import Network
from stripflow.network.limits import Limit
from stripflow.network.match_figures import match_band
from stripflow.pdk.base.units import show_mm
from stripflow.place import fold
from stripflow.spec.board import BoardTable
from stripflow.tune.centring import with_resonators_centred
from stripflow.tune.parasitics import with_parasitics_made_up
from stripflow.tune.targets import Gain, Ideal
from stripflow.tune.tuner import Tuner
from stripflow.tune.values import from_stock

# Folds and sizes mostly settle in two rounds; where they swing, any of the later ones will do.
_MOST_FOLDS = 4


def lay_out(
    network: Network,
    ideal: Network,
    process: Process,
    options: BoardTable,
    limits: Sequence[Limit],
) -> Board:
    """`network` is a buildable form of `ideal`. Raises DesignError if the board does not fit."""
    sections = realize(network, process)
    feeds = entrances(network, options.connector, options.feed, process)
    design = Design(process, feeds, sections, (Branch(),) * len(sections))
    if not options.tune:
        design = _folded(from_stock(design), options)
    elif match_band(network):
        design = with_parasitics_made_up(design, network)
        design = _tuned(Tuner(design, network, limits, Gain.of(network, ideal)), options)
    else:
        design = with_resonators_centred(design, network)
        target = Ideal.of(network, process.frequency, limits)
        design = _tuned(Tuner(design, network, limits, target), options)
    return Board(design, network, _notes(network, design, options))


def _tuned(tuner: Tuner, options: BoardTable) -> Design:
    tuning = tuner.follow(tuner.start)
    laid = _folded(tuning.design, options)
    # New sizes move the folds, and folds that move to other lines call for new sizes.
    for _ in range(_MOST_FOLDS):
        before, tuning = laid, replace(tuning, design=laid)
        tuning = tuner.meet(tuner.follow(tuning) if _is_bent(laid) else tuning)
        laid = _folded(tuning.design, options, before)
        if fold.is_alike(laid, before):
            break
    return laid


def _folded(design: Design, options: BoardTable, like: Design | None = None) -> Design:
    style = fold.straight if options.style == "straight" else fold.meander
    return style(design, options.max_size, like)


def _is_bent(design: Design) -> bool:
    return bool(design.corners) or any(branch.legs for branch in design.branches)


def _notes(network: Network, design: Design, options: BoardTable) -> tuple[str, ...]:
    launch = launch_notes(options.connector, design.entrances[0])
    return network.notes + launch + _fold_notes(design, options)


def _fold_notes(design: Design, options: BoardTable) -> tuple[str, ...]:
    if design.corners:
        return (
            f"Folded into {len(design.corners) // 2 + 1} rows, at least "
            f"{show_mm(design.process.run_spacing)} apart, where lines couple by about 1 %.",
        )
    if options.style == "meander" and not _is_bent(design):
        return ("The board is left straight: no fold makes it smaller.",)
    return ()
