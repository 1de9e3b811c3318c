"""Low-pass ladders whose connecting lines are part of the filter (Sümer 2007)."""

from contextlib import suppress
from dataclasses import replace
from math import asin, cos, degrees, pi, radians, sin, tan

import numpy as np

from stripflow.network.elements import Element, Network
from stripflow.network.kuroda import dual_element
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.units import show
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import MixedTable
from stripflow.synthesis.filters.forecast import FIT_LEEWAY, Forecast, prototype_loss
from stripflow.synthesis.filters.mixed import (
    comfortable,
    noting_spurious_bands,
    off_centre,
    threshold,
)
from stripflow.synthesis.responses.prototype import prototype_for
from stripflow.synthesis.responses.ripple import checked_ripple, restored_ripple

# The thesis's: a quarter wave at ten times the cutoff.
_USUAL_ANGLE = radians(9)
# The lines' share of the mapped frequency at the edge, α·sin(angle), when the angle is chosen.
_MOST_SHARE = 0.5
_LARGEST_ALPHA = 1e6  # Only the top of a bisection; the least α is a few at most.
_TRIED_ALPHAS = 40  # Over a factor of three, they lie 3 % apart.


def unit_element_ladder(prototype: Network, alpha: float, delay: float) -> Network:
    """The published ladder with lines of `delay` between the elements of a normalized prototype.

    It substitutes α·sinh(p·delay) + β·p·cosh(p·delay) for p, with the β that keeps the edge at
    1 rad/s. The series stub that would be left over is absorbed in the last inductor, and the
    last capacitor of an even order stays as it is. A prototype that starts in shunt gives the
    dual. The ripple is near the prototype's, not equal to it.
    """
    if not 0 < delay < pi / 2:
        raise InputError("the delay must lie between 0 and π/2")
    least, most = _alpha_range(prototype, delay)
    if not least <= alpha < most:
        raise DesignError(
            f"a weight of {alpha:g} gives a negative element; at this order and angle it must "
            f"lie between {least:.4g} and {most:.4g}"
        )
    g, beta = _values(prototype), _beta(alpha, delay)
    *lines, remainder = _impedances(g, alpha)
    elements = []
    for index, z in enumerate(lines):
        value = beta * g[index]
        elements.append(Element("shunt_c", c=value) if index % 2 else Element("series_l", l=value))
        elements.append(Element("line", z=z, delay=delay))
    elements.append(Element("series_l", l=beta * g[len(lines)] + remainder * tan(delay)))
    if len(g) % 2 == 0:
        elements.append(Element("shunt_c", c=g[-1]))
    in_series = prototype.elements[0].is_series
    return replace(
        prototype, elements=tuple(elements if in_series else map(dual_element, elements))
    )


def least_alpha(prototype: Network) -> float:
    """The α below which a line or the remainder of `unit_element_ladder` is negative."""
    g = _values(prototype)
    if len(g) < 3:
        raise DesignError("a ladder with lines between its parts needs an order of 3 or more")
    return threshold(lambda alpha: bool(_impedances(g, alpha)), 0, _LARGEST_ALPHA)


def mixed_lines_filter(table: MixedTable, order: int, etchable: ZRange) -> Network:
    prototype = prototype_for(table, order)
    lines = comfortable(etchable, table.impedance)
    alpha = table.weight or _chosen_alpha(prototype, table, lines)
    angle = table.angle or min(_USUAL_ANGLE, asin(min(_MOST_SHARE / alpha, 1)))
    beta, cutoff = _beta(alpha, angle), table.cutoff or 0.0
    ladder = unit_element_ladder(prototype, alpha, angle)

    def mapped(omega: Real) -> Real:
        return alpha * np.sin(omega * angle) + beta * omega * np.cos(omega * angle)

    def restored(impedances: tuple[float, float] | None) -> Network:
        adjusted = restored_ripple(ladder, prototype, mapped, impedances)
        return checked_ripple(adjusted.scaled(table.impedance, 2 * pi * cutoff), prototype)

    network = None
    if not table.weight:
        # The chips can mostly make up for lines that are held to what can be etched.
        with suppress(DesignError):
            network = restored(lines)
    network = (network or restored(None)).noting(
        f"The lines have the weight {alpha:.4g}, and are {degrees(angle):.4g}° long at "
        f"{show(cutoff, 'Hz')}; all values were then adjusted to restore the ripple."
    )
    return noting_spurious_bands(network, 3)


def mixed_lines_forecast(table: MixedTable, order: int, etchable: ZRange) -> Forecast:
    """The prototype's response, which the lines only make less steep."""
    return Forecast(
        lambda frequency: prototype_loss(table, order, frequency, table.cutoff or 0.0),
        12 * order,
        FIT_LEEWAY,
        knows_reflection=table.terminations != "single",
    )


def _values(prototype: Network) -> list[float]:
    return [element.l or element.c for element in prototype.elements]


def _beta(alpha: float, delay: float) -> float:
    return 1 / cos(delay) - alpha * tan(delay)


def _impedances(g: list[float], alpha: float) -> list[float]:
    """Those of the lines, then the remainder's; none if one of them is not positive."""
    impedances, carried = [], 0.0
    for index in range(len(g) if len(g) % 2 else len(g) - 1):
        # An impedance after an inductor, an admittance after a capacitor.
        rest = alpha * g[index] - carried
        if rest <= 0:
            return []
        carried = 1 / rest
        impedances.append(carried if index % 2 else rest)
    return impedances


def _alpha_range(prototype: Network, delay: float) -> tuple[float, float]:
    least, most = least_alpha(prototype), 1 / sin(delay)
    if least >= most:
        raise DesignError(
            f"no weight keeps every element positive with lines of {degrees(delay):.4g}°; at "
            f"this order the angle must be under {degrees(asin(1 / least)):.4g}°"
        )
    return least, most


def _chosen_alpha(prototype: Network, table: MixedTable, lines: ZRange) -> float:
    """The one whose lines are easiest to etch. The range's ends leave nothing of some element."""
    least = least_alpha(prototype)
    delay = table.angle or asin(min(1 / (3 * least), sin(_USUAL_ANGLE)))
    most = min(_alpha_range(prototype, delay)[1], 3 * least)
    return min(
        map(float, np.geomspace(least, most, _TRIED_ALPHAS)[1:-1]),
        key=lambda alpha: off_centre(unit_element_ladder(prototype, alpha, delay).elements, lines),
    )
