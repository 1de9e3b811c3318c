"""A low-pass of equal lines whose S11 follows that of the lumped prototype.

Until the last step, impedances are in units of the port's and frequencies in units of the cutoff.
"""

from dataclasses import replace
from math import asin, ceil, degrees, pi, radians, sin, tan

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Band, Element, Network
from stripflow.network.response import HALF_POWER_DB
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show, show_band
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import MAX_ORDER, ReflectanceTable
from stripflow.synthesis.algebra.modelling import Fit, Model, finish, fixed_point_fit
from stripflow.synthesis.filters.forecast import FIT_LEEWAY, Forecast, loss_at, prototype_loss
from stripflow.synthesis.responses.characteristic import Characteristic
from stripflow.synthesis.responses.prototype import prototype_for
from stripflow.synthesis.responses.shape import ripple_factor

# In port impedances. A wider range gains little rejection, and makes every step larger.
_LOWEST_Z, _HIGHEST_Z = 0.3, 2.4
# Short lines fit best and reject most, but need extreme impedances. These shares of the length
# that the largest element asks for are tried in turn.
_LENGTH_SHARES = (0.8, 0.9, 1.05)
_SHORTEST, _LONGEST = radians(15), radians(55)  # Judgements, of impedance against fit.
_LONGEST_IN_FIT = radians(80)  # Short of 90°, where Richards' variable is infinite.
# With a given angle, the impedances get this much more room than the largest element asks for.
_ROOM = 1.5
_POINTS_PER_LINE = 4  # A few on each ripple.
_CLEARLY_OVER = 1.15  # Times the ripple. A judgement: tuning can take back less than this.
# Up to this many lines every angle is tried; past it, the first that holds the ripple is taken.
_QUICK_LINES = 14
_STOP_BAND = 1.5  # In cutoffs: where rejection is compared, on the skirt.


def reflectance_filter(table: ReflectanceTable, order: int, etchable: ZRange) -> Network:
    assert table.cutoff is not None
    low, high = table.fit or (0.0, table.cutoff)
    band, lumped, z_range, lines, angles = _setting(table, order, etchable)
    frequency = _samples(table, lines, *band)
    reflectance = analyse(lumped, frequency).reflection
    allowed = _CLEARLY_OVER * (table.ripple or HALF_POWER_DB)
    fits = []
    for angle in angles:
        model = Model(frequency, reflectance, ["line"] * lines, angle / (2 * pi), lumped.load)
        fit = _refined(table, lumped, model, z_range) if table.refine else fixed_point_fit(model)
        fits.append(fit)
        if lines > _QUICK_LINES and _ripple(fit, band) <= allowed:
            break
    fit = min(fits, key=lambda fit: (max(_ripple(fit, band), allowed), -_rejection(fit.network)))
    network = replace(fit.network, passbands=((0.0, 1.0),), notes=lumped.notes)
    network = network.scaled(table.impedance, table.cutoff).noting(
        f"{lines} lines, each {360 * fit.network.elements[0].delay:.4g}° at the cutoff, follow the "
        f"lumped prototype's S11 within {fit.rms:.2g} rms and {fit.worst:.2g} at worst, "
        f"at {len(frequency)} points over {show_band(low, high)}.",
        f"The stop band is not fitted: at {show(_STOP_BAND * table.cutoff, 'Hz')} the lines lose "
        f"{_rejection(fit.network):.1f} dB and the prototype {_rejection(lumped):.1f} dB.",
    )
    if (ripple := _ripple(fit, (0.0, 1.0))) > allowed:
        network = network.noting(
            f"The fit is poor: the loss reaches {ripple:.3g} dB below {show(table.cutoff, 'Hz')}, "
            f"where {table.ripple or HALF_POWER_DB:.3g} dB was asked for. {_remedy(table, band)}"
        )
    return network


def reflectance_forecast(table: ReflectanceTable, order: int, etchable: ZRange) -> Forecast:
    """The fit rejects no more than its prototype, nor than the steepest row of as many lines."""
    *_, lines, angles = _setting(table, order, etchable)
    epsilon = ripple_factor(table.ripple)

    def loss_with(angle: float, frequency: Real) -> Real:
        theta = angle * frequency / (table.cutoff or 0.0)
        steepest = Characteristic("chebyshev", epsilon, 0, lines, angle)
        most = loss_at(steepest, np.sin(theta), tan(angle) * np.cos(theta))
        # The response mirrors about each quarter wave.
        x = np.arcsin(np.abs(np.sin(theta))) / angle
        return np.minimum(prototype_loss(table, order, x), np.where(x > 1, most, np.inf))

    # Two lines or more for each element leave a fit so loose that it takes all its steps.
    is_slow = lines >= 2 * order > 2 or not table.refine
    return Forecast(
        lambda frequency: np.max([loss_with(angle, frequency) for angle in angles], axis=0),
        (16 if is_slow else 2.5) * lines * len(angles),
        FIT_LEEWAY,
    )


