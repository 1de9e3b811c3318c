"""A board as a gdsfactory component."""

import hashlib
import re

import gdsfactory as gf
import klayout.db as kdb

from stripflow import cells
from stripflow.board.board import Board
from stripflow.board.geometry import Pose
from stripflow.board.parts import Bend, Launch, Line, Part, Step, Taper
from stripflow.cells.shapes import add_label, add_port, shapes
from stripflow.draw.finish import lettering, mask_opening
from stripflow.pdk import layers
from stripflow.pdk.rules import Rules
from stripflow.pdk.units import UM

# How far a bare feed's ground reaches to each side of it, in substrate heights and at most.
_GROUND_REACH = (3, 4e-3)
_LONGEST_CELL_NAME = 32


def cell_name(name: str) -> str:
    """What is left of a name that every GDS reader takes."""
    return re.sub(r"[^A-Za-z0-9_]", "_", name)[:_LONGEST_CELL_NAME] or "board"


def draw(board: Board, name: str) -> gf.Component:
    """With ports e1 and e2 on the board's edge. Equal boards are the same component."""
    content = hashlib.sha256(repr((name, board.design)).encode()).hexdigest()[:12]
    unique = f"{cell_name(name)}_{content}"
    if (known := gf.kcl.layout.cell(unique)) is not None:
        return gf.Component(base=gf.kcl[known.cell_index()].base)
    component = gf.Component()
    width, height = map(_um, board.size)
    component.add_ref(cells.board((width, height), _um(board.rules.copper_to_edge)))
    pads = kdb.Region()
    for part, pose in board.parts:
        if not isinstance(part, Step):
            instance = _place(component, part, pose, board.rules)
            if isinstance(part, Launch):
                pads += _openings(instance)
        add_label(component, "N1", (_um(pose.x), _um(pose.y)), layers.NET_LABEL)
    for number, port in enumerate(board.ports, 1):
        add_port(component, f"e{number}", (_um(port.x), _um(port.y)), port.angle, _um(port.width))
        if board.connector is None:
            _ground_to_edge(component, board, port.x, port.y, port.width)
    add_label(component, "N1", (_um(board.ports[1].x), _um(board.ports[1].y)), layers.NET_LABEL)
    shapes(component, layers.TOP_MASK).insert(mask_opening(component, pads, board))
    lettering(component, board, name)
    component.name = unique
    component.locked = True
    return component


def _um(length: float) -> float:
    return round(length / UM, 3)


def _cell(part: Part, rules: Rules) -> gf.Component:
    match part:
        case Line():
            return cells.line(_um(part.width), _um(part.length))
        case Taper():
            return cells.taper(_um(part.width), _um(part.end_width), _um(part.length))
        case Bend():
            return cells.bend(_um(part.width), part.mitre, part.turn)
        case Launch():
            return cells.sma(part.connector, _um(part.length), rules)
    raise TypeError(f"no cell draws a {part.kind}")


def _place(component: gf.Component, part: Part, pose: Pose, rules: Rules) -> gf.ComponentReference:
    if isinstance(part, Launch) and part.outward:
        pose = pose.then(Pose(part.length, 0, 2))
    instance = component.add_ref(_cell(part, rules))
    instance.dtrans = kdb.DTrans(pose.heading, False, _um(pose.x), _um(pose.y))
    return instance


def _openings(instance: gf.ComponentReference) -> kdb.Region:
    drawn = instance.cell.begin_shapes_rec(gf.kcl.layer(*layers.TOP_MASK))
    return kdb.Region(drawn).transformed(instance.trans)


def _ground_to_edge(
    component: gf.Component, board: Board, x: float, y: float, width: float
) -> None:
    """The ground plane follows a bare feed to the edge."""
    heights, most = _GROUND_REACH
    reach = min(heights * board.substrate.height, most, board.design.process.edge_margin / 2)
    tab = kdb.DBox(4 * _um(board.rules.copper_to_edge), _um(width + 2 * reach)).moved(
        _um(x), _um(y)
    )
    shapes(component, layers.BOTTOM_COPPER).insert(tab & kdb.DBox(0, 0, *map(_um, board.size)))
