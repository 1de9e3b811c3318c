"""A ladder from its Belevitch polynomials in p and λ (after Şengül's ladder synthesis)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import get_args

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from stripflow.network.elements import Network
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import InputError, suggestion
from stripflow.pdk.base.progress import tick
from stripflow.spec.polynomials import USUAL_ANGLE, PolynomialsTable
from stripflow.spec.spec import Spec
from stripflow.spec.values import BandName
from stripflow.synthesis.algebra.belevitch import terminated
from stripflow.synthesis.algebra.coefficients import (
    Coefficients,
    check_realizable,
    on_the_axes,
    read_coefficients,
    transmission_zeros,
)
from stripflow.synthesis.algebra.extraction import SectionKind, extract
from stripflow.synthesis.algebra.peeling import peel

_LADDERS: tuple[BandName, ...] = get_args(BandName)
# Misfits are in units of the rounding that is allowed.
_EXACT = 1e-8
_WORTH_A_NOTE = 1e-3
_MOST_STEPS = 25  # These two trade time against a ladder missed.
_MOST_SHAPES_OF_F = 4


def ladder_network(table: PolynomialsTable, spec: Spec) -> Network:
    if spec.board and not table.at:
        raise InputError(
            'is missing; a board needs the frequency of ω = 1, like "1 GHz"', key="polynomials.at"
        )
    try:
        network = extract_ladder(
            table.h, table.g, table.ladder, table.impedance, table.at or 0.0, table.angle
        )
    except InputError as error:
        raise InputError(error.cause, key=f"polynomials.{error.key}") from None
    if table.at:
        return network
    return network.noting("The values are normalized to 1 rad/s; give `at` to scale them.")


def extract_ladder(
    h: Value,
    g: Value,
    ladder: BandName | None = None,
    impedance: float = 1.0,
    at: float = 0.0,
    angle: float = USUAL_ANGLE,
) -> Network:
    """The ladder whose S11 is h/g on a source of `impedance` ohms; the load follows from them.

    h[i][j] and g[i][j] multiply pⁱ·λʲ and may be rounded to four digits. One column gives a lumped
    ladder, one row gives lines and stubs. Without `ladder` the type that fits is taken. ω = 1 falls
    on `at` hertz (default: 1 rad/s), where each line is `angle` radians long. Raises InputError.
    """
    if ladder is not None and ladder not in _LADDERS:
        raise InputError(f"{ladder!r} is not known; {suggestion(ladder, _LADDERS)}", key="ladder")
    for key, value in (("impedance", impedance), ("at", at or 1.0), ("angle", angle)):
        if not 0 < value < math.inf:
            raise InputError(f"{value:g} is out of range; give a value above zero", key=key)
    # Wrong readings divide by zero; the comparison with h and g weeds them out.
    with np.errstate(all="ignore"):
        network = _extracted(read_coefficients(h, g), ladder, angle)
    return replace(network.scaled(impedance, 2 * math.pi * at or 1.0), at=at)


def _extracted(given: Coefficients, ladder: BandName | None, delay: float) -> Network:
    for kind in sorted(_LADDERS, key=lambda kind: kind != ladder):
        if network := _rebuilding(given, kind, delay):
            if ladder in (None, kind):
                return network
            raise InputError(
                f'h and g are not those of a {ladder} ladder; set ladder = "{kind}"', key="ladder"
            )
    check_realizable(given)
    raise InputError(
        "h and g are not those of a ladder of any type, to their digits; give more digits (a high "
        "degree needs them all), and note that types do not mix, nor do stubs and lumped branches",
        key="g",
    )


def _rebuilding(given: Coefficients, ladder: BandName, delay: float) -> Network | None:
    """The first ladder of this type that gives h and g back within their rounding."""
    distributed = len(given.g) == 1
    guesses = _with_stubs(given, ladder, delay) if distributed else peel(given.pair, ladder, delay)
    for guess in guesses:
        misfit = np.abs(_misfit(guess, given)).max()
        if not np.isfinite(misfit):
            continue
        network = _polished(guess, given) if misfit > _EXACT else guess
        misfit = np.abs(_misfit(network, given)).max()
        if misfit <= _WORTH_A_NOTE:
            return network
        if misfit <= 1:
            return network.noting(
                "The values are a least-squares fit to h and g, taken as rounded; "
                f"S11 differs from h/g by up to {_departure(network, given):.1g}."
            )
    return None


def _with_stubs(given: Coefficients, ladder: BandName, delay: float) -> Iterator[Network]:
    """Stubs and lines in turn, in the order that needs the fewest series stubs."""
    for count, dc_zeros in transmission_zeros(given)[:_MOST_SHAPES_OF_F]:
        quarter_wave_zeros = given.g.size - 1 - count - dc_zeros
        blocks_dc = ladder in ("highpass", "bandpass")
        if blocks_dc != bool(dc_zeros) and dc_zeros + quarter_wave_zeros:
            continue
        line: SectionKind = "line"
        stubs: list[SectionKind] = ["dc_stub"] * dc_zeros
        stubs += ["stub"] * quarter_wave_zeros
        networks = []
        for turns in (zip_longest(stubs, [line] * count), zip_longest([line] * count, stubs)):
            sections = [section for turn in turns for section in turn if section]
            network = extract(list(given.h[0]), list(given.g[0]), sections, delay)
            if all(0 < value < math.inf for value in _values(network)):
                networks.append(network)
        yield from sorted(networks, key=lambda one: sum(e.is_series for e in one.elements))


def _misfit(network: Network, given: Coefficients) -> Real:
    """The error of each entry of h and g over its slack, at the common factor that fits best."""
    numerator, denominator = terminated(network)
    own = (np.array([numerator - denominator, numerator + denominator]) / given.slack).ravel()
    wanted = (np.array([given.h, given.g]) / given.slack).ravel()
    factor = (wanted @ wanted) / (own @ wanted)
    misfit: Real = own * factor - wanted
    return misfit


def _departure(network: Network, given: Coefficients) -> float:
    """The largest error of S11, which close coefficients do not bound at a high degree."""
    points = on_the_axes()
    numerator, denominator = (polyval2d(*points, each) for each in terminated(network))
    wanted = polyval2d(*points, given.h) / polyval2d(*points, given.g)
    return float(np.nanmax(np.abs((numerator - denominator) / (numerator + denominator) - wanted)))


def _polished(network: Network, given: Coefficients) -> Network:
    """Least squares on the logarithms of the values, which keeps them positive."""
    from scipy.optimize import least_squares

    start = np.array(_values(network))

    def moved(logarithms: Real) -> Network:
        tick()
        values = iter((start * np.exp(np.clip(logarithms, -10, 10))).tolist())
        elements = tuple(
            replace(element, **{name: next(values) for name in element.values if name != "delay"})
            for element in network.elements
        )
        return replace(network, elements=elements, load=next(values))

    fit = least_squares(
        lambda x: _misfit(moved(x), given), np.zeros(len(start)), max_nfev=_MOST_STEPS, gtol=None
    )
    return moved(fit.x)


def _values(network: Network) -> list[float]:
    named = (item for element in network.elements for item in element.values.items())
    return [*(value for name, value in named if name != "delay"), network.load]
