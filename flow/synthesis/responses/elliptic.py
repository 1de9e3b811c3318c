"""The responses with transmission zeros: elliptic (Cauer) and inverse Chebyshev.

Each is K = ε·xᵐ·∏(x² − a)/∏(x² − b), scaled to ε at x = 1. The elliptic functions come from
Landen's transformation.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import acosh, ceil, cosh, exp, log, pi, sqrt
from typing import NamedTuple

import numpy as np

from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError
from stripflow.spec.filter import MAX_ORDER, MOST_REJECTION
from stripflow.synthesis.algebra.polynomials import add, evaluate, from_roots, hurwitz, squared
from stripflow.synthesis.responses.immittance import Immittance, precise
from stripflow.synthesis.responses.shape import (
    Ladder,
    NegativeValueError,
    Shape,
    loss_of,
    ripple_factor,
)
from stripflow.synthesis.responses.zero_shifting import ZeroShifting

_NO_LADDER = "No ladder has the textbook response of an even order, so this is the modified one: "
_TO_INFINITY = "the low-pass prototype's highest transmission zero is moved to infinity"
_SAME = ". The ripple, edge and rejection are the same, and the fall is slightly slower."
_MEAN_STEPS = 12  # The mean has then settled for any modulus that a float can hold.
_NEGLIGIBLE = -40.0  # The logarithm of a nome that a float cannot add to 1.
_NARROWEST = 1e-9  # Of the edge: over a narrower transition, a float cannot hold the values.


class _Roots(NamedTuple):
    """Of K, in x², rising. An odd order has one more at x = 0."""

    matches: Real
    zeros: Real
    notes: tuple[str, ...] = ()


_Family = Callable[[Shape], _Roots]


def elliptic(shape: Shape) -> Ladder:
    return _ladder(_elliptic_roots, shape)


def elliptic_loss(shape: Shape, x: Real) -> Real:
    return _loss(_elliptic_roots(shape), shape, x)


def inverse_chebyshev(shape: Shape) -> Ladder:
    return _ladder(_inverse_roots, shape)


def inverse_chebyshev_loss(shape: Shape, x: Real) -> Real:
    return _loss(_inverse_roots(shape), shape, x)


def _elliptic_roots(shape: Shape) -> _Roots:
    ratio = shape.epsilon / shape.floor
    # The degree equation: the selectivity's nome is the order's root of the discrimination's.
    log_nome = -pi * _mean(sqrt(1 - ratio**2)) / _mean(ratio) / shape.order
    steps = max(ceil(log(_NEGLIGIBLE / log_nome, 2)), 0)
    # For so small a modulus, cd is the cosine. Each of Landen's steps halves the nome's logarithm.
    modulus, cd = 4 * exp(log_nome * 2**steps / 2), _cosines(shape.order)
    for _ in range(steps):
        cd = (1 + modulus) * cd / (1 + modulus * cd**2)
        modulus = 2 * sqrt(modulus) / (1 + modulus)
    if 1 - modulus < _NARROWEST:
        raise DesignError(
            f"at order {shape.order}, a rejection of {loss_of(shape.floor):.4g} dB leaves no room "
            "between the pass band and the stop band; lower the order, or raise the rejection"
        )
    roots = _Roots(cd**2, 1 / (modulus * cd[::-1]) ** 2)
    if shape.order % 2:
        return roots
    if shape.terminations != "equal":
        return _modified(roots, 0.0, _TO_INFINITY)
    return _modified(
        roots, roots.matches[0], f"{_TO_INFINITY}, and for equal ends its lowest match to DC"
    )


def _inverse_roots(shape: Shape) -> _Roots:
    stop_edge = cosh(acosh(shape.floor / shape.epsilon) / shape.order)
    zeros = (stop_edge / _cosines(shape.order)[::-1]) ** 2
    roots = _Roots(np.zeros_like(zeros), zeros)
    return roots if shape.order % 2 else _modified(roots, 0.0, _TO_INFINITY)


def _cosines(order: int) -> Real:
    """The positive roots of the Chebyshev polynomial, rising."""
    return np.cos(np.arange(1, order, 2) * pi / (2 * order))[::-1]


def _mean(modulus: float) -> float:
    """Its arithmetic-geometric mean with 1."""
    a, b = 1.0, modulus
    for _ in range(_MEAN_STEPS):
        a, b = (a + b) / 2, sqrt(a * b)
    return a


def _modified(roots: _Roots, to_dc: float, what: str) -> _Roots:
    """By the bilinear map of x² that keeps the edge, and takes the highest zero to infinity."""
    top = roots.zeros[-1]

    def moved(square: Real) -> Real:
        return np.asarray((square - to_dc) / (1 - to_dc) * (top - 1) / (top - square))

    return _Roots(moved(roots.matches), moved(roots.zeros[:-1]), (_NO_LADDER + what + _SAME,))


def _loss(roots: _Roots, shape: Shape, x: Real) -> Real:
    def logarithm(squares: Real) -> Real:
        factors = abs((x[..., None] ** 2 - squares) / (1 - squares))
        return np.asarray(np.log(np.maximum(factors, np.finfo(float).tiny)).sum(axis=-1))

    level = logarithm(roots.matches) - logarithm(roots.zeros) + log(shape.epsilon)
    level += shape.order % 2 * logarithm(np.zeros(1)) / 2
    return np.asarray(np.logaddexp(0, 2 * level) * 10 / log(10))


@lru_cache(maxsize=MAX_ORDER)
def _ladder(family: _Family, shape: Shape) -> Ladder:
    if ladders := list(_ladders(family, shape)):
        return ladders[-1]
    enough = _least_rejection(family, shape)
    lower = (shape._replace(order=order) for order in range(shape.order - 1, 0, -1))
    order = next(each.order for each in lower if any(_ladders(family, each)))
    raise NegativeValueError(
        f"at order {shape.order} with a rejection of {loss_of(shape.floor):.4g} dB, the ladder "
        f'needs a negative value; all are positive with rejection = "{enough} dB", or with '
        f"order = {order}",
        enough,
    )


def _ladders(family: _Family, shape: Shape) -> Iterator[Ladder]:
    """The positive ones, the best last. They are extracted from the load, and turned round."""
    mp, roots = precise(shape), family(shape)
    matches, zeros = ([mp.mpf(each) for each in squares] for squares in roots[:2])
    # In powers of p². On the axis p² = −x², so K is h/f with all these roots negative.
    size = shape.epsilon * mp.fprod(b - 1 for b in zeros) / mp.fprod(1 - a for a in matches)
    f = _in_p(from_roots((-b for b in zeros), 1 / size))
    h = [0] * (shape.order % 2) + _in_p(from_roots((-a for a in matches), mp.one))
    g = hurwitz(add(squared(h), squared(f)))
    is_single = shape.terminations == "single"
    seen = Immittance.behind_short(g) if is_single else Immittance.between_ends(g, h)
    source = 1.0 if is_single else float(evaluate(seen.upper, 0) / evaluate(seen.lower, 0))
    last = []
    if shape.order % 2 == 0:
        value, seen = seen.without_pole()
        last = [float(value)]
    for branches in ZeroShifting(seen, [mp.sqrt(b) for b in zeros]).ladders(last):
        turned = [*branches[::-1], *((value, 0.0) for value in last)]
        # An unequal source is brought back to 1 Ω.
        scales = [source ** (-1) ** place for place in range(shape.order)]
        values = tuple(value * by for (value, _), by in zip(turned, scales, strict=True))
        partners = tuple(partner / by for (_, partner), by in zip(turned, scales, strict=True))
        yield Ladder(values, partners, source, roots.notes)


def _in_p(even: list[float]) -> list[float]:
    return [term for coefficient in even for term in (coefficient, 0)][:-1]


def _least_rejection(family: _Family, shape: Shape) -> int:
    """In whole dB, for positive values. No order within reach needs the most that may be given."""
    low, high = int(loss_of(shape.floor)), int(MOST_REJECTION)
    while high - low > 1:
        middle = (low + high) // 2
        is_positive = any(_ladders(family, shape._replace(floor=ripple_factor(middle))))
        low, high = (low, middle) if is_positive else (middle, high)
    return high
