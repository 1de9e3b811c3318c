"""What to know before ordering: whether the fab makes this board, and its connectors fit it."""

from collections.abc import Iterator, Sequence

from stripflow.board.board import Board
from stripflow.pdk.base.units import MM, UM, show, show_mm
from stripflow.pdk.library.connectors import Connector, sma_for
from stripflow.pdk.library.laminates import Laminate
from stripflow.spec.board import BoardTable

_SAME_SIZE = 0.03  # As a share: 0.5 mm, 0.51 mm and 20 mil are one laminate.
# A band is narrow where εr's tolerance moves it by this share of its width, and εr is loose from
# this tolerance.
_MOVED, _LOOSE = 0.1, 0.03
_ASK = "ask the fab before you order"


def fab_warnings(board: Board, options: BoardTable) -> list[str]:
    warnings = [*_size(board, options), *_offer(board), *_stack_up(board, options.laminate)]
    thickness = board.substrate.thickness
    for connector in board.connector_ports:
        if thickness < (connector.thickness or 0) and not connector.fits(thickness):
            warnings.append(_misfit(board, connector, "needs a shim under the board"))
    if board.substrate.mask and not board.has_like_ports:
        warnings += [
            f'the feed of port {port} is under the mask; to solder to it, set mask = "open"'
            for port, connector in enumerate(board.connectors, 1)
            if not connector
        ]
    return warnings


def connector_risks(board: Board) -> Iterator[str]:
    thickness, top = board.substrate.thickness, board.design.process.top
    for connector in board.connector_ports:
        if thickness > (connector.thickness or 0) and not connector.fits(thickness):
            yield f"T{_misfit(board, connector, 'will not go on')[1:]}."
        if connector.max_frequency and top > connector.max_frequency:
            yield (
                f"The {connector.name} is rated up to {show(connector.max_frequency, 'Hz')}, and "
                f'the board is used up to {show(top, "Hz")}; take connector = "sma".'
            )


def fab_notes(board: Board, laminate: Laminate) -> tuple[str, ...]:
    return (*_first_board(board, laminate), *_nickel(board))


def _size(board: Board, options: BoardTable) -> Iterator[str]:
    """Against the fab's list, or else the maker's."""
    substrate, laminate = board.substrate, options.laminate
    height, offer = float(substrate.height), board.rules.offer(substrate.name)
    if laminate.core:
        return
    if not options.thickness and _is_among(height, laminate.thicknesses, 1e-3):
        yield (
            f"the lines are sized for {show_mm(height)} of dielectric, but that is a finished size "
            f'of {laminate.name}; write thickness = "{show_mm(height)}" and no height'
            + (", and remove [board.layout]" if options.layout else "")
        )
        return
    key, size = ("thickness", substrate.thickness) if laminate.thicknesses else ("height", height)
    offered = offer and (offer.thicknesses if laminate.thicknesses else offer.heights)
    sizes = offered or laminate.thicknesses or laminate.heights
    if sizes and not _is_among(size, sizes, _SAME_SIZE):
        seller = board.rules.name if offered else "its maker"
        yield (
            f"{substrate.name} with a {key} of {show_mm(size)} is not known to be offered by "
            f"{seller}; {_ASK}, or set {key} to {', '.join(f'{each / MM:g}' for each in sizes)} mm"
        )


def _offer(board: Board) -> Iterator[str]:
    substrate, rules = board.substrate, board.rules
    unknown = f"{rules.name} is not known to offer {substrate.name}"
    if (offer := rules.offer(substrate.name)) is None:
        if known := ", ".join(name for each in rules.offers for name in each.laminates):
            yield f"{unknown}; {_ASK}, or take one of {known}"
    elif offer.finishes and substrate.finish not in offer.finishes:
        known = " or ".join(offer.finishes)
        yield f"{unknown} with the finish {substrate.finish}; {_ASK}, or take {known}"


def _stack_up(board: Board, laminate: Laminate) -> Iterator[str]:
    if laminate.core and "tand" not in laminate.model_fields_set:
        yield f"{laminate.name} gives no tand, so its prepreg is taken to have no loss; add one"
    copper = laminate.copper + laminate.plating
    if laminate.core and copper and not _is_among(board.substrate.copper, [copper], _SAME_SIZE):
        yield f"the stack-up {laminate.name} has {copper / UM:g} µm of copper on top; {_ASK}"


def _is_among(size: float, sizes: Sequence[float], share: float) -> bool:
    return any(abs(size / each - 1) <= share for each in sizes)


def _misfit(board: Board, connector: Connector, trouble: str) -> str:
    thickness = board.substrate.thickness
    other = sma_for(board.ports[board.connector_ports[connector] - 1].width, thickness)
    names = f'"{other.name}" or "U.FL"' if other.fits(thickness) else '"U.FL" or a file of your own'
    return (
        f"the {connector.name} is made for boards of {show_mm(connector.thickness or 0)}, and this "
        f"one is {show_mm(thickness)}, so it {trouble}; for one that fits, set connector to {names}"
    )


def _first_board(board: Board, laminate: Laminate) -> Iterator[str]:
    """Chips set their own frequencies, and so a lumped filter needs none of this."""
    edges = sorted(edge for band in board.network.passbands for edge in band)
    inner = [edge for edge in edges if 0 < edge < float("inf")][:2]
    is_printed = board.design.resonators or not board.placements()
    if len(inner) < 2 or not is_printed or laminate.er_tolerance < _LOOSE:
        return
    # A line's speed goes with the root of εr.
    moved = laminate.er_tolerance / 2 * sum(inner) / 2
    if moved > _MOVED * (inner[1] - inner[0]):
        low, high = (laminate.er * (1 + side * laminate.er_tolerance) for side in (-1, 1))
        yield (
            f"The εr of {laminate.name} varies from {low:.3g} to {high:.3g} between batches, which "
            f"moves this band by up to {show(moved, 'Hz', 2)} either way. Plan on two orders. "
            "Measure the first board and run `stripflow compare SPEC MEASURED.s2p`, which writes "
            "the fitted laminate as a file. Set `laminate` to that file, build again, and ask the "
            "fab for the same material."
        )


def _nickel(board: Board) -> Iterator[str]:
    if board.substrate.finish == "enig" and not board.substrate.mask:
        yield (
            "The finish is ENIG. The loss of its nickel is in the prediction, by a model that no "
            'measurement has confirmed. With mask = "covered", the lines get no nickel.'
        )
