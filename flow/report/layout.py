"""The board's picture as inline SVG, with a numbered marker on each violation."""

from collections.abc import Sequence
from html import escape

import klayout.db as kdb
import numpy as np

from stripflow.check.violations import Violation
from stripflow.draw.artwork import NM, Artwork
from stripflow.report.svg import document, polyline
from stripflow.report.view import FONT_SIZE, PALETTE, WIDTH, Dimension, Frame, coats

_MARKER_RADIUS = 15  # In pixels, by eye.


def layout_svg(artwork: Artwork, violations: Sequence[Violation]) -> str:
    """Markers count from 1 in the order given. It needs no style sheet."""
    frame = Frame.around(artwork)
    markup = [
        f'<path class="{name}" fill="{PALETTE[name]}" d="{_outline(frame, region)}"/>'
        for name, region in coats(artwork).items()
        if not region.is_empty()
    ]
    markup.append(f'<g font-size="{FONT_SIZE}" font-family="sans-serif" text-anchor="middle">')
    markup += [_dimension(dimension) for dimension in frame.dimensions()]
    markup += [_marker(frame, number, each) for number, each in enumerate(violations, 1)]
    markup.append("</g>")
    return document("layout", "The board from above", WIDTH, frame.height, markup)


def _outline(frame: Frame, region: kdb.Region) -> str:
    """Holes wind against their hull, so the default fill rule leaves them open."""
    rings = []
    for polygon in sorted(polygon.dup() for polygon in region.each()):
        holes = (polygon.each_point_hole(hole) for hole in range(polygon.holes()))
        for ring in (polygon.each_point_hull(), *holes):
            x, y = frame.pixel(*np.array([(point.x, point.y) for point in ring], float).T)
            rings.append(polyline(x, y) + "Z")
    return "".join(rings)


def _dimension(dimension: Dimension) -> str:
    strokes = "".join(
        f"M{left},{top}H{right}V{bottom}H{left}Z" for left, top, right, bottom in dimension.strokes
    )
    x, y = dimension.centre
    turn = " rotate(-90)" if dimension.upright else ""
    return (
        f'<g class="dimension" fill="{PALETTE["dimension"]}"><path d="{strokes}"/>'
        f'<text transform="translate({x} {y}){turn}" dy=".35em">{dimension.label}</text></g>'
    )


def _marker(frame: Frame, number: int, violation: Violation) -> str:
    """A ring with a pale halo, which shows on mask and copper alike and hides neither."""
    x, y = frame.pixel(violation.x / NM, violation.y / NM)
    ring = f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{_MARKER_RADIUS}" fill="transparent"'
    red, halo = PALETTE["violation"], PALETTE["paper"]
    return (
        f'<g class="violation" stroke="{halo}">'
        f"<title>{escape(violation.rule)}: {escape(violation.message)}</title>"
        f'{ring} stroke-width="8"/>{ring} stroke-width="4" stroke="{red}"/>'
        f'<text x="{x:.2f}" y="{y - _MARKER_RADIUS - 8:.2f}" fill="{red}" font-weight="bold" '
        f'stroke-width="5" stroke-linejoin="round" paint-order="stroke">{number}</text></g>'
    )
