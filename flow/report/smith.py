"""A Smith chart as SVG. style.css gives its classes their looks, as for the other charts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape

import numpy as np
import shapely

from stripflow.network.elements import Band
from stripflow.network.stability import Circle
from stripflow.pdk.base.arrays import Complex, Value
from stripflow.pdk.base.units import show
from stripflow.report.chart import path, with_legend
from stripflow.report.svg import polyline

# In pixels, by eye, to fill a chart's size.
_X, _Y, _RADIUS = 260, 160, 142
_KEY_X, _KEY_Y, _KEY_ROW = 62, 14, 17
_MARKER = 3.5
_SEGMENTS = 512  # To a quarter circle: a stability circle can be far larger than the chart.

# Normalized resistances and reactances.
_GRID = (0.2, 0.5, 1, 2, 5)
_EDGES = ("low", "high")


@dataclass(frozen=True, eq=False)
class Locus:
    """A reflection from a band's lower edge to its upper. `style` is its CSS classes."""

    label: str
    reflection: Complex
    style: str = ""


@dataclass(frozen=True)
class Region:
    """The unstable side of a stability circle."""

    label: str
    circle: Circle
    style: str


def smith_svg(
    loci: Sequence[Locus],
    band: Band,
    return_losses: Sequence[float],
    regions: Sequence[Region] = (),
) -> str:
    """The loci with their ends marked, and a circle for each return loss, in dB."""
    markup = [_grid(), '<g class="data">']
    legend = [(locus.label, "curve", locus.style) for locus in loci]
    for region in regions:
        if shaded := _shaded(region):
            markup.append(shaded)
            legend.append((region.label, "zone", region.style))
    for level in return_losses:
        markup.append(_circle("limit s11", _X, _Y, _RADIUS * 10 ** (-level / 20)))
        legend.append((f"{level:g} dB required", "limit", "s11"))
    for locus in loci:
        x, y = map(np.asarray, _pixel(locus.reflection))
        markup.append(path("curve", locus.style, polyline(x, y)))
        for edge, at in zip(_EDGES, (0, -1), strict=True):
            markup.append(_circle(f"edge {edge} {locus.style}", x[at], y[at], _MARKER))
    return with_legend("Smith chart", [*markup, "</g>", *_key(band)], legend)


def _shaded(region: Region) -> str:
    """As much of it as lies on the chart."""
    centre, radius, is_inside = region.circle
    chart = shapely.Point(0, 0).buffer(1, _SEGMENTS)
    disc = shapely.Point(centre.real, centre.imag).buffer(radius, _SEGMENTS)
    if (area := chart & disc if is_inside else chart - disc).is_empty:
        return ""

    def drawn(lines: shapely.Geometry) -> str:
        parts = shapely.get_parts(shapely.simplify(lines, 0.1 / _RADIUS))
        points = (shapely.get_coordinates(part) @ [1, 1j] for part in parts)
        return "".join(polyline(*map(np.asarray, _pixel(each))) for each in points if len(each))

    shade = path("zone region", region.style, drawn(area.boundary))
    return shade + path("limit", region.style, drawn(disc.boundary & chart))


def _pixel(reflection: Value) -> tuple[Value, Value]:
    return _X + _RADIUS * np.real(reflection), _Y - _RADIUS * np.imag(reflection)


@cache
def _grid() -> str:
    markup = [path("grid", "", f"M{_X - _RADIUS},{_Y}h{2 * _RADIUS}")]
    for r in _GRID:
        radius = _RADIUS / (1 + r)
        markup.append(_circle("grid", _X + _RADIUS - radius, _Y, radius))
        markup.append(_tick(_X + _RADIUS - 2 * radius, _Y + 8, f"{r:g}"))
    for x in (*_GRID, *(-each for each in _GRID)):
        rim = (1j * x - 1) / (1j * x + 1)
        radius = _RADIUS / abs(x)
        arc = "A{0:.2f},{0:.2f} 0 0 {1} {2:.2f},{3:.2f}".format(radius, int(x > 0), *_pixel(rim))
        markup.append(path("grid", "", f"M{_X + _RADIUS},{_Y}{arc}"))
        label = complex(1.12 * rim.real, 1.07 * rim.imag)
        markup.append(_tick(*_pixel(label), f"{'−' if x < 0 else ''}j{abs(x):g}"))
    return "".join([*markup, _circle("frame", _X, _Y, _RADIUS)])


def _key(band: Band) -> Iterator[str]:
    for row, (edge, frequency) in enumerate(zip(_EDGES, band, strict=True)):
        y = _KEY_Y + row * _KEY_ROW
        yield _circle(f"edge {edge}", _KEY_X, y, _MARKER)
        yield f'<text x="{_KEY_X + 9}" y="{y}" dy=".35em">{show(frequency, "Hz")}</text>'


def _tick(x: Value, y: Value, text: str) -> str:
    return f'<text class="tick x small" x="{x:.2f}" y="{y:.2f}" dy=".35em">{text}</text>'


def _circle(style: str, x: float, y: float, radius: float) -> str:
    return f'<circle class="{escape(style)}" cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}"/>'
