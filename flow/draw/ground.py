"""The ground round the lines: the planes, where the pour goes, and the mounting holes."""

from collections.abc import Sequence
from itertools import product

import gdsfactory as gf
import klayout.db as kdb

from stripflow.board.board import Board, Port
from stripflow.cells.shapes import circle, shapes
from stripflow.draw.artwork import NM, nm
from stripflow.draw.pour import add_pour, pour_clearance
from stripflow.draw.regions import region_of_boxes, region_on, replace_layer
from stripflow.parts.geometry import Box
from stripflow.pdk import layers

# How far a bare feed's ground reaches to each side of it, in substrate heights and at most.
_GROUND_REACH = (3, 4e-3)
_PATCH = 3e-3  # Of ground on top, beside a bare feed.


def add_ground(component: gf.Component, board: Board) -> None:
    """After the parts and the mask."""
    process, rules = board.design.process, board.rules
    edge = nm(rules.copper_to_edge)
    inside = region_on(component, layers.BOARD).sized(-edge)
    holes, heads = _screws(board)
    is_unreached = board.substrate.core or region_on(component, layers.DRILL).is_empty()
    bare = [port for port, connector in board.ends if not connector]
    if process.pour:
        add_pour(component, board, inside - heads)
    elif rules.needs_vias(board.substrate.core) and is_unreached and bare:
        add_pour(component, board, (_round_the_ports(board, bare) & inside) - heads)
    if bare:
        shapes(component, layers.BOTTOM_COPPER).insert(_under_bare_feeds(board, bare))
    plane = region_on(component, layers.BOTTOM_COPPER) - holes.sized(edge + nm(rules.gap))
    if process.holes:
        shapes(component, layers.UNPLATED).insert(holes)
        for mask in (layers.TOP_MASK, layers.BOTTOM_MASK):
            shapes(component, mask).insert(holes.sized(nm(rules.mask_expansion)))
        replace_layer(component, layers.BOTTOM_COPPER, plane)
    for layer in (layers.INNER_1, layers.INNER_2) if board.substrate.core else ():
        shapes(component, layer).insert(plane)


def _under_bare_feeds(board: Board, ports: Sequence[Port]) -> kdb.Region:
    """The ground plane follows them to the edge."""
    heights, most = _GROUND_REACH
    reach = min(heights * board.substrate.height, most, board.design.process.edge_margin / 2)
    depth = 2 * board.rules.copper_to_edge
    tabs = (port.inward.box(Box.along(-depth, depth, port.width + 2 * reach)) for port in ports)
    return region_of_boxes(tabs) & region_of_boxes([Box(0.0, 0.0, *board.size)])


def _screws(board: Board) -> tuple[kdb.Region, kdb.Region]:
    """The holes, and the squares that their heads need. A short board has two, not four."""
    holes, heads = kdb.Region(), kdb.Region()
    if screw := board.design.process.holes:
        (width, height), inset = board.size, screw.inset
        columns = (inset, width - inset) if width >= 5 * inset else (width / 2,)
        for x, y in product(columns, (inset, height - inset)):
            holes.insert(circle((x / NM, y / NM), screw.drill / NM).to_itype())
            heads.insert(kdb.Box(2 * nm(inset)).moved(nm(x), nm(y)))
    return holes, heads


def _round_the_ports(board: Board, ports: Sequence[Port]) -> kdb.Region:
    """With room for some vias beyond the lines' clearance, and beyond a screw's head."""
    screw, aside = board.design.process.holes, pour_clearance(board) + _PATCH
    along = _PATCH + (2 * screw.inset if screw else 0.0)
    return region_of_boxes(
        port.inward.box(Box.along(-along, along, port.width + 2 * aside)) for port in ports
    )
