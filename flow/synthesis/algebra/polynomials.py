"""Belevitch polynomials, S11 = h/g and S21 = f/g, as lists in ascending powers.

Coefficients are floats or mpmath numbers. The latter keep the precision of their context.
"""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from math import prod

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.errors import DesignError

Polynomial = Sequence[Value]

_MOST_ROOT_PASSES = 500  # A round figure, only to end a search that will not settle.
# Turns the first guesses off the real axis, which they could not leave otherwise.
_TWIST = 1 + 1e-3j


def add(first: Polynomial, second: Polynomial, times: Value = 1) -> list[Value]:
    """first + times · second."""
    return [a + times * b for a, b in zip_longest(first, second, fillvalue=0)]


def multiply(first: Polynomial, second: Polynomial) -> list[Value]:
    product: list[Value] = [0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for k, b in enumerate(second):
            product[i + k] += a * b
    return product


def evaluate(polynomial: Polynomial, at: Value) -> Value:
    value = 0
    for coefficient in reversed(polynomial):
        value = value * at + coefficient
    return value


def from_roots(roots: Iterable[Value], leading: Value = 1) -> list[Value]:
    """Complex roots must come in conjugate pairs."""
    polynomial = [leading]
    for root in roots:
        polynomial = add([0, *polynomial], polynomial, -root)
    return [coefficient.real for coefficient in polynomial]


def g_from_h(h: Polynomial, lines: int, dc_zeros: int = 0) -> list[Value]:
    """The Hurwitz g that makes a lossless two-port of h and f = λ^dc_zeros·(1 − λ²)^(lines/2)."""
    f_squared = [0] * dc_zeros + from_roots([1] * lines, (-1) ** (lines + dc_zeros))
    return hurwitz(add(squared(h), f_squared))


def squared(polynomial: Polynomial) -> list[Value]:
    """Times its mirror image, p(λ)·p(−λ), in powers of λ²."""
    mirrored = [(-1) ** power * coefficient for power, coefficient in enumerate(polynomial)]
    return multiply(polynomial, mirrored)[::2]


def hurwitz(square: Polynomial) -> list[Value]:
    """The polynomial with no root to the right whose `squared` this is, but for its sign."""
    return from_roots((-(root**0.5) for root in _roots(square)), abs(square[-1]) ** 0.5)


def _roots(polynomial: Polynomial) -> list[Value]:
    rough = [complex(root) for root in np.roots([float(c) for c in reversed(polynomial)])]
    context = getattr(polynomial[-1], "context", None)
    if context is None:
        return rough
    # The Weierstrass iteration doubles the digits at each pass, once it is near.
    roots = [context.mpc(root * _TWIST) for root in rough]
    for _ in range(_MOST_ROOT_PASSES):
        settled = True
        for i, root in enumerate(roots):
            slope = polynomial[-1] * prod(root - other for other in roots[:i] + roots[i + 1 :])
            roots[i] -= evaluate(polynomial, root) / slope
            settled &= abs(roots[i] - root) ** 2 <= context.eps * abs(root) ** 2
        if settled:
            return roots
    raise DesignError("the roots of g do not settle; lower the order")
