"""Lumped low-pass prototypes: 1 Ω, with the pass band's edge at 1 rad/s."""

from itertools import zip_longest
from math import pi
from pkgutil import resolve_name
from typing import Literal

import numpy as np

from stripflow.network.elements import Element, Network
from stripflow.network.kuroda import dual_element
from stripflow.network.response import HALF_POWER_DB
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError, InputError, suggestion
from stripflow.spec.filter import FilterTable
from stripflow.spec.responses import RESPONSES, ResponseName, check_rejection
from stripflow.synthesis.responses.shape import Ladder, Shape, ripple_factor


def lowpass_prototype(
    response: ResponseName,
    order: int,
    ripple: float | None = None,
    first: Literal["shunt", "series"] = "shunt",
    terminations: Literal["equal", "natural", "single"] = "equal",
    rejection: float | None = None,
) -> Network:
    """`ripple` is the loss at the edge in dB; a response that does not ripple has half power
    without it. `rejection` is the least loss in the stop band of a response with zeros.

    A singly terminated ladder starts in series whatever `first` says: a shunt element would do
    nothing across its ideal voltage source. Raises DesignError if a value would be negative.
    """
    shape = _shape(response, order, ripple, terminations, rejection)
    ladder: Ladder = resolve_name(RESPONSES[response].prototype)(shape)
    is_single = terminations == "single"
    in_series = is_single or first == "series"
    elements = []
    for place, (l, c) in enumerate(zip_longest(ladder.values, ladder.partners), not in_series):
        branch = Element("series_lc_parallel", l=l, c=c) if c else Element("series_l", l=l)
        elements.append(dual_element(branch) if place % 2 else branch)
    return Network(
        tuple(elements),
        0.0 if is_single else 1.0,
        ladder.load if in_series else 1 / ladder.load,
        passbands=((0.0, 1 / (2 * pi)),),
        notes=ladder.notes,
    )


def prototype_for(table: FilterTable, order: int) -> Network:
    return lowpass_prototype(
        table.response, order, table.ripple, table.first, table.terminations, table.rejection
    )


def loss_for(table: FilterTable, order: int, x: Real) -> Real:
    """In dB, of that prototype at x rad/s, by its closed form."""
    shape = _shape(table.response, order, table.ripple, table.terminations, table.rejection)
    loss = resolve_name(RESPONSES[table.response].loss)
    # A voltage source puts all its voltage on the load at DC, where an even order has its ripple.
    lift = loss(shape, np.zeros(1))[0] if table.terminations == "single" else 0.0
    return np.asarray(loss(shape, x) - lift)


def _shape(
    response: str, order: int, ripple: float | None, terminations: str, rejection: float | None
) -> Shape:
    if response not in RESPONSES:
        raise InputError(f"is not known; {suggestion(response, RESPONSES)}", key="response")
    family = RESPONSES[response]
    if family.most_order and order > family.most_order:
        raise DesignError(
            f"the {family.title} response is made up to order {family.most_order}, and not "
            f"{order}; lower the order"
        )
    if family.ripples and ripple is None:
        raise InputError(f"the {family.title} response needs one, in dB", key="ripple")
    if rejection is not None:
        check_rejection(response, rejection, ripple or HALF_POWER_DB)
    elif family.has_zeros:
        raise InputError(f"the {family.title} response needs one, in dB", key="rejection")
    return Shape(order, ripple_factor(ripple), ripple_factor(rejection or 0.0), terminations)
