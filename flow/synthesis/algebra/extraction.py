"""Lines and stubs from Belevitch polynomials in Richards' variable λ = tanh(p·delay)."""

from collections.abc import Sequence
from typing import Literal

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Value
from stripflow.pdk.base.progress import tick
from stripflow.synthesis.algebra.polynomials import Polynomial, add, evaluate

# A "stub" blocks at 90°, as in a low-pass; a "dc_stub" blocks at DC.
SectionKind = Literal["line", "stub", "dc_stub"]

# An element's kind and impedance, then the numerator and denominator of what lies behind it.
_Removal = tuple[str, Value, Polynomial, Polynomial]


def extract(h: Polynomial, g: Polynomial, sections: Sequence[SectionKind], delay: float) -> Network:
    """The network on a 1 Ω source whose S11 is h/g, with one section for each degree of g.

    Any order of the same sections gives the same response. The polynomials decide whether a stub
    is in series or in shunt, and the load. Floats lose about a digit for each section.
    """
    numerator: Polynomial = add(g, h)
    denominator: Polynomial = add(g, h, -1)
    elements = []
    for section in sections:
        tick()
        kind, z, numerator, denominator = _REMOVE[section](numerator, denominator)
        elements.append(Element(kind, z=float(z), delay=delay))
    return Network(tuple(elements), 1.0, float(numerator[0] / denominator[0]))


def _line(numerator: Polynomial, denominator: Polynomial) -> _Removal:
    """Richards' theorem."""
    z = evaluate(numerator, 1) / evaluate(denominator, 1)
    return (
        "line",
        z,
        _behind_line(numerator, denominator, z),
        _behind_line(denominator, numerator, 1 / z),
    )


def _behind_line(own: Polynomial, other: Polynomial, value: Value) -> Polynomial:
    """(own − value·λ·other) / (1 − λ²), cut to its known degree."""
    quotient = add(own, [0, *other], -value)[: len(own) - 1]
    for power in range(2, len(quotient)):
        quotient[power] += quotient[power - 2]
    return quotient


def _stub(numerator: Polynomial, denominator: Polynomial) -> _Removal:
    """The pole at infinity is in the impedance or the admittance: the other lacks its top power."""
    if abs(numerator[-1]) > abs(denominator[-1]):
        return "series_short_stub", *_without_pole(numerator, denominator)
    admittance, denominator, numerator = _without_pole(denominator, numerator)
    return "shunt_open_stub", 1 / admittance, numerator, denominator


def _without_pole(upper: Polynomial, lower: Polynomial) -> tuple[Value, Polynomial, Polynomial]:
    residue = upper[-1] / lower[-2]
    return residue, add(upper[:-1], [0, *lower[:-2]], -residue), lower[:-1]


def _dc_stub(numerator: Polynomial, denominator: Polynomial) -> _Removal:
    """In 1/λ the pole at zero is one at infinity, and shorted and open stubs change places."""
    kind, z, numerator, denominator = _stub(numerator[::-1], denominator[::-1])
    kind = "series_open_stub" if kind == "series_short_stub" else "shunt_short_stub"
    return kind, z, numerator[::-1], denominator[::-1]


_REMOVE = {"line": _line, "stub": _stub, "dc_stub": _dc_stub}
