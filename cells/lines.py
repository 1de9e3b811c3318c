"""Microstrip lines, in µm. Port e1 is at the origin, and the mask is open over the copper."""

import gdsfactory as gf

from stripflow.cells.shapes import (
    BARE_COPPER,
    add_end_ports,
    add_polygon,
    add_port,
    add_strip,
    cell,
    joined,
)
from stripflow.pdk.layers import TOP_COPPER
from stripflow.pdk.models.discontinuities import bend_arm


@cell
def line(width: float = 1260.0, length: float = 10_000.0, bare: bool = True) -> gf.Component:
    """A straight line from e1 to e2; unless it is `bare`, under the mask."""
    component = gf.Component()
    add_strip(component, 0, length, width, BARE_COPPER if bare else [TOP_COPPER])
    add_end_ports(component, length, width, width)
    return component


@cell
def taper(width: float = 1260.0, end_width: float = 600.0, length: float = 660.0) -> gf.Component:
    """A line whose width changes evenly from e1 to e2."""
    component = gf.Component()
    near, far = width / 2, end_width / 2
    add_polygon(component, [(0, -near), (length, -far), (length, far), (0, near)], BARE_COPPER)
    add_end_ports(component, length, width, end_width)
    return component


@cell
def step(width: float = 1260.0, end_width: float = 600.0, length: float = 1000.0) -> gf.Component:
    """A jump in width, half way from e1 to e2. With no length it only joins unlike ports."""
    component = gf.Component()
    if length:
        add_strip(component, 0, length / 2, width, BARE_COPPER)
        add_strip(component, length / 2, length, end_width, BARE_COPPER)
    add_end_ports(component, length, width, end_width)
    return component


@cell
def bend(width: float = 1260.0, mitre: float = 0.54, turn: int = 1) -> gf.Component:
    """A right angle to the left (`turn` 1) or right (-1), less `mitre` of the corner's diagonal.

    `stripflow.pdk.mitre` gives the best cut. `info["length"]` is along the centre line.
    """
    component = gf.Component()
    grid = 2 * component.kcl.dbu
    arm, half = round(bend_arm(width, mitre) / grid) * grid, width / 2
    cut = min(2 * mitre * width, arm + half)
    points = [
        (0, -half),
        (arm + half - cut, -half),
        (arm + half, cut - half),
        (arm + half, arm),
        (arm - half, arm),
        (arm - half, half),
        (0, half),
    ]
    add_polygon(component, [(x, turn * y) for x, y in points], BARE_COPPER)
    add_port(component, "e1", (0, 0), 180, width)
    add_port(component, "e2", (arm, turn * arm), 90 * turn, width)
    component.info["length"] = 2 * arm
    return component


@cell
def meander(
    width: float = 600.0,
    length: float = 60_000.0,
    rows: int = 3,
    spacing: float = 5000.0,
    mitre: float = 0.65,
) -> gf.Component:
    """A line of this centre-line `length` in equal `rows`, with `spacing` between their edges."""
    corner = bend(width, mitre).info["length"]
    rise = width + spacing - corner
    row = (length - (rows - 1) * (width + spacing)) / rows
    if rows < 1 or rise <= 0 or row <= corner:
        raise ValueError(
            f"{length} µm of line do not make {rows} rows {spacing} µm apart; take fewer rows"
        )
    pieces = []
    for number in range(rows):
        corners = sum(0 <= neighbour < rows for neighbour in (number - 1, number + 1))
        pieces.append(line(width, round(row - corners * corner / 2, 3)))
        if number < rows - 1:
            turn = bend(width, mitre, -1 if number % 2 else 1)
            pieces += [turn, line(width, round(rise, 3)), turn]
    component = joined(pieces[0], "e2", pieces[1:])
    component.info["length"] = length
    return component
