"""Filters of coupled resonators, in µm, from port e1 at the origin to e2.

`lengths` and `gaps` run from e1. `lead` is the width at the ports. With a `feed_gap`, a strip
beside each outer resonator feeds it, and with a `tap` the port joins it there. With neither, it has
the usual feed for its kind.
"""

from typing import Any

import gdsfactory as gf
import klayout.db as kdb

from stripflow.cells.branches import via_row
from stripflow.cells.pads import series_pads
from stripflow.cells.shapes import BARE_COPPER, add_polygon, add_port, add_via, cell
from stripflow.pdk.base.grid import micrometres
from stripflow.pdk.base.units import UM
from stripflow.pdk.library.patterns import Comb, Hairpins, Interdigital, Notches, Pattern, Stair
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.library.vias import Vias

Sizes = tuple[float, ...]


@cell
def edge_coupled(
    width: float = 900.0,
    lengths: Sizes = (15_300.0, 15_200.0, 15_300.0),
    gaps: Sizes = (800.0, 800.0),
    lead: float = 400.0,
    tap: float | None = None,
    feed_gap: float | None = None,
) -> gf.Component:
    """Half waves, each half beside the next. A `tap` is from the middle; the rest is a stub."""
    return _drawn(_pattern(Stair, width, lengths, gaps, lead, tap, feed_gap))


@cell
def hairpin(
    width: float = 1000.0,
    lengths: Sizes = (18_400.0, 18_000.0, 18_400.0),
    gaps: Sizes = (600.0, 600.0),
    lead: float = 1100.0,
    tap: float | None = None,
    feed_gap: float | None = None,
    spacing: float = 1500.0,
) -> gf.Component:
    """Half waves bent into a U, with `spacing` between the arms. Lengths are an arm's."""
    return _drawn(
        _pattern(Hairpins, width, lengths, gaps, lead, tap, feed_gap, spacing=spacing * UM)
    )


@cell
def interdigital(
    width: float = 1000.0,
    lengths: Sizes = (18_400.0, 18_000.0, 18_400.0),
    gaps: Sizes = (1200.0, 1200.0),
    lead: float = 1100.0,
    tap: float | None = None,
    feed_gap: float | None = None,
    rules: Rules | None = None,
) -> gf.Component:
    """Quarter waves with vias at alternate ends. Lengths are from the vias, `tap` from the end."""
    vias = Vias.across(width * UM, rules or Rules())
    return _drawn(_pattern(Interdigital, width, lengths, gaps, lead, tap, feed_gap, vias=vias))


@cell
def combline(
    width: float = 1500.0,
    lengths: Sizes = (20_400.0, 20_000.0, 20_400.0),
    gaps: Sizes = (800.0, 800.0),
    lead: float = 1100.0,
    tap: float | None = None,
    feed_gap: float | None = None,
    rules: Rules | None = None,
    package: str | None = "0603",
) -> gf.Component:
    """Strips with vias at one end. At the other is a capacitor to ground, if `package` is given."""
    rules = rules or Rules()
    vias = Vias.across(width * UM, rules)
    pattern = _pattern(Comb, width, lengths, gaps, lead, tap, feed_gap, vias=vias)
    component = _drawn(pattern)
    if package:
        pads = series_pads(package, rules=rules)
        across = pads.ports["e1"].width
        ground = via_row(across, Vias.across(across * UM, rules), bare=False)
        behind = kdb.DTrans(pads.ports["e2"].x, 0)
        for [(left, _, right, top)] in (
            pattern.conductors()[1:-1] if feed_gap else pattern.conductors()
        ):
            place = kdb.DTrans(1, False, micrometres((left + right) / 2), micrometres(top))
            component.add_ref(pads).dtrans = place
            component.add_ref(ground).dtrans = place * behind
    return component


@cell
def notch(
    width: float = 800.0,
    lengths: Sizes = (11_000.0, 11_000.0, 11_000.0),
    gaps: Sizes = (250.0, 180.0, 250.0),
    lead: float = 1100.0,
    spacing: float = 15_000.0,
    pitch: float = 18_500.0,
) -> gf.Component:
    """A line `lead` wide with a U beside it every `pitch`. Each has its own gap to the line."""
    if len(gaps) != len(lengths):
        raise ValueError("give as many gaps as lengths")
    return _drawn(Notches(*_metres(width, lengths, gaps, lead, 0.0, 0.0, spacing, pitch)))


def _pattern(
    kind: type[Pattern],
    width: float,
    lengths: Sizes,
    gaps: Sizes,
    lead: float,
    tap: float | None,
    feed_gap: float | None,
    **more: Any,
) -> Pattern:
    if len(lengths) < 2 or len(gaps) != len(lengths) - 1:
        raise ValueError("give two or more lengths, and one gap fewer")
    if tap and feed_gap:
        raise ValueError("give a tap or a feed_gap, not both")
    if not (tap or feed_gap):
        tap, feed_gap = (0.0, gaps[0] / 4) if kind is Stair else (lengths[0] / 5, 0.0)
    return kind(*_metres(width, lengths, gaps, lead, tap or 0.0, feed_gap or 0.0), **more)


def _metres(*sizes: float | Sizes) -> list[Any]:
    return [each * UM if isinstance(each, int | float) else tuple(_metres(*each)) for each in sizes]


def _drawn(pattern: Pattern) -> gf.Component:
    component = gf.Component()
    for conductor in pattern.conductors():
        for rectangle in conductor:
            left, bottom, right, top = map(micrometres, rectangle)
            add_polygon(
                component, [(left, bottom), (right, bottom), (right, top), (left, top)], BARE_COPPER
            )
    for x, y in pattern.holes():
        assert pattern.vias
        add_via(component, (micrometres(x), micrometres(y)), micrometres(pattern.vias.drill))
    x, y = map(micrometres, pattern.end)
    add_port(component, "e1", (0, 0), 180, micrometres(pattern.lead))
    add_port(component, "e2", (x, y), 0, micrometres(pattern.lead))
    return component
