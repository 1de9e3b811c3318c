"""Lumped elements and lines between a complex source and a complex load (Şengül 2014)."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product, zip_longest

import numpy as np

from stripflow.network.elements import Band, Element, Network, Termination
from stripflow.network.kinds import KINDS
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.least_squares import least_squares
from stripflow.synthesis.algebra.extraction import extract
from stripflow.synthesis.algebra.modelling import ANY_IMPEDANCE
from stripflow.synthesis.algebra.polynomials import g_from_h
from stripflow.synthesis.match.problem import Problem
from stripflow.synthesis.match.samples import Samples, sampled

# The paper's start, in radians at the upper edge. Left free, the lines tend to shrink to nothing.
_ANGLE = 0.6
_ANGLES = (math.radians(5), math.radians(90))
_STEPS, _TOLERANCE = 200, 1e-6  # Round figures; a start needs far less, as the search refines it.
_START_POINTS, _START_STEPS, _START_TOLERANCE = 15, 12, 1e-2


def mixed_network(
    h_p: Sequence[float], h_lambda: Sequence[float], delay: float, *, line_first: bool = False
) -> Network:
    """The low-pass ladder whose h has the first column h(p, 0) and the first row h(0, λ).

    Lumped elements and lines alternate between 1 Ω terminations, then a transformer. The ladder
    opens with a series L if `h_p` ends above zero, else with a shunt C. Raises InputError, and
    DesignError where rounding leaves a value that is not positive.
    """
    if not (len(h_p) and len(h_lambda) and h_p[0] == h_lambda[0]):
        raise InputError("h_p and h_lambda must begin with the same number, h(0, 0)")
    if not np.isfinite([*h_p, *h_lambda, delay]).all() or delay <= 0:
        raise InputError("the coefficients must be finite, and the delay above 0")
    if len(h_p) > 1 and h_p[-1] == 0:
        raise InputError("ends in 0, which stands for no element; leave it out", key="h_p")
    chips, lines = len(h_p) - 1, len(h_lambda) - 1
    with np.errstate(all="ignore"), suppress(ArithmeticError, np.linalg.LinAlgError):
        # In p, a ladder expands just as stubs do in λ.
        ladder = extract(h_p, g_from_h(h_p, 0), ["stub"] * chips, delay)
        cascade = extract(h_lambda, g_from_h(h_lambda, lines), ["line"] * lines, delay)
        values = [ladder.load, *(element.z for element in ladder.elements + cascade.elements)]
        if all(0 < value < math.inf for value in values):
            rows = [tuple(map(_lumped, ladder.elements)), cascade.elements]
            elements = filter(None, chain(*zip_longest(*(rows[::-1] if line_first else rows))))
            return Network((*elements, Element("transformer", ratio=ladder.load**0.5)), 1.0, 1.0)
    raise DesignError("rounding leaves no ladder of these polynomials; use fewer elements")


def _lumped(stub: Element) -> Element:
    return Element("series_l", l=stub.z) if stub.is_series else Element("shunt_c", c=1 / stub.z)


def double_match(
    source: Termination,
    load: Termination,
    band: Band,
    h_p: Sequence[float] = (1, 1, 1),
    h_lambda: Sequence[float] = (1, 1, 1),
    angle: float = _ANGLE,
    *,
    line_first: bool = False,
    points: int = 11,
) -> Network:
    """The `mixed_network` with the least Σ(1 − gain)² on `points` samples, downhill from a start.

    The start is normalized to the source's resistance and the upper edge, where each line is
    `angle` radians long; that stays between 5° and 90°. The least sum is not the best worst gain.
    """
    samples = sampled(source, load, band, points)
    mixed_network(h_p, h_lambda, angle)  # Refuses a start that is no network.

    def elements(point: Real) -> tuple[Element, ...]:
        *h, delay = point.tolist()
        found = mixed_network(h[: len(h_p)], h[:1] + h[len(h_p) :], delay, line_first=line_first)
        return found.scaled(source.resistance, 2 * math.pi * band[1]).elements

    def shortfall(point: Real) -> Real:
        with suppress(InputError, DesignError):
            return 1 - samples.gain(elements(point))
        return np.full(points, np.nan)

    start = [*h_p, *h_lambda[1:], angle]
    low, high = np.transpose([(-math.inf, math.inf)] * (len(start) - 1) + [_ANGLES])
    found = least_squares(
        lambda batch: np.array([*map(shortfall, batch)]), start, low, high, _STEPS, _TOLERANCE
    )
    return samples.network(elements(found))


def double_match_starts(problem: Problem) -> list[Network]:
    """A design from each published start, of coefficients ±1; none with stubs."""
    chips, lines = problem.parts or 0, problem.lines or 0
    if problem.stubs or not chips:
        return []
    try:
        samples = sampled(problem.source, problem.load, problem.band, _START_POINTS)
    except InputError:
        return []
    starts = []
    for sign, line_first in product((1, -1), (False, True) if lines else (False,)):
        with suppress(DesignError, np.linalg.LinAlgError):
            h_p, h_lambda = [0, *[sign] * chips], [0, *[1] * lines]
            first = mixed_network(h_p, h_lambda, problem.angle or _ANGLE, line_first=line_first)
            elements = first.elements if problem.ideal else first.elements[:-1]
            starts.append(samples.network(_improved(problem, samples, elements)))
    return [start for start in starts if np.isfinite(samples.gain(start.elements)).all()]


def _improved(problem: Problem, samples: Samples, normalized: Sequence[Element]) -> list[Element]:
    """The same sum, over the logarithms of the values, which take bounds and run in batches."""
    level, omega = problem.source.resistance, 2 * math.pi * problem.band[1]
    first = [element.scaled(level, omega) for element in normalized]
    names = [KINDS[element.kind].fields[0] for element in first]
    bounds: dict[str, Value] = {
        "l": np.clip(np.multiply(ANY_IMPEDANCE, level / omega), *problem.l_range),
        "c": np.clip(np.divide(ANY_IMPEDANCE, level * omega), *problem.c_range),
        "z": problem.z_range,
        "ratio": np.sqrt(ANY_IMPEDANCE),
    }

    def elements(values: Value) -> list[Element]:
        return [replace(e, **{name: v}) for e, name, v in zip(first, names, values, strict=True)]

    def shortfall(batch: Real) -> Real:
        return 1 - samples.gain(elements(np.exp(batch).T[:, :, None]))

    start = np.log([element.values[name] for element, name in zip(first, names, strict=True)])
    low, high = np.log([bounds[name] for name in names]).T
    found = least_squares(shortfall, start, low, high, _START_STEPS, _START_TOLERANCE)
    return elements(np.exp(found).tolist())
