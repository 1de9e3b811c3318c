"""Gives an approximate ladder its prototype's ripple back, and checks that it has it."""

from collections.abc import Callable
from dataclasses import replace
from math import log

import numpy as np

from stripflow.network.analysis import analyse, characteristic_of
from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.least_squares import least_squares

_TOLERANCE_DB = 0.02  # A judgement: less than a board's own loss would hide.
_CHECKED_POINTS = 2001  # These three trade time against how closely the ripple is held.
_POINTS_PER_ORDER = 3
_STEPS = 25
_ROUNDING = 1e-13  # What floats leave in a level.
# How far a value may move in its logarithm, and how weakly it is drawn to where it began.
_REACH, _ANCHOR = 1.5, 1e-4
# Aims just inside the ripple, so that a requirement of exactly that loss is met.
_AIM = 0.9995


def restored_ripple(
    ladder: Network,
    prototype: Network,
    mapped: Callable[[Real], Real],
    impedances: tuple[float, float] | None,
) -> Network:
    """Adjusts a normalized ladder's values until its pass band is the prototype's at mapped(ω).

    The lines keep their delay, and are brought between the two `impedances` if those are given.
    """
    low, high = np.array([_log_bounds(element, impedances) for element in ladder.elements]).T
    dense = _crowded(0, 1, _CHECKED_POINTS)
    levels = np.abs(_characteristic(prototype, mapped(dense)))

    def adjusted(factors: Value) -> Network:
        return replace(ladder, elements=tuple(map(_times, ladder.elements, factors)))

    def fitted(start: Real, omega: Real, compared: Callable[[Value], Real]) -> Real:
        aim = _AIM if prototype.source else 1.0
        wanted = compared(aim * _characteristic(prototype, mapped(omega)))

        def residuals(points: Real) -> Real:
            found = compared(_characteristic(adjusted(np.exp(points.T[:, :, None])), omega))
            return np.hstack([(found - wanted) / levels.max(), _ANCHOR * (points - start)])

        return least_squares(residuals, start, low, high, _STEPS, tolerance=1e-2)

    # With its phase the function is nearly linear in the values, so that fit comes first.
    logs = fitted(
        np.clip(np.zeros(len(low)), low, high),
        _crowded(0, 1, _POINTS_PER_ORDER * len(prototype.elements) + 8)[1:],
        lambda value: np.concatenate([value.real, value.imag], axis=-1),
    )
    # Then only the height of each ripple, and the edge.
    slopes = np.diff(levels)
    turns = (slopes[:-1] * slopes[1:] < 0) & (levels[1:-1] > levels.max() / 20)
    # A flat response turns only by rounding.
    turns &= np.abs(np.diff(slopes)) > _ROUNDING
    logs = fitted(logs, np.append(dense[1:-1][turns], 1.0), np.abs)
    return adjusted(np.exp(logs).tolist())


def checked_ripple(network: Network, prototype: Network) -> Network:
    """The network, if each pass band has the prototype's greatest loss and its loss at the edge."""
    wanted = analyse(prototype, _crowded(*prototype.passbands[0], _CHECKED_POINTS)).loss
    for band in network.passbands:
        loss = analyse(network, _crowded(*band, _CHECKED_POINTS)).loss
        misses = [
            loss.max() - wanted.max(),
            loss[-1] - wanted[-1],
            min(loss.min() - wanted.min(), 0),
        ]
        miss = np.abs(misses).max()
        if not miss <= _TOLERANCE_DB:
            raise DesignError(
                f"the pass band misses the ripple asked for by {miss:.2g} dB; give a smaller "
                "angle, or leave out the angle and the weight"
            )
    return network


def _crowded(low: float, high: float, points: int) -> Real:
    """Closer toward the edges, as the ripples are. DC is no edge."""
    share = np.sin(np.linspace(0, np.pi / 2, points)) ** (2 if low else 1)
    return np.asarray(low + (high - low) * share)


def _characteristic(network: Network, omega: Real) -> Value:
    return characteristic_of(network, omega / (2 * np.pi))


def _times(element: Element, factor: Value) -> Element:
    values = {name: value * factor for name, value in element.values.items() if name != "delay"}
    return replace(element, **values)


def _log_bounds(element: Element, impedances: tuple[float, float] | None) -> tuple[float, float]:
    if impedances and element.z:
        return log(impedances[0] / element.z), log(impedances[1] / element.z)
    return -_REACH, _REACH
