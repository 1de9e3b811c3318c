"""The stepped-impedance low-pass: a low line for each capacitor, and a high one for each inductor.

The textbook's lengths (Hong and Lancaster 2001, chapter 5) are only a start, since each line is
also a little of the other element. They are solved for together with the reflection zeros, so that
every ripple between those is as high as the loss at the cutoff. Inside, the source is 1 Ω and the
cutoff 1 rad/s, so a line's delay is its angle there.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.least_squares import least_squares
from stripflow.pdk.models.line_model import ANY_LAMINATE, ROOM_TO_NARROW, ZRange
from stripflow.spec.filter import MAX_ORDER, FilterTable
from stripflow.spec.responses import RESPONSES
from stripflow.spec.spec import Spec
from stripflow.synthesis.filters.printed import characteristic, of_lowest_order
from stripflow.synthesis.responses.prototype import prototype_for
from stripflow.synthesis.responses.shape import ripple_factor

_ORDERS = range(1, MAX_ORDER + 1)
# Of the ports' impedance. Past these a line is a patch or a hair, and adds little rejection.
_USUAL = ZRange(0.25, 2.6)
# A line that is a sixth of a wavelength wide at one frequency resonates across at three times that.
_CLEAR_OF_RESONANCE = 2.7
_ANGLES = (0.002, math.pi / 2)
# A maximally flat response has all its reflection zeros at DC, where no equation tells them apart.
# Spread over this share of the band, they leave a ripple of under 0.4 % of the edge's reflection.
_FLAT_SPREAD = 0.2
_SCALES = np.linspace(0.7, 1.4, 701)
_PASS_BAND = np.sin(np.linspace(0, np.pi / 2, 1000))
_BETWEEN_ZEROS = np.linspace(0.25, 0.75, 9)
# As shares of the reflection at the cutoff. Ripples stay under it by what their samples may miss.
_RIPPLE, _MOST_ERROR = 0.9995, 5e-4


def stepped_network(table: FilterTable, spec: Spec) -> Network:
    """The job: no line may resonate across its width in a required band."""
    assert table.cutoff
    etchable = ZRange()
    if spec.board:
        top = max((limit.edges[1] for limit in spec.limits), default=0.0)
        widest_at = max(table.cutoff, top / _CLEAR_OF_RESONANCE)
        low, _ = spec.board.line_model(widest_at).advised
        etchable = ZRange(low, spec.board.line_model(table.cutoff).lines.high)
    return of_lowest_order(
        table, spec.limits, lambda order: stepped_filter(table, order, etchable), _ORDERS
    )


def stepped_filter(table: FilterTable, order: int, etchable: ZRange) -> Network:
    assert table.cutoff
    prototype, ohms = prototype_for(table, order), table.impedance
    most = etchable if etchable.low else ZRange(*(z * ohms / 50 for z in ANY_LAMINATE))
    most = most.over(ohms)
    if not most.low < 1 < most.high:
        raise DesignError(
            f"a stepped filter needs lines under and over {ohms:g} Ω, and at these frequencies "
            f"this laminate gives {most.low * ohms:.3g} to {most.high * ohms:.3g} Ω; take a "
            f"{'thinner' if most.low >= 1 else 'thicker'} laminate or another impedance"
        )
    usual = ZRange(max(most.low, _USUAL.low), min(ROOM_TO_NARROW * most.high, _USUAL.high))
    for low, high in (usual, most):
        if low < 1 < high and (lines := _lines(table, prototype, low, high)):
            network = replace(prototype, elements=lines).scaled(ohms, 2 * math.pi * table.cutoff)
            return replace(network, passbands=((0.0, table.cutoff),)).noting(
                f"The lines have {low * ohms:.3g} and {high * ohms:.3g} Ω, and their lengths are "
                "fitted to the response."
            )
    raise DesignError(
        f"lines of {most.low * ohms:.3g} and {most.high * ohms:.3g} Ω differ too little for a "
        f"stepped filter of order {order} between {ohms:g} Ω; take less ripple, a lower order, "
        'another laminate or method = "traps"'
    )


def _lines(
    table: FilterTable, prototype: Network, low: float, high: float
) -> tuple[Element, ...] | None:
    """None if no lengths give the response."""
    order, epsilon = len(prototype.elements), ripple_factor(table.ripple)
    z = np.array([high if each.is_series else low for each in prototype.elements])
    is_flat, is_matched = not RESPONSES[table.response].ripples, prototype.load == 1
    zeros = _reflection_zeros(order, is_matched)
    # An odd order is symmetric.
    own = np.minimum(np.arange(order), np.arange(order)[::-1]) if order % 2 else np.arange(order)
    count = own.max() + 1

    def residuals(points: Real, levels: bool = True) -> Real:
        angles: Value = np.exp(points[:, own])
        at = np.tile(_FLAT_SPREAD * zeros, (len(points), 1)) if is_flat else points[:, count:]
        ends = np.hstack([np.zeros((len(points), int(is_matched))), at])
        between = ends[:, :-1, None] + np.diff(ends)[..., None] * _BETWEEN_ZEROS
        omega = np.hstack([np.ones((len(points), 1)), at, between.reshape(len(points), -1)])
        batch = (Element("line", z=z[n], delay=angles[:, n, None]) for n in range(order))
        ratio = characteristic(batch, omega, prototype.load) / epsilon
        edge, nulls, ripples = np.split(ratio, [1, 1 + len(zeros)], axis=1)
        errors = [np.arcsinh(abs(edge)) - np.arcsinh(1), nulls.real, nulls.imag]
        if levels and not is_flat:
            errors.append(_peaks(abs(ripples).reshape(between.shape)) - _RIPPLE)
        if is_matched and not order % 2:
            # A double zero at DC: the lines' inductance and capacitance cancel.
            errors.append(angles @ (z - 1 / z)[:, None] / epsilon)
        return np.hstack(errors)

    angles, moving = _first_angles(prototype, z)[:count], zeros[: 0 if is_flat else None]
    bounds = np.vstack([np.tile(np.log(_ANGLES), (count, 1)), np.tile([0, 1], (len(moving), 1))])
    found, (least, most) = np.append(np.log(angles), moving), bounds.T
    descend = partial(least_squares, low=least, high=most, steps=60, enough=1e-14, stride=0.2)
    # The zeros stay at first, or two of them might settle on one null.
    lengths = np.arange(len(found)) < count
    found = descend(partial(residuals, levels=False), found, tolerance=0.01, free=lengths)
    found = descend(residuals, found, tolerance=1e-4)
    values = zip(z.tolist(), np.exp(found[own]).tolist(), strict=True)
    lines = tuple(Element("line", z=ohms, delay=angle) for ohms, angle in values)
    # A fit that has gone astray may have a ripple where none of its samples lies.
    worst = abs(characteristic(lines, _PASS_BAND, prototype.load)).max() / epsilon
    return lines if max(abs(residuals(found[None])).max(), worst - 1) < _MOST_ERROR else None


def _reflection_zeros(order: int, is_matched: bool) -> Real:
    """Those of the lumped Chebyshev filter that lie above DC, in rising order."""
    zeros = np.cos((np.arange(order // 2)[::-1] + 0.5) * np.pi / order)
    if order % 2 or not is_matched:
        return zeros
    return np.asarray(np.sqrt((zeros[1:] ** 2 - zeros[0] ** 2) / (1 - zeros[0] ** 2)))


def _first_angles(prototype: Network, z: Real) -> Real:
    """At the cutoff, each line has its element's reactance, less what its neighbours add to that.

    That misses the cutoff by more than a high order's ripples are apart, so all are then scaled.
    """
    values = np.array([each.l or each.c for each in prototype.elements])
    strength = np.maximum(z, 1 / z)
    angles = np.zeros(len(z))
    for _ in range(10):
        stray = np.pad(np.tan(angles / 2) / strength, 1)
        angles = np.arcsin(np.clip((values - stray[:-2] - stray[2:]) / strength, 0.02, 0.95))
    lines = (Element("line", z=ohms, delay=angle) for ohms, angle in zip(z, angles, strict=True))
    wanted = abs(characteristic(prototype.elements, np.ones(1), prototype.load))
    is_passed = abs(characteristic(lines, _SCALES, prototype.load)) <= wanted
    return angles * float(_SCALES[is_passed].max() if is_passed.any() else 1.0)


def _peaks(samples: Value) -> Real:
    """The top of a parabola through the highest along the last axis, and its two neighbours."""
    at = samples[..., 1:-1].argmax(axis=-1)[..., None] + np.arange(3)
    left, top, right = np.moveaxis(np.take_along_axis(samples, at, axis=-1), -1, 0)
    bend = np.maximum(2 * top - left - right, abs(right - left) / 2 + 1e-12)
    return np.asarray(top + (right - left) ** 2 / (8 * bend))
