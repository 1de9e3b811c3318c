"""The ground pour on top, and its vias. Coordinates are in nanometres.

It keeps so far from the lines that no model needs it.
"""

import math
from collections.abc import Iterator
from itertools import product

import gdsfactory as gf
import klayout.db as kdb
import numpy as np

from stripflow.board.board import Board
from stripflow.cells.shapes import add_label, add_via, shapes
from stripflow.draw.artwork import NM, nm
from stripflow.draw.regions import region_of_boxes, region_on, squared_off
from stripflow.parts.geometry import Box, Pose
from stripflow.pdk import layers
from stripflow.pdk.library.vias import Vias
from stripflow.pdk.models.microstrip import LIGHT_SPEED

# In substrate heights, from a line and from a resonator, whose frequency matters far more.
_CLEARANCE, _RESONATOR_CLEARANCE = 3.0, 4.0
# In wavelengths in the laminate, along the pour's edges: the usual rule. Inside, twice that.
_PITCH = 1 / 20
_WIDEST_PITCH = 3e-3
_MOST_INNER_VIAS = 600  # Behind a fence, more would only cost drilling.
_NEAREST = 0.6  # Of the pitch: a via that is nearer to another adds nothing.


def pour_clearance(board: Board) -> float:
    heights = _RESONATOR_CLEARANCE if board.design.resonators else _CLEARANCE
    return max(heights * float(board.substrate.height), board.rules.pad_spacing)


def add_pour(component: gf.Component, board: Board, free: kdb.Region) -> None:
    """Fills what the lines leave of `free`. A piece that holds no via is left out."""
    copper, marked = region_on(component, layers.TOP_COPPER), region_on(component, layers.POUR)
    pads, tabs, bodies = _connectors(board)
    lines = squared_off(copper - pads - marked)
    process, via = board.design.process, Vias.across(0.0, board.rules)
    clearance = nm(pour_clearance(board))
    openings = region_on(component, layers.TOP_MASK)
    kept = lines.sized(clearance) + openings.interacting(lines).sized(nm(process.rules.web))
    chips = (Pose(each.x, each.y).box(_square(each.chip.land.pitch)) for each in board.placements())
    area = free - squared_off(kept) - bodies - region_of_boxes(chips)
    area += (tabs & free).interacting(area)
    area = _without_slivers(area, pads + marked, nm(via.pad), nm(2 * process.rules.gap))

    drilled = region_on(component, layers.DRILL)
    near_holes = drilled.extents().sized(nm(via.pitch - via.drill / 2))
    soldered = openings.sized(nm(via.pad / 2 + process.rules.mask_web))
    sites = area.sized(-nm(via.pad / 2)) - near_holes - soldered
    centres = _stitches(sites, board, via)
    holes = region_of_boxes(Pose(x * NM, y * NM).box(_square(via.drill)) for x, y in centres)
    area = area.interacting(holes) - (copper - marked)
    for layer in (layers.TOP_COPPER, layers.POUR):
        shapes(component, layer).insert(area)
    for x, y in centres:
        add_via(component, (x / 1000, y / 1000), nm(via.drill) / 1000)
    for piece in area.each_merged():
        if at := next((each for each in centres if piece.inside(kdb.Point(*each))), None):
            x, y = at
            add_label(component, layers.GROUND_NET, (x / 1000, y / 1000), layers.NET_LABEL)


def _connectors(board: Board) -> tuple[kdb.Region, kdb.Region, kdb.Region]:
    """Their ground pads, the same drawn outward to meet a pour, and the space between the pads."""
    pads, tabs, bodies = [], [], []
    for port, connector in board.ends:
        if connector:
            along = -connector.ground_behind, connector.ground_reach
            reach = pour_clearance(board) + connector.half_span
            inward = port.inward
            between = inward.box(Box.along(*along, connector.room))
            pads.append(inward.box(Box.along(*along, 2 * connector.half_span)))
            tabs.append(inward.box(Box.along(*along, 2 * reach)))
            bodies.append(between)
    return (
        region_of_boxes(pads) - region_of_boxes(bodies),
        region_of_boxes(tabs) - region_of_boxes(bodies),
        region_of_boxes(bodies),
    )


def _without_slivers(area: kdb.Region, pads: kdb.Region, width: int, gap: int) -> kdb.Region:
    """Nowhere narrower than `width`, nor within `gap` of itself or of `pads` that it misses."""
    while True:
        area = (area + pads).sized(-width // 2).sized(width // 2) & area
        ground = area + pads
        narrow = ground.width_check(gap) + ground.space_check(gap)
        faults = narrow.polygons(gap // 2).extents() & area
        if faults.is_empty():
            return area
        area -= faults


def _stitches(sites: kdb.Region, board: Board, via: Vias) -> list[tuple[int, int]]:
    """A fence along every edge of `sites`, and a grid inside."""
    process = board.design.process
    wavelength = LIGHT_SPEED / process.top / math.sqrt(board.substrate.er)
    least = nm(via.pitch)
    pitch = max(nm(min(_PITCH * wavelength, _WIDEST_PITCH)), least)
    step = max(2 * pitch, round(math.sqrt(sites.area() / _MOST_INNER_VIAS)))
    placed = np.empty((0, 2))
    for points, apart in ((_fence(sites, pitch, least), pitch), (_grid(sites, step), step)):
        for point in points:
            if np.all(np.hypot(*(placed - point).T) >= max(_NEAREST * apart, least)):
                placed = np.vstack([placed, point])
    return [(int(x), int(y)) for x, y in placed]


def _fence(sites: kdb.Region, pitch: int, least: int) -> Iterator[tuple[int, int]]:
    """The longest edges come first, since they keep their whole rows."""
    edges = sorted(edge.dup() for edge in sites.edges().each())
    for edge in sorted(edges, key=lambda edge: -edge.length()):
        count = max(min(math.ceil(edge.length() / pitch), edge.length() // (least + 2000)), 1)
        for number in range(count + 1):
            point = edge.p1 + edge.d() * (number / count)
            # Drill files count in µm.
            yield round(point.x, -3), round(point.y, -3)


def _grid(sites: kdb.Region, step: int) -> Iterator[tuple[int, int]]:
    for piece in sorted(each.dup() for each in sites.each_merged()):
        box = piece.bbox()
        xs, ys = (
            np.linspace(low, high, math.ceil((high - low) / step) + 1).round(-3).astype(int)
            for low, high in ((box.left, box.right), (box.bottom, box.top))
        )
        points = product(xs.tolist(), ys.tolist())
        yield from (point for point in points if piece.inside(kdb.Point(*point)))


def _square(side: float) -> Box:
    return Box.along(-side / 2, side / 2, side)
