"""The h and g that a user gave: how far they may be rounded, and what is wrong with them."""

from dataclasses import dataclass
from decimal import Decimal
from math import comb

import numpy as np
from numpy.polynomial.polynomial import polyroots, polyval2d

from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import InputError

_MAX_DEGREE = 20  # A round figure; floats lose about a digit for each degree.
_ROUNDING = 1e-3  # Of an entry: one unit in its fourth digit, at most.
_LEAST_DECIMALS = 4  # As papers print them; a 2 stands for 2.0000.
_NOISE = 1e-12  # What floats leave in an entry that should be zero.
_LARGEST = 1e60  # Products of a few such still fit a float.


@dataclass(frozen=True)
class Coefficients:
    """Matrices of one shape, whose entry [i, j] multiplies pⁱ·λʲ."""

    h: Real
    g: Real
    slack: Real
    """How far rounding may have moved each entry of either."""

    @property
    def pair(self) -> Real:
        """The numerator and the denominator of the input impedance, stacked."""
        return np.array([self.g + self.h, self.g - self.h])


def read_coefficients(h: Value, g: Value) -> Coefficients:
    """Pads short rows, and drops the powers of p and λ that h and g have in common."""
    given = {"h": _rows(h, "h"), "g": _rows(g, "g")}
    width = max(len(row) for rows in given.values() for row in rows)
    both = np.zeros((2, max(map(len, given.values())), width))
    for matrix, rows in zip(both, given.values(), strict=True):
        for i, row in enumerate(rows):
            matrix[i, : len(row)] = row
    if np.count_nonzero(both[1]) < 2:
        raise InputError("has fewer than two terms, so there is nothing to extract", key="g")
    (top, bottom), (left, right) = ((at.min(), at.max() + 1) for at in np.nonzero(both[1]))
    kept = both[:, top:bottom, left:right] * np.sign(both[1].sum() or 1)
    if np.count_nonzero(kept[0]) < np.count_nonzero(both[0]):
        raise InputError(
            "has a power that g lacks; give both in the same shape, a row for each power of p "
            "and a column for each power of λ, in ascending order",
            key="h",
        )
    size = np.abs(kept[1])
    if not (size.any(axis=0).all() and size.any(axis=1).all()):
        raise InputError("is not Hurwitz: it lacks a power; check its rows and columns", key="g")
    places = (-int(Decimal(repr(float(value))).as_tuple().exponent) for value in kept.flat)
    last_digit = 10.0 ** -max(_LEAST_DECIMALS, *places) * min(1.0, size.max())
    noise = _NOISE * np.outer(size.sum(axis=1), size.sum(axis=0)) / size.sum()
    return Coefficients(kept[0], kept[1], _ROUNDING * size + last_digit + noise)


def _rows(matrix: Value, key: str) -> list[list[float]]:
    try:
        rows = [[float(value) for value in row] for row in matrix]
    except (TypeError, ValueError):
        raise InputError("should be rows of numbers, one for each power of p", key=key) from None
    if not any(rows):
        raise InputError("is empty; give a row for each power of p", key=key)
    if (degree := max(len(rows), *map(len, rows)) - 1) > _MAX_DEGREE:
        raise InputError(f"has degree {degree}; the limit is {_MAX_DEGREE} in p and in λ", key=key)
    if not all(abs(value) < _LARGEST for row in rows for value in row):
        raise InputError(f"has an entry that is not below {_LARGEST:g}; normalize it", key=key)
    return rows


def transmission_zeros(given: Coefficients) -> list[tuple[int, int]]:
    """Each (m, k) for which g·g* − h·h* is F(p)·(−λ²)^k·(1 − λ²)^m within rounding, best first."""
    rows, columns = given.g.shape
    signs = (-1.0) ** np.add.outer(np.arange(rows), np.arange(columns))
    squared = _product(given.g, given.g * signs) - _product(given.h, given.h * signs)
    slack = 2 * _product(np.abs(given.g) + np.abs(given.h), given.slack) + 1 / _LARGEST**2
    misfits = []
    for lines in range(columns):
        for dc_zeros in range(columns - lines):
            shape = np.zeros(2 * columns - 1)
            for n in range(lines + 1):
                shape[2 * (dc_zeros + n)] = (-1) ** (dc_zeros + n) * comb(lines, n)
            weighted = shape / slack
            lumped = (weighted * squared / slack).sum(axis=1) / (weighted**2).sum(axis=1)
            misfit = np.abs(squared / slack - lumped[:, None] * weighted).max()
            misfits.append((misfit, lines, dc_zeros))
    return [(lines, dc_zeros) for misfit, lines, dc_zeros in sorted(misfits) if misfit <= 1]


def check_realizable(given: Coefficients) -> None:
    """Raises InputError unless g is Hurwitz and the two-port is lossless."""
    for name, axis in (("p", 1), ("λ", 0)):
        if (polyroots(given.g.sum(axis=axis)).real >= 0).any():
            raise InputError(
                f"is not Hurwitz: it has a root in {name} outside the left half plane; "
                "check its signs, and that h and g are not swapped",
                key="g",
            )
    p, richards = on_the_axes()
    excess = np.abs(polyval2d(p, richards, given.h)) - np.abs(polyval2d(p, richards, given.g))
    active = (excess > 2 * polyval2d(np.abs(p), np.abs(richards), given.slack)).any()
    if active or not transmission_zeros(given):
        why = "|h| exceeds |g|" if active else "no lines and stubs have such an f"
        raise InputError(
            f"h and g are not lossless: g·g* − h·h* is not f·f* ({why}); look for a misprint, "
            "and give at least four digits, in ascending powers",
            key="h",
        )


def on_the_axes() -> tuple[Value, Value]:
    """A grid of p and λ at real frequencies, for lines of any length."""
    points = 1j * np.geomspace(1e-3, 1e3, 121)
    p, richards = np.meshgrid(points, np.append(points, -points))
    return p, richards


def _product(first: Real, second: Real) -> Real:
    rows, columns = second.shape
    product = np.zeros((2 * rows - 1, 2 * columns - 1))
    for (i, j), value in np.ndenumerate(first):
        product[i : i + rows, j : j + columns] += value * second
    return product
