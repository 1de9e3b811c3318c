"""A board as a gdsfactory component."""

import hashlib
import re

import gdsfactory as gf
import klayout.db as kdb

from stripflow import cells
from stripflow.board.board import Board
from stripflow.board.nets import net_points
from stripflow.cells.branches import via_row
from stripflow.cells.shapes import add_label, add_port, micrometres, shapes
from stripflow.draw.finish import lettering, mask_opening
from stripflow.parts.branches import Junction, Short
from stripflow.parts.geometry import Pose
from stripflow.parts.mount import Mount, Neck
from stripflow.parts.part import Bend, Launch, Line, Part, Taper
from stripflow.pdk import layers
from stripflow.pdk.library.rules import Rules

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
    width, height = map(micrometres, board.size)
    component.add_ref(cells.board((width, height), micrometres(board.rules.copper_to_edge)))
    pads = kdb.Region()
    for part, pose in board.parts:
        if part.length > 0:
            instance = _place(component, part, pose, board.rules)
            if isinstance(part, Launch | Mount):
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
        if board.connector is None:
            _ground_to_edge(component, board, port.x, port.y, port.width)
    shapes(component, layers.TOP_MASK).insert(mask_opening(component, pads, board))
    lettering(component, board, name)
    component.name = unique
    component.locked = True
    return component


def _cell(part: Part, rules: Rules) -> gf.Component:
    match part:
        case Line():
            return cells.line(
                micrometres(part.width), micrometres(part.length), not isinstance(part, Neck)
            )
        case Junction():
            left, right = (
                micrometres(arm[0].widths[0]) if arm else 0.0 for arm in (part.left, part.right)
            )
            return cells.tee(micrometres(part.width), left, right, part.bare)
        case Short():
            return via_row(micrometres(part.width), part.vias, part.bare)
        case Mount():
            package, kinds = part.chips[0].package, tuple(chip.kind for chip in part.chips)
            return cells.series_pads(
                package, kinds, micrometres(part.neck), micrometres(part.tail), rules
            )
        case Taper():
            return cells.taper(
                micrometres(part.width), micrometres(part.end_width), micrometres(part.length)
            )
        case Bend():
            return cells.bend(micrometres(part.width), part.mitre, part.turn)
        case Launch():
            return cells.sma(part.connector, micrometres(part.length), rules)
    raise TypeError(f"no cell draws a {part.kind}")


def _place(component: gf.Component, part: Part, pose: Pose, rules: Rules) -> gf.ComponentReference:
    if isinstance(part, Launch) and part.outward:
        pose = pose.then(Pose(part.length, 0, 2))
    instance = component.add_ref(_cell(part, rules))
    instance.dtrans = kdb.DTrans(pose.heading, False, micrometres(pose.x), micrometres(pose.y))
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
    tab = kdb.DBox(
        4 * micrometres(board.rules.copper_to_edge), micrometres(width + 2 * reach)
    ).moved(micrometres(x), micrometres(y))
    shapes(component, layers.BOTTOM_COPPER).insert(
        tab & kdb.DBox(0, 0, *map(micrometres, board.size))
    )
