"""The Butterworth and Chebyshev prototypes.

The closed forms are those of Matthaei, Young and Jones (1964), sections 4.05 and 4.06.
"""

from functools import lru_cache
from math import asinh, cos, hypot, pi, sin, sinh

from stripflow.pdk.base.arrays import Real
from stripflow.spec.filter import MAX_ORDER
from stripflow.synthesis.algebra.extraction import extract
from stripflow.synthesis.responses.characteristic import Characteristic
from stripflow.synthesis.responses.shape import Ladder, Shape

MODIFIED_NOTE = (
    "An even Chebyshev order cannot have equal ends, so this is the modified response: matched at "
    'DC or mid-band, the same ripple and edge, a slightly slower fall. terminations = "natural" '
    "gives the textbook response and its unequal load."
)


def butterworth(shape: Shape) -> Ladder:
    return Ladder(_values(shape, shape.epsilon ** (-1 / shape.order), 0))


def butterworth_loss(shape: Shape, x: Real) -> Real:
    return Characteristic("butterworth", shape.epsilon, shape.order, 0, pi / 4).loss(x)


def chebyshev(shape: Shape) -> Ladder:
    order, epsilon = shape.order, shape.epsilon
    if _is_modified(shape):
        return Ladder(_modified_chebyshev(order, epsilon), notes=(MODIFIED_NOTE,))
    values = _values(shape, sinh(asinh(1 / epsilon) / order), 1)
    if order % 2 or shape.terminations == "single":
        return Ladder(values)
    return Ladder(values, load=(epsilon + hypot(1, epsilon)) ** 2)


def chebyshev_loss(shape: Shape, x: Real) -> Real:
    modified = _is_modified(shape)
    return Characteristic("chebyshev", shape.epsilon, shape.order, 0, pi / 4, modified).loss(x)


def _is_modified(shape: Shape) -> bool:
    return shape.order % 2 == 0 and shape.terminations == "equal"


def _values(shape: Shape, width: float, focus: float) -> tuple[float, ...]:
    """The poles lie on an ellipse of this half-width, with its foci so far from the centre."""
    values = _singly_terminated if shape.terminations == "single" else _doubly_terminated
    return values(shape.order, width, focus)


def _pole_sines(order: int) -> list[float]:
    return [sin((2 * k + 1) * pi / (2 * order)) for k in range(order)]


def _doubly_terminated(order: int, width: float, focus: float) -> tuple[float, ...]:
    a = _pole_sines(order)
    values = [2 * a[0] / width]
    for k in range(1, order):
        divisor = width**2 + (focus * sin(k * pi / order)) ** 2
        values.append(4 * a[k - 1] * a[k] / (divisor * values[-1]))
    return tuple(values)


def _singly_terminated(order: int, width: float, focus: float) -> tuple[float, ...]:
    a = _pole_sines(order)
    from_load = [a[0] / width]
    for k in range(1, order):
        angle = k * pi / (2 * order)
        divisor = cos(angle) ** 2 * (width**2 + (focus * sin(angle)) ** 2)
        from_load.append(a[k - 1] * a[k] / (divisor * from_load[-1]))
    return tuple(from_load[::-1])


@lru_cache(maxsize=MAX_ORDER)  # The search for an order asks again for each angle.
def _modified_chebyshev(order: int, epsilon: float) -> tuple[float, ...]:
    """Its values have no closed form, so they are extracted."""
    # Stubs that are 45° long at the edge are to λ what inductors and capacitors are to p.
    h, g = Characteristic("chebyshev", epsilon, order, 0, pi / 4, modified=True).polynomials()
    stubs = extract(h, g, ["stub"] * order, delay=1.0).elements
    return tuple(stub.z if stub.is_series else 1 / stub.z for stub in stubs)
