"""The response whose group delay is maximally flat (Thomson 1949).

Its gain is g(0)/g(p), where g is the reverse Bessel polynomial, which has a delay of 1 s.
"""

from functools import lru_cache
from math import factorial, log

import numpy as np

from stripflow.pdk.base.arrays import Real
from stripflow.spec.filter import MAX_ORDER
from stripflow.synthesis.algebra.polynomials import hurwitz, squared
from stripflow.synthesis.responses.immittance import Immittance, precise
from stripflow.synthesis.responses.shape import Ladder, Shape

_NEWTON_STEPS = 30  # It settles in under ten.


@lru_cache(maxsize=MAX_ORDER)
def bessel(shape: Shape) -> Ladder:
    """It is extracted from the load. Between equal ends its smallest value is at the source."""
    mp = precise(shape)
    g = [mp.mpf(each) for each in _polynomial(shape.order)]
    if shape.terminations == "single":
        rest = Immittance.behind_short(g)
    else:
        # |h|² = |g|² − g(0)², and h has a root at DC.
        rest = Immittance.between_ends(g, [0, *hurwitz(squared(g)[1:])])
    values = []
    for _ in range(shape.order):
        value, rest = rest.without_pole()
        values.append(float(value) * _edge(shape))
    return Ladder(tuple(values[::-1]))


def bessel_loss(shape: Shape, x: Real) -> Real:
    with np.errstate(divide="ignore"):
        terms = _log_terms(shape.order, np.log(x * _edge(shape)))
    return np.asarray(np.logaddexp.reduce(terms, axis=-1, initial=0.0) * 10 / log(10))


def _polynomial(order: int) -> list[int]:
    return [
        factorial(2 * order - k) // (2 ** (order - k) * factorial(k) * factorial(order - k))
        for k in range(order + 1)
    ]


def _log_terms(order: int, log_omega: Real) -> Real:
    """Of K² as a polynomial in ω². All are positive, so their sum loses no digits."""
    return np.asarray(_log_coefficients(order) + 2 * np.arange(1, order + 1) * log_omega[..., None])


@lru_cache(maxsize=MAX_ORDER)
def _log_coefficients(order: int) -> Real:
    first, *others = squared(_polynomial(order))
    return np.array([log(abs(each)) - log(first) for each in others])


@lru_cache(maxsize=MAX_ORDER)
def _edge(shape: Shape) -> float:
    """Where K is ε. Its logarithm is convex in that of ω, so Newton's steps cannot stray."""
    at, powers = np.zeros(()), 2 * np.arange(1, shape.order + 1)
    for _ in range(_NEWTON_STEPS):
        terms = _log_terms(shape.order, at)
        level = np.logaddexp.reduce(terms)
        at = at - (level - 2 * log(shape.epsilon)) / (powers @ np.exp(terms - level))
    return float(np.exp(at))
