"""Land patterns of surface-mount chips, in µm, with mask openings and paste."""

import gdsfactory as gf

from stripflow.cells.branches import tee, via_row
from stripflow.cells.lines import line
from stripflow.cells.shapes import add_end_ports, add_pad, add_strip, cell, joined
from stripflow.pdk import layers
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.base.units import UM
from stripflow.pdk.library.chips import ChipKind, land_of
from stripflow.pdk.library.pads import Footprint
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.library.vias import Vias


@cell
def series_pads(
    package: str = "0603",
    kinds: tuple[ChipKind, ...] = ("c",),
    neck: float | None = None,
    tail: float | None = None,
    rules: Rules | None = None,
) -> gf.Component:
    """For an inductor ("l"), a capacitor ("c"), or both side by side, between e1 and e2.

    `neck` and `tail` are the masked copper before and behind the pads; a negative `neck` puts the
    first pads behind e1, on the line that is there.
    """
    rules = rules or Rules()
    footprint = Footprint(
        tuple(land_of(package, kind) for kind in kinds),
        rules.pad_spacing,
        rules.neck if neck is None else neck * UM,
        rules.neck if tail is None else tail * UM,
    )
    width, length = micrometres(footprint.width), micrometres(footprint.length)
    neck_end, tail_start = micrometres(footprint.neck), length - micrometres(footprint.tail)

    component = gf.Component()
    if neck_end > 0:
        add_strip(component, 0, neck_end, width, [layers.TOP_COPPER])
    add_strip(component, tail_start, length, width, [layers.TOP_COPPER])
    for land, (first, second) in zip(footprint.lands, footprint.pads(), strict=True):
        # The openings give way, where the gap is too small for them and a web.
        grow = max(min(rules.mask_expansion, (land.gap - rules.mask_web) / 2), 0)
        for pad in (first, second):
            add_pad(component, pad, [layers.PASTE])
            add_pad(component, pad, [layers.TOP_MASK], grow)
        # The copper of the shorter of two lands reaches on to the neck and the tail.
        middle, half_gap = micrometres(footprint.middle), micrometres(land.gap / 2)
        for start, end in ((neck_end, middle - half_gap), (middle + half_gap, tail_start)):
            across, y = micrometres(land.across), micrometres(first.y)
            add_strip(component, start, end, across, [layers.TOP_COPPER], y)
    add_end_ports(component, length, width, width)
    return component


@cell
def shunt_pads(
    package: str = "0603",
    kinds: tuple[ChipKind, ...] = ("c",),
    line_width: float = 1260.0,
    rules: Rules | None = None,
) -> gf.Component:
    """A piece of line from e1 to e2, with the chips to its left and a via to ground behind them."""
    rules = rules or Rules()
    first_pad = max(micrometres(land_of(package, kind).along) for kind in kinds)
    pads = series_pads(package, kinds, -first_pad, rules=rules)
    across, width = pads.ports["e1"].width, max(line_width, first_pad)
    ground = via_row(across, Vias.across(across * UM, rules), bare=False)
    branch = joined(tee(width, across, bare=False), "left", [pads, ground])
    neck = line(width, micrometres(rules.neck), bare=False)
    return joined(neck, "e2", [branch, neck])
