"""The whole layout as one KiCad footprint, to sit on a larger board.

The first pads are the ports, and the next is ground. Copper that joins two of them is a net tie.
"""

import math
from collections.abc import Iterator
from itertools import count

import klayout.db as kdb

from stripflow.board.board import Board, Port
from stripflow.draw.artwork import Artwork, nm
from stripflow.export import kicad_items as kicad
from stripflow.export.escape import file_stem
from stripflow.export.kicad_items import Frame, Via
from stripflow.pdk import layers

# In nm: how far a tie reaches into a port's pad.
_OVERLAP = 10_000


def footprint_text(name: str, board: Board, artwork: Artwork) -> str:
    area = artwork.regions[layers.BOARD]
    frame = Frame(area.bbox().center())
    vias, ground = kicad.vias_of(artwork, board.rules), _ground_pad(board)
    items = [
        f"(descr {kicad.quoted(_description(board))})",
        kicad.NET_TIE,
        "(attr smd exclude_from_pos_files exclude_from_bom)",
        *kicad.footprint_fields("REF**", name, board.rules),
        *frame.outlined("fp_line", area, "F.CrtYd"),
    ]
    for layer, kicad_layer in kicad.LAYERS.items():
        items += frame.filled("fp_poly", artwork.regions[layer], kicad_layer)
    items += _top_copper(frame, board, artwork, vias)
    items += [frame.via_pad(ground, via) for via in vias]
    items += [frame.unplated_pad(*hole) for hole in kicad.drills_of(artwork, layers.UNPLATED)]
    for plane in kicad.polygons(artwork.regions[layers.BOTTOM_COPPER]):
        items.append(frame.shaped_pad(ground, plane, "B.Cu"))
    # A pour beside the lines would make them coplanar, and lower their impedance.
    items.append(frame.rule_area("No pour", area.bbox(), '"F.Cu"', ["copperpour"]))
    if board.substrate.core:
        # A footprint cannot hold inner planes, so it keeps the place free for the host's.
        items.append(frame.rule_area("Ground only", area.bbox(), '"In1.Cu"', ["tracks"]))
    return kicad.block(f'footprint "{file_stem(name)}" {kicad.STAMP} (layer "F.Cu")', items) + "\n"


def _ground_pad(board: Board) -> int:
    return len(board.ports) + 1


def _description(board: Board) -> str:
    substrate = board.substrate
    ground = "your ground plane on In1.Cu" if substrate.core else "ground"
    last = len(board.ports)
    pads = f"Pads 1 {'and' if last == 2 else 'to'} {last}: ports; {_ground_pad(board)}: ground"
    return (
        f"Microstrip for {substrate.name}, er {substrate.er:g}, with {ground} "
        f"{kicad.mm(nm(float(substrate.height)))} mm below. {pads}."
    )


def _top_copper(frame: Frame, board: Board, artwork: Artwork, vias: list[Via]) -> Iterator[str]:
    inner_numbers = count(_ground_pad(board) + 1)
    for island in kicad.polygons(artwork.regions[layers.TOP_COPPER]):
        copper = kdb.Region(island)
        ports = {
            number: port
            for number, port in enumerate(board.ports, 1)
            if island.inside(kdb.Point(nm(port.x), nm(port.y)))
        }
        grounded = any(island.inside(via.centre) for via in vias)
        if not ports:
            number = _ground_pad(board) if grounded else next(inner_numbers)
            yield frame.shaped_pad(number, island, "F.Cu")
            continue
        is_tie = grounded or len(ports) > 1
        for number, port in ports.items():
            depth = _pad_depth(board, port)
            pad = max(kicad.polygons(copper & _mouth(port, depth)), key=kdb.Polygon.area)
            yield frame.shaped_pad(number, pad if is_tie else island, "F.Cu", "", kicad.inside(pad))
            copper -= _mouth(port, depth - _OVERLAP) & kdb.Region(pad)
        if is_tie:
            yield from frame.filled("fp_poly", copper, "F.Cu")


def _pad_depth(board: Board, port: Port) -> int:
    """Room for the round end of a track as wide as the port, well short of the other ports."""
    apart = min(math.dist(port[:2], other[:2]) for other in board.ports if other != port)
    return nm(min(port.width + 3 * board.rules.gap, apart / 3))


def _mouth(port: Port, depth: int) -> kdb.Region:
    half = nm(port.width / 2)
    place = kdb.Trans(port.angle // 90 % 4, False, nm(port.x), nm(port.y))
    return kdb.Region(kdb.Box(-depth, -half, 0, half).transformed(place))
