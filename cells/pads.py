"""Land patterns of surface-mount parts, in µm, with mask openings and paste."""

import gdsfactory as gf

from stripflow.cells.branches import tee, via_row
from stripflow.cells.lines import line
from stripflow.cells.shapes import add_end_ports, add_strip, cell, joined, micrometres
from stripflow.pdk import layers
from stripflow.pdk.base.units import UM
from stripflow.pdk.library.chips import ChipKind, land_of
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
    neck = micrometres(rules.neck) if neck is None else neck
    tail = micrometres(rules.neck) if tail is None else tail
    lands = [tuple(map(micrometres, land_of(package, kind))) for kind in kinds]
    span = max(along + pitch for along, _, pitch in lands)
    width = sum(across for _, across, _ in lands) + micrometres(rules.pad_spacing) * (
        len(lands) - 1
    )
    middle, length = neck + span / 2, neck + span + tail
    component = gf.Component()
    if neck > 0:
        add_strip(component, 0, neck, width, [layers.TOP_COPPER])
    add_strip(component, length - tail, length, width, [layers.TOP_COPPER])
    for side, (along, across, pitch) in zip((1, -1), lands, strict=False):
        y, inner = side * (width - across) / 2, (pitch - along) / 2
        # The openings give way, where the gap is too small for them and a web.
        grow = max(
            min(micrometres(rules.mask_expansion), inner - micrometres(rules.mask_web) / 2), 0
        )
        for way in (-1, 1):
            start, end = sorted((middle + way * inner, middle + way * (inner + along)))
            add_strip(
                component,
                middle + way * inner,
                middle + way * span / 2,
                across,
                [layers.TOP_COPPER],
                y,
            )
            add_strip(component, start, end, across, [layers.PASTE], y)
            add_strip(component, start - grow, end + grow, across + 2 * grow, [layers.TOP_MASK], y)
    add_end_ports(component, length, width, width)
    return component


@cell
def shunt_pads(
    package: str = "0603",
    kinds: tuple[ChipKind, ...] = ("c",),
    line_width: float = 1260.0,
    rules: Rules | None = None,
) -> gf.Component:
    """A piece of line from e1 to e2, with the parts to its left and a via to ground behind them."""
    rules = rules or Rules()
    first_pad = max(micrometres(land_of(package, kind).along) for kind in kinds)
    pads = series_pads(package, kinds, -first_pad, rules=rules)
    across, width = pads.ports["e1"].width, max(line_width, first_pad)
    ground = via_row(across, Vias.across(across * UM, rules), bare=False)
    branch = joined(tee(width, across, bare=False), "left", [pads, ground])
    neck = line(width, micrometres(rules.neck), bare=False)
    return joined(neck, "e2", [branch, neck])
