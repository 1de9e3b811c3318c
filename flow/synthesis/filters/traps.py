"""The printed low-pass with zeros: open or radial stubs between high-impedance lines.

No closed form has lines of unequal length, so the values are searched for, from the lumped
prototype's. This module says what is searched for, and `trap_search` finds it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Network
from stripflow.network.limits import Limit
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import show, show_band
from stripflow.pdk.models.line_model import ROOM_TO_NARROW, LineModel, ZRange
from stripflow.spec.filter import FilterTable, ripple_of
from stripflow.spec.responses import RESPONSES
from stripflow.spec.spec import Spec
from stripflow.synthesis.filters.printed import of_lowest_order
from stripflow.synthesis.filters.trap_search import Level, Mask, searched, zero_of
from stripflow.synthesis.filters.trap_stubs import Room, Stubs
from stripflow.synthesis.responses.prototype import prototype_for
from stripflow.synthesis.responses.shape import ripple_factor

_MOST_ORDER = 15
# In cutoffs: the stop band where none is required, which holds the cutoff's first two harmonics.
_HARMONICS = (1.8, 3.2)
_USUAL_REJECTION = 30.0
# What a board needs in hand. Its bands drift by this share; the rest is in dB, but for the share
# of a loss limit that is left to reflection, beside the heat.
_DRIFT, _SPARE_REJECTION, _SPARE_RETURN_LOSS, _REFLECTED = 0.02, 3.0, 2.0, 0.4
_SKIRT_GIVEN = 0.2
_UNDER = 0.997  # Of a required level: what the search may miss between its frequencies.
# Of the ports' impedance: a thinner line adds loss, and little rejection.
_HIGHEST = 2.4
_LOWEST_STUB = 0.25  # Of the ports' impedance, where no laminate says.


def traps_network(table: FilterTable, spec: Spec) -> Network:
    """The job: the zeros follow from the requirements, and the stubs' shapes from the laminate."""
    assert table.cutoff
    lines = spec.board.line_model(table.cutoff) if spec.board else None
    etchable = lines.stubs if lines else ZRange()
    stricter = (
        [_with_spare(limit, table) for limit in spec.limits if not limit.is_delay] if lines else []
    )

    def make(order: int) -> Network:
        return traps_filter(table, order, etchable, stricter or spec.limits, lines)

    rejections = [limit for limit in stricter if limit.kind == "min_loss"]
    return of_lowest_order(table, spec.limits, make, _orders(table), rejections)


def traps_filter(
    table: FilterTable,
    order: int,
    etchable: ZRange,
    limits: Sequence[Limit] = (),
    lines: LineModel | None = None,
) -> Network:
    """Without the laminate's `lines`, every stub is straight."""
    assert table.cutoff
    if order not in (orders := _orders(table)):
        raise DesignError(
            f"the traps method makes orders {orders[0]} to {orders[-1]} of this form, and not "
            f"{order}; take another order or method"
        )
    ohms, omega = table.impedance, 2 * math.pi * table.cutoff
    highest = min(ROOM_TO_NARROW * etchable.high / ohms, _HIGHEST)
    if highest <= 1:
        raise DesignError(
            f"traps need lines of more than {ohms:g} Ω between them, and the thinnest that can be "
            f"etched has {etchable.high:.3g} Ω; take a thicker laminate, a lower εr or finer rules"
        )
    stubs = Stubs.on(lines, ohms, omega) if lines else None
    room = Room(ZRange(max(etchable.low / ohms, _LOWEST_STUB), highest), stubs)
    prototype, mask = prototype_for(table, order), _mask(table, order, limits)
    elements = searched(prototype, mask, room)
    if not elements:
        raise DesignError(
            f"no traps filter of order {order} was found with this pass band and lines of up to "
            f"{highest * ohms:.3g} Ω; take another order, ripple or laminate"
        )
    network = Network(elements, 1.0, prototype.load).scaled(ohms, omega)
    network = replace(network, passbands=((0.0, table.cutoff),), keeps_stubs=True)
    return network.noting(*_notes(network, table, mask, is_required=bool(_stopped(table, limits))))


def _orders(table: FilterTable) -> range:
    """A lone line has no zero."""
    return range(1 if table.first == "shunt" else 2, _MOST_ORDER + 1)


def _with_spare(limit: Limit, table: FilterTable) -> Limit:
    assert table.cutoff
    low, high = limit.edges[0] * (1 - _DRIFT), limit.edges[1] * (1 + _DRIFT)
    if limit.kind == "min_loss":
        # A narrow skirt cannot give up that much.
        low = max(low, limit.edges[0] - _SKIRT_GIVEN * (limit.edges[0] - table.cutoff))
        return replace(limit, level=limit.level + _SPARE_REJECTION, edges=(low, high))
    level = (
        _REFLECTED * limit.level if limit.kind == "max_loss" else limit.level + _SPARE_RETURN_LOSS
    )
    # The response ends at the cutoff, unless the user asks for more.
    return replace(limit, level=level, edges=(low, min(high, max(limit.edges[1], table.cutoff))))


def _stopped(table: FilterTable, limits: Sequence[Limit]) -> list[Level]:
    assert table.cutoff
    return [
        Level(max(limit.edges[0] / table.cutoff, 1.0), high, ripple_factor(max(limit.level, 0.01)))
        for limit in limits
        if limit.kind == "min_loss" and (high := limit.edges[1] / table.cutoff) > 1
    ]


def _mask(table: FilterTable, order: int, limits: Sequence[Limit]) -> Mask:
    assert table.cutoff
    passed = []
    for limit in limits:
        low, high = (edge / table.cutoff for edge in limit.edges)
        if limit.kind in ("max_loss", "min_return_loss") and low <= 1 and limit.level > 0:
            loss = limit.level if limit.kind == "max_loss" else ripple_of(limit.level)
            passed.append(Level(low, high, _UNDER * ripple_factor(loss)))
    stopped = _stopped(table, limits) or [Level(*_HARMONICS, ripple_factor(_USUAL_REJECTION))]
    flatness = order if not RESPONSES[table.response].ripples else 0
    return Mask(ripple_factor(table.ripple), flatness, tuple(passed), tuple(sorted(stopped)))


def _notes(network: Network, table: FilterTable, mask: Mask, is_required: bool) -> list[str]:
    assert table.cutoff
    zeros = sorted(float(zero_of(each)) for each in network.elements if each.is_shunt)
    where = ", ".join(dict.fromkeys(show(zero, "Hz", 3) for zero in zeros))
    band = show_band(_HARMONICS[0] * table.cutoff, _HARMONICS[1] * table.cutoff)
    notes = [f"The ideal network has zeros at {where}."]
    if not is_required:
        notes.append(
            f"No stop band above the cutoff is required, so they are placed to reject {band}."
        )
    if fans := sum(each.kind == "shunt_radial_stub" for each in network.elements):
        which = "One stub is" if fans == 1 else f"{fans} stubs are"
        notes.append(f"{which} radial, where a straight one would be too wide.")
    loss = float(analyse(network, np.array([table.cutoff])).loss[0])
    if mask.is_tightened:
        notes.append(
            "The requirements, with any room for the board, allow less loss in the pass band than "
            f"the response does, and come first. The loss at the cutoff is {loss:.2g} dB."
        )
    return notes
