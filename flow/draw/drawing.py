"""A board as a gdsfactory component, and as it is written and read back."""

import hashlib
import re
from pkgutil import resolve_name
from threading import Lock
from typing import NamedTuple

import gdsfactory as gf
import klayout.db as kdb

from stripflow import cells
from stripflow.board.board import Board
from stripflow.board.nets import net_points
from stripflow.cells.shapes import add_label, add_port, shapes
from stripflow.draw.artwork import Artwork, gds_bytes, parse_gds
from stripflow.draw.ground import add_ground
from stripflow.draw.lettering import add_lettering, captions
from stripflow.draw.mask import mask_opening
from stripflow.draw.regions import replace_layer
from stripflow.parts.geometry import Pose
from stripflow.parts.part import Cell
from stripflow.pdk import layers
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.base.progress import tick

# gdsfactory keeps all cells in one layout, which the design page's threads share.
_LAYOUT = Lock()
_LONGEST_CELL_NAME = 32  # The limit of the GDSII standard.


class Drawing(NamedTuple):
    component: gf.Component
    gds: bytes
    artwork: Artwork
    """Read back from `gds`, so that what is checked and solved is what is written."""

    @classmethod
    def of(cls, board: Board, name: str) -> "Drawing":
        with _LAYOUT:
            component = draw(board, name)
            gds = gds_bytes(Artwork.of(component.kdb_cell, cell_name(name)))
        return cls(component, gds, parse_gds(gds))


def cell_name(name: str) -> str:
    """What is left of a name that every GDS reader takes."""
    return re.sub(r"[^A-Za-z0-9_]", "_", name)[:_LONGEST_CELL_NAME] or "board"


def draw(board: Board, name: str) -> gf.Component:
    """With ports e1, e2 and so on at the board's edge. Equal boards are the same component."""
    content = hashlib.sha256(repr((name, board.design, captions(board))).encode()).hexdigest()[:12]
    unique = f"{cell_name(name)}_{content}"
    if (known := gf.kcl.layout.cell(unique)) is not None:
        return gf.Component(base=gf.kcl[known.cell_index()].base)
    component = gf.Component()
    width, height = map(micrometres, board.size)
    component.add_ref(cells.board((width, height), micrometres(board.rules.copper_to_edge)))
    pads = kdb.Region()
    for part, pose in board.parts:
        tick()
        if part.length > 0 and (cell := part.cell(board.rules)):
            instance = _place(component, cell, pose)
            if part.is_soldered:
                pads += _openings(instance)
    for net, (x, y) in net_points(board):
        add_label(component, net, (micrometres(x), micrometres(y)), layers.NET_LABEL)
    for number, port in enumerate(board.ports, 1):
        add_port(
            component,
            f"e{number}",
            (micrometres(port.x), micrometres(port.y)),
            port.angle,
            micrometres(port.width),
        )
    if board.substrate.mask:
        replace_layer(component, layers.TOP_MASK, pads)
    else:
        shapes(component, layers.TOP_MASK).insert(mask_opening(component, pads, board))
    add_ground(component, board)
    add_lettering(component, board, name)
    component.name = unique
    component.locked = True
    return component


def _place(component: gf.Component, cell: Cell, start: Pose) -> gf.ComponentReference:
    instance = component.add_ref(resolve_name(cell.function)(*cell.arguments))
    x, y, heading = start.then(cell.pose)
    instance.dtrans = kdb.DTrans(heading, False, micrometres(x), micrometres(y))
    return instance


def _openings(instance: gf.ComponentReference) -> kdb.Region:
    drawn = instance.cell.begin_shapes_rec(gf.kcl.layer(*layers.TOP_MASK))
    return kdb.Region(drawn).transformed(instance.trans)
