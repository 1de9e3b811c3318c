"""Junctions, vias and stubs, in µm. The through line runs from e1, at the origin, to e2."""

import math

import gdsfactory as gf

from stripflow.cells.lines import line
from stripflow.cells.shapes import (
    BARE_COPPER,
    add_end_ports,
    add_polygon,
    add_port,
    add_strip,
    add_via,
    cell,
    joined,
)
from stripflow.pdk import layers
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.base.units import UM
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.library.vias import Vias
from stripflow.pdk.models import radial


@cell
def tee(
    width: float = 1260.0, left: float = 1260.0, right: float = 0.0, bare: bool = True
) -> gf.Component:
    """A junction with ports `left` and `right` of these widths on its edges; both make a cross."""
    component = gf.Component()
    length = max(left, right)
    add_strip(component, 0, length, width, BARE_COPPER if bare else [layers.TOP_COPPER])
    add_end_ports(component, length, width, width)
    for name, side, arm in (("left", 1, left), ("right", -1, right)):
        if arm:
            add_port(component, name, (length / 2, side * width / 2), 90 * side, arm)
    return component


@cell
def via(
    width: float = 1260.0,
    drill: float = 600.0,
    ring: float = 150.0,
    count: int = 1,
    pitch: float = 1200.0,
    bare: bool = True,
) -> gf.Component:
    """Grounds the line at e1: a pad with a row of holes across its middle."""
    component = gf.Component()
    length = drill + 2 * ring
    width = max(width, length + (count - 1) * pitch)
    add_strip(component, 0, length, width, BARE_COPPER if bare else [layers.TOP_COPPER])
    for number in range(count):
        add_via(component, (length / 2, (number - (count - 1) / 2) * pitch), drill)
    add_port(component, "e1", (0, 0), 180, width)
    return component


@cell
def open_stub(
    width: float = 1260.0, length: float = 15_000.0, line_width: float = 1260.0
) -> gf.Component:
    """A tee with a stub to the left, `length` long from the through line's edge."""
    return joined(tee(line_width, width), "left", [line(width, length)])


@cell
def short_stub(
    width: float = 1260.0,
    length: float = 15_000.0,
    line_width: float = 1260.0,
    rules: Rules | None = None,
) -> gf.Component:
    """As `open_stub`, with vias centred at `length`."""
    row = Vias.across(width * UM, rules or Rules())
    stub = line(width, length - micrometres(row.pad) / 2)
    return joined(tee(line_width, width), "left", [stub, via_row(width, row)])


@cell
def radial_stub(
    width: float = 1000.0,
    length: float = 8000.0,
    angle: float = 90.0,
    neck: float = 300.0,
    line_width: float = 1260.0,
) -> gf.Component:
    """A tee with a fan to the left, on a `neck` of this `width`.

    The fan's straight sides are `length` long, and `angle` degrees apart.
    """
    if neck <= 0:
        raise ValueError(f"a neck of {neck:g} µm leaves a sharp notch; give at least the fab's gap")
    return joined(tee(line_width, width), "left", [line(width, neck), fan(width, length, angle)])


@cell
def fan(width: float, length: float, angle: float) -> gf.Component:
    """Ends the line at e1, as in `radial_stub`."""
    if not (0 < angle < 180 and width > 0 and length > 0):
        raise ValueError(
            f"no fan is {width:g} µm wide, {length:g} µm long and opens by {angle:g}°; give sizes "
            "over 0 and an angle under 180°"
        )
    component = gf.Component()
    add_polygon(component, radial.outline(width, length, math.radians(angle)), BARE_COPPER)
    add_port(component, "e1", (0, 0), 180, width)
    return component


def via_row(width: float, row: Vias, bare: bool = True) -> gf.Component:
    drill, pad, pitch = map(micrometres, (row.drill, row.pad, row.pitch))
    return via(width, drill, round((pad - drill) / 2, 3), row.count, pitch, bare)
