"""Ladders of inductors and capacitors, by the band transforms of the low-pass prototype."""

from dataclasses import replace
from functools import partial
from math import inf, pi

import numpy as np

from stripflow.network.elements import Band, Element, Network
from stripflow.network.kinds import CAPACITOR, INDUCTOR, PARALLEL_LC, SERIES_LC, branch_kind
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import FilterTable
from stripflow.synthesis.responses.characteristic import Characteristic
from stripflow.synthesis.responses.prototype import prototype_for, ripple_factor
from stripflow.synthesis.responses.verify import verified


def lumped_filter(table: FilterTable, order: int, etchable: ZRange) -> Network:
    """The ladder of `order` branches, checked against its closed form."""
    prototype = prototype_for(table, order)
    even = table.response == "chebyshev" and order % 2 == 0
    modified = even and table.terminations == "equal"
    shape = Characteristic(table.response, ripple_factor(table.ripple), order, 0, pi / 4, modified)
    # A voltage source puts all its voltage on the load at DC, where an even order has its ripple.
    lift = (table.ripple or 0.0) if even and table.terminations == "single" else 0.0
    network = transformed(prototype, table)
    return verified(network, lambda x: shape.loss(x) - lift, partial(_frequency, table))


def transformed(prototype: Network, table: FilterTable) -> Network:
    """A ladder of series L and shunt C, for 1 Ω and 1 rad/s, in the table's band and impedance."""
    elements = tuple(_branch(element, table) for element in prototype.elements)
    network = replace(prototype, elements=elements, passbands=_passbands(table))
    return network.scaled(table.impedance)


def _span(table: FilterTable) -> Band:
    return table.edges or (0.0, table.cutoff or 0.0)


def _passbands(table: FilterTable) -> tuple[Band, ...]:
    low, high = _span(table)
    if table.band in ("lowpass", "bandpass"):
        return ((low, high),)
    return ((0.0, low), (high, inf)) if table.edges else ((high, inf),)


def _branch(element: Element, table: FilterTable) -> Element:
    low, high = (2 * pi * edge for edge in _span(table))
    inverted = table.band in ("highpass", "bandstop")
    g = element.l or element.c
    value = (1 / g if inverted else g) / (high - low)
    place = element.traits.place
    inductive = element.is_series != inverted
    if not table.edges:
        if inductive:
            return Element(branch_kind(place, INDUCTOR), l=value)
        return Element(branch_kind(place, CAPACITOR), c=value)
    partner = 1 / (low * high * value)
    if inductive:
        return Element(branch_kind(place, SERIES_LC), l=value, c=partner)
    return Element(branch_kind(place, PARALLEL_LC), l=partner, c=value)


def _frequency(table: FilterTable, x: Real) -> Real:
    """Where the filter does what the prototype does at x; of two such, the upper."""
    low, high = _span(table)
    half = (high - low) / 2 * (x if table.band in ("lowpass", "bandpass") else 1 / x)
    return np.asarray(half + np.sqrt(half**2 + low * high))
