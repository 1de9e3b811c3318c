"""Lumped low-pass prototypes: 1 Ω, with the pass band's edge at 1 rad/s.

The closed forms are those of Matthaei, Young and Jones (1964), sections 4.05 and 4.06.
"""

from functools import lru_cache
from math import asinh, cos, expm1, hypot, log, pi, sin, sinh, sqrt
from typing import Literal

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.errors import InputError
from stripflow.spec.filter import MAX_ORDER, FilterTable
from stripflow.synthesis.algebra.extraction import extract
from stripflow.synthesis.responses.characteristic import Characteristic

MODIFIED_NOTE = (
    "An even Chebyshev order cannot have equal ends, so this is the modified response: matched at "
    'DC or mid-band, the same ripple and edge, a slightly slower fall. terminations = "natural" '
    "gives the textbook response and its unequal load."
)


def lowpass_prototype(
    response: Literal["chebyshev", "butterworth"],
    order: int,
    ripple: float | None = None,
    first: Literal["shunt", "series"] = "shunt",
    terminations: Literal["equal", "natural", "single"] = "equal",
) -> Network:
    """`ripple` is the loss at the edge in dB; left out, a Butterworth one has half power.

    A singly terminated ladder starts in series whatever `first` says: a shunt element would do
    nothing across its ideal voltage source.
    """
    if response == "chebyshev" and ripple is None:
        raise InputError("a Chebyshev response needs one, in dB", key="ripple")
    epsilon = ripple_factor(ripple)
    chebyshev = response == "chebyshev"
    # The poles lie on an ellipse: its half-width, and the distance of its foci from the centre.
    width, focus = (
        (sinh(asinh(1 / epsilon) / order), 1) if chebyshev else (epsilon ** (-1 / order), 0)
    )
    if terminations == "single":
        return _ladder(_singly_terminated(order, width, focus), "series", source=0.0)
    if not chebyshev or order % 2:
        return _ladder(_doubly_terminated(order, width, focus), first)
    if terminations == "equal":
        return _ladder(_modified_chebyshev(order, epsilon), first).noting(MODIFIED_NOTE)
    mismatch = (epsilon + hypot(1, epsilon)) ** 2
    load = mismatch if first == "series" else 1 / mismatch
    return _ladder(_doubly_terminated(order, width, focus), first, load=load)


def prototype_for(table: FilterTable, order: int) -> Network:
    return lowpass_prototype(table.response, order, table.ripple, table.first, table.terminations)


def ripple_factor(ripple: float | None) -> float:
    """ε, from the loss at the edge in dB; half power when that is left out."""
    return 1.0 if ripple is None else sqrt(expm1(ripple * log(10) / 10))


def _ladder(values: list[float], first: str, source: float = 1.0, load: float = 1.0) -> Network:
    elements = tuple(
        Element("shunt_c", c=value) if place % 2 else Element("series_l", l=value)
        for place, value in enumerate(values, 1 if first == "shunt" else 0)
    )
    return Network(elements, source, load, passbands=((0.0, 1 / (2 * pi)),))


def _pole_sines(order: int) -> list[float]:
    return [sin((2 * k + 1) * pi / (2 * order)) for k in range(order)]


def _doubly_terminated(order: int, width: float, focus: float) -> list[float]:
    a = _pole_sines(order)
    values = [2 * a[0] / width]
    for k in range(1, order):
        divisor = width**2 + (focus * sin(k * pi / order)) ** 2
        values.append(4 * a[k - 1] * a[k] / (divisor * values[-1]))
    return values


def _singly_terminated(order: int, width: float, focus: float) -> list[float]:
    a = _pole_sines(order)
    from_load = [a[0] / width]
    for k in range(1, order):
        angle = k * pi / (2 * order)
        divisor = cos(angle) ** 2 * (width**2 + (focus * sin(angle)) ** 2)
        from_load.append(a[k - 1] * a[k] / (divisor * from_load[-1]))
    return from_load[::-1]


@lru_cache(maxsize=MAX_ORDER)  # The search for an order asks again for each angle.
def _modified_chebyshev(order: int, epsilon: float) -> list[float]:
    """Its values have no closed form, so they are extracted."""
    # Stubs that are 45° long at the edge are to λ what inductors and capacitors are to p.
    h, g = Characteristic("chebyshev", epsilon, order, 0, pi / 4, modified=True).polynomials()
    stubs = extract(h, g, ["stub"] * order, delay=1.0).elements
    return [stub.z if stub.is_series else 1 / stub.z for stub in stubs]
