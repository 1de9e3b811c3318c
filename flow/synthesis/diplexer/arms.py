"""The two arms of a diplexer, from one singly terminated prototype.

Such a ladder's input conductance is its own gain. So a low-pass and a high-pass that each have half
of it at the crossover add up to a match, exactly for a Butterworth response and nearly for others.
"""

from dataclasses import replace
from functools import partial
from math import asin, atan, log, pi

import numpy as np

from stripflow.network.analysis import analyse, multiport_of
from stripflow.network.elements import Band, Element, Network
from stripflow.network.half_power import three_db_over
from stripflow.network.kinds import COMMON
from stripflow.network.split import Split
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.least_squares import least_squares
from stripflow.pdk.models.line_model import ROOM_TO_NARROW, ZRange
from stripflow.spec.diplexer import DiplexerTable
from stripflow.spec.filter import FilterTable
from stripflow.spec.values import BandName
from stripflow.synthesis.filters.lumped import transformed

_PAST_THE_EDGE = np.geomspace(0.2, 100, 800) / (2 * pi)  # Of a prototype, in Hz.
# Against the ports' impedance. More extreme lines would act more like chips, but are lossy or wide.
_LINES = ZRange(0.36, 2.6)
_STUB = 1.7  # Against the lowest line: a stub as wide as that would be a patch.
_LONGEST_SINE = 0.9  # A line that is too low for its inductor starts at 64°.
# How far a value may move in its logarithm, and how weakly it is drawn to where it began.
_REACH, _ANCHOR = log(3), 0.02
_STEPS, _TOLERANCE = 40, 1e-3
_EXACT = 1e-12  # A misfit that is only rounding.


def joined(
    prototype: Network, impedance: float, crossover: float, bands: tuple[Band, Band]
) -> Network:
    """Of chips, and not yet tuned. `bands` are the pass bands to ports 2 and 3."""
    found, _ = three_db_over(0.0, partial(analyse, prototype), _PAST_THE_EDGE)
    half_power = 2 * pi * float(found[0])

    def arm(band: BandName, cutoff: float) -> tuple[Element, ...]:
        table = FilterTable.model_construct(band=band, cutoff=cutoff, impedance=impedance)
        return transformed(prototype, table).elements

    lower, upper = arm("lowpass", crossover / half_power), arm("highpass", crossover * half_power)
    return Network(
        (*reversed(lower), Element(COMMON.name), *upper),
        impedance,
        impedance,
        bands[:1],
        prototype.notes,
        crossover=crossover,
        upper_band=bands[1],
    )


def tuned_together(lumped: Network, table: DiplexerTable, etchable: ZRange) -> Network:
    """By the table's method, with the least reflection that keeps the outputs' ratio."""
    start = lumped.elements
    if table.method != "lumped":
        etchable = ZRange(etchable.low, ROOM_TO_NARROW * etchable.high)
        lines = etchable.preferring(*(share * table.impedance for share in _LINES))
        omega = 2 * pi * lumped.crossover
        start = tuple(_printed(each, omega, lines, table.method == "stubs") for each in start)
    split = Split.of(lumped)
    knobs = [(at, name) for at, each in enumerate(start) for name in each.values if name != "z"]

    def adjusted(factors: Value) -> Network:
        elements = list(start)
        for (at, name), factor in zip(knobs, factors, strict=True):
            elements[at] = replace(elements[at], **{name: start[at].values[name] * factor})
        return replace(lumped, elements=tuple(elements))

    def residuals(points: Real) -> Real:
        networks = multiport_of(adjusted(np.exp(points.T[:, :, None])), split.frequency)
        misfit = split.misfit(*networks.waves(lumped.source, lumped.load))
        return np.hstack([misfit, _ANCHOR * points])

    logs = least_squares(
        residuals, np.zeros(len(knobs)), -_REACH, _REACH, _STEPS, _TOLERANCE, enough=_EXACT
    )
    return adjusted(np.exp(logs).tolist())


def _printed(chip: Element, omega: float, lines: ZRange, with_stubs: bool) -> Element:
    """The copper that acts like it at ω. A series capacitor has none."""

    def copper(kind: str, z: float, angle: float) -> Element:
        return Element(kind, z=z, delay=angle / omega)

    match chip.kind:
        case "series_l":
            return copper("line", lines.high, asin(min(omega * chip.l / lines.high, _LONGEST_SINE)))
        case "shunt_l":
            return copper("shunt_short_stub", lines.high, atan(omega * chip.l / lines.high))
        case "shunt_c" if with_stubs:
            z = _STUB * lines.low
            return copper("shunt_open_stub", z, atan(omega * chip.c * z))
        case "shunt_c":
            return copper("line", lines.low, asin(min(omega * chip.c * lines.low, _LONGEST_SINE)))
    return chip