def _setting(
    table: ReflectanceTable, order: int, etchable: ZRange
) -> tuple[Band, Network, ZRange, int, list[float]]:
    """The band to fit, the prototype, the impedances, the number of lines, and angles to try."""
    assert table.cutoff is not None
    low, high = table.fit or (0.0, table.cutoff)
    band = (low / table.cutoff, high / table.cutoff)
    _check_band(table, *band)
    lumped = _prototype(table, order)
    z_range = etchable.over(table.impedance).preferring(_LOWEST_Z, _HIGHEST_Z)
    sine = _needed_sine(lumped, z_range)
    lines = table.lines or _line_count(table, order, sine)
    return band, lumped, z_range, lines, _angles(table, order, sine, lines, band[1])


def _check_band(table: ReflectanceTable, low: float, high: float) -> None:
    if low >= min(high, 1.0):
        raise InputError(
            "must span some of the pass band; start it at 0 Hz, or leave it out", key="filter.fit"
        )
    if table.angle and table.angle * high >= pi / 2:
        raise InputError(
            f"ends where the lines are {degrees(table.angle * high):.4g}° long, and must stay "
            f"under 90°; end it lower, or take an angle under {90 / high:.4g} deg",
            key="filter.fit",
        )


def _prototype(table: ReflectanceTable, order: int) -> Network:
    return prototype_for(table, order).scaled(omega=2 * pi)


def _needed_sine(lumped: Network, z_range: ZRange) -> float:
    """Of the shortest etchable line that can stand for every element: ωL = Z·sin θ = sin θ / ωC."""
    return 2 * pi * max(max(e.l / z_range.high, e.c * z_range.low) for e in lumped.elements)


def _angle_of(sine: float) -> float:
    return min(max(asin(min(sine, 1.0)), _SHORTEST), _LONGEST)


def _line_count(table: ReflectanceTable, order: int, sine: float) -> int:
    """Spare lines make up for the delay that lines lack near a Chebyshev edge."""
    lines = order + 1 + (order // 8 if table.response == "chebyshev" else 0)
    if table.angle:
        each = round(_angle_of(sine) / table.angle)
        lines = max(lines, order * min(each, 2 * MAX_ORDER // order))
    return lines


def _angles(
    table: ReflectanceTable, order: int, sine: float, lines: int, highest: float
) -> list[float]:
    if table.angle:
        return [table.angle]
    each = max(lines // order, 1) if table.lines else 1
    angles = (_angle_of(share * sine) / each for share in _LENGTH_SHARES)
    return sorted({min(angle, _LONGEST_IN_FIT / highest) for angle in angles})


def _samples(table: ReflectanceTable, lines: int, low: float, high: float) -> Real:
    """Given points are evenly spaced. Chosen ones crowd toward the edge, as the ripples do."""
    if table.points is None:
        shares = np.sin(np.linspace(0, pi / 2, _POINTS_PER_LINE * lines + 8))
        return np.asarray(low + (high - low) * shares)
    # A sample gives two equations, but one at DC gives none.
    least = ceil(lines / 2) + (1 if low == 0 else 0)
    if table.points < least:
        raise InputError(
            f"{table.points} cannot determine {lines} lines; give {least} or more, or none",
            key="filter.points",
        )
    return np.linspace(low, high, table.points)


def _refined(table: ReflectanceTable, lumped: Network, model: Model, z_range: ZRange) -> Fit:
    """Starts from the stepped-impedance form of the ladder.

    Unlike the fixed point, that exists at any order, and is near a fit that also has a stop band.
    """
    lines = len(model.sections)
    if lines < len(lumped.elements):
        lumped = _prototype(table, lines)
    each = lines // len(lumped.elements)
    angle = min(2 * pi * model.delay * each, pi / 2)
    # With this in place of sin θ, a long row of high and low lines cuts off where the ladder does.
    length = 2 * tan(angle / 2)
    stepped = [
        max(2 * pi * e.l / length, 1.0) if e.is_series else min(length / (2 * pi * e.c), 1.0)
        for e in lumped.elements
        for _ in range(each)
    ]
    stepped += [model.load or 1.0] * (lines - len(stepped))
    start = Network(tuple(Element("line", z=z, delay=model.delay) for z in stepped), 1.0, 1.0)
    room = max(
        1.0,
        (_ROOM if table.angle else _LENGTH_SHARES[0]) * _needed_sine(lumped, z_range) / sin(angle),
    )
    return finish(model, start, (z_range.low / room, z_range.high * room))


def _ripple(fit: Fit, band: tuple[float, float]) -> float:
    """The most loss in the part of the pass band that `band` covers."""
    shares = np.sin(np.linspace(0, pi / 2, 40 * len(fit.network.elements)))
    frequency = band[0] + (min(band[1], 1.0) - band[0]) * shares
    return float(analyse(fit.network, frequency).loss.max())


def _rejection(network: Network) -> float:
    return float(analyse(network, np.array([_STOP_BAND])).loss[0])


def _remedy(table: ReflectanceTable, band: tuple[float, float]) -> str:
    if band != (0.0, 1.0):
        return "Fit the whole pass band and no more."
    if not table.refine:
        return "Set refine = true."
    return (
        "Try more points, more lines or a shorter angle."
        if table.points
        else "Try more lines or a shorter angle."
    )
