"""From an ideal network to a tuned board."""

from collections.abc import Sequence
from dataclasses import replace

from stripflow.board.board import Board
from stripflow.board.design import Branch, Design
from stripflow.board.feeds import entrances, launch_notes
from stripflow.board.process import Process
from stripflow.board.sections import realize
from stripflow.network.elements import Network
from stripflow.network.limits import Limit
from stripflow.network.span import design_frequency
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import show_mm
from stripflow.place import fold
from stripflow.place.saved_layout import pinned_board
from stripflow.rewrite.forms import buildable_forms
from stripflow.spec.board import BoardTable
from stripflow.tune.centring import with_resonators_centred
from stripflow.tune.matching import Matcher, matched_through, with_parasitics_made_up
from stripflow.tune.targets import Gain, Ideal
from stripflow.tune.tuner import Tuner
from stripflow.tune.values import from_stock

_MOST_FOLDS = 4


def lay_out(
    network: Network,
    options: BoardTable,
    limits: Sequence[Limit] = (),
    ports: float | None = None,
    matcher: Matcher | None = None,
) -> Board:
    """Between `ports` ohms, or else between the network's own ends. A match needs its `matcher`.

    Raises DesignError if no form of the network can be made, or the board does not fit.
    """
    if network.source == 0:
        raise DesignError(
            "no port is an ideal voltage source, so a singly terminated network has no board; "
            'set terminations = "equal"'
        )
    process = Process(
        options.substrate, options.rules, design_frequency(network, limits), options.stock
    )
    if options.layout:
        between = replace(network, source=ports, load=ports) if ports else network
        return pinned_board(between, options.layout, options, process)
    ideal = network
    if matcher:
        ends = entrances(ideal, options.connector, options.feed, process)
        network = matched_through(ideal, ends, process.substrate, matcher)
    else:
        network = next(buildable_forms(ideal, process, ports, limits))
    sections = realize(network, process)
    ends = entrances(network, options.connector, options.feed, process)
    design = Design(process, ends, sections, (Branch(),) * len(sections))

    if not options.tune:
        design = _folded(from_stock(design), options)
    elif matcher:
        design = with_parasitics_made_up(design, network)
        design = _tuned(design, Tuner(design, network, limits, Gain.of(network, ideal)), options)
    else:
        design = with_resonators_centred(design, network)
        target = Ideal.of(network, process.frequency, limits)
        design = _tuned(design, Tuner(design, network, limits, target), options)
    return Board(design, network, _notes(network, design, options))


def _tuned(design: Design, tuner: Tuner, options: BoardTable) -> Design:
    laid = _folded(tuner.follow(design), options)
    # New sizes move the folds, and folds that move to other lines call for new sizes.
    for _ in range(_MOST_FOLDS):
        before = laid
        laid = _folded(tuner.meet(tuner.follow(laid) if _is_bent(laid) else laid), options, before)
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
