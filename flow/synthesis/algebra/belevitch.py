"""From a network to its Belevitch polynomials in p and λ: entry [i, j] multiplies pⁱ·λʲ."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import InputError

_SAME_DELAY = 1e-9  # As a share: only rounding may part them.


@dataclass(frozen=True)
class Transmission:
    """f = factor(p, λ)·(1 − λ²)^(lines/2), which is no polynomial for an odd number of lines."""

    factor: Real
    lines: int

    def __call__(self, p: Value, richards: Value) -> Value:
        """The principal root is taken, so the sign holds for lines up to 90° long."""
        return polyval2d(p, richards, self.factor) * (1 - richards**2) ** (self.lines / 2)


class Belevitch(NamedTuple):
    """S11 = h/g and S21 = f/g. The three are defined up to one common factor."""

    h: Real
    g: Real
    f: Transmission


def belevitch(network: Network, impedance: float | None = None, at: float = 0.0) -> Belevitch:
    """The polynomials of lumped elements, transformers, and lines and stubs of one length.

    Port 1 is referenced to `impedance` ohms (default: the source), and port 2 to the load.
    p = j falls on `at` hertz (default: the network's `at`, else 1 rad/s). Raises InputError.
    """
    network = network.two_port()
    impedance = network.source if impedance is None else impedance
    if not (impedance > 0 and network.load > 0):
        raise InputError("must be above 0 Ω, as must the load; give one", key="impedance")
    delays = [element.delay for element in network.elements if element.is_distributed]
    if delays and not 0 <= max(delays) - min(delays) < _SAME_DELAY * max(delays):
        raise InputError("the lines and stubs are not commensurate; give them all the same delay")
    normal = network.unpacked().scaled(1 / impedance, 1 / (2 * math.pi * (at or network.at) or 1.0))
    pair = terminated(normal)
    factor = np.ones((1, 1, 1))
    for element in normal.elements:
        if element.is_series or element.is_shunt:
            factor = _times(element, chain_matrix(element)[:, :1, :1], factor)
    rows, columns = (index.max() + 1 for index in np.nonzero(pair)[1:])
    numerator, denominator = pair[:, :rows, :columns] / (2 * math.sqrt(normal.load))
    rows, columns = (index.max() + 1 for index in np.nonzero(factor[0]))
    lines = sum(element.kind == "line" for element in normal.elements)
    f = Transmission(factor[0, :rows, :columns], lines)
    return Belevitch(numerator - denominator, numerator + denominator, f)


def terminated(network: Network) -> Real:
    """The numerator and the denominator of the input impedance, stacked."""
    pair = np.array([[[network.load]], [[1.0]]])
    for element in reversed(network.elements):
        pair = _times(element, chain_matrix(element), pair)
    return pair


def chain_matrix(element: Element) -> Real:
    if not element.traits.chain_matrix:
        raise InputError(f"a {element.traits.label} has no polynomials; take a straight stub")
    return element.traits.chain_matrix(**element.values)


def _times(element: Element, matrix: Real, stack: Real) -> Real:
    count, rows, columns = stack.shape
    down, across = (0, 1) if element.is_distributed else (1, 0)
    degree = len(matrix) - 1
    product = np.zeros((count, rows + down * degree, columns + across * degree))
    for power, term in enumerate(np.einsum("nab,bij->naij", matrix, stack)):
        i, j = down * power, across * power
        product[:, i : i + rows, j : j + columns] += term
    return product
