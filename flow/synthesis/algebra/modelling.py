"""Lines and stubs whose S11 follows sampled reflectance (Şengül, Yarman, Volmer, Hein 2008).

Everything is normalized to a 1 Ω source. Every sample must lie below the quarter-wave frequency.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf, sqrt

import numpy as np

from stripflow.network.analysis import cascade_of
from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Complex, Real, Value
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.least_squares import least_squares
from stripflow.pdk.base.progress import tick
from stripflow.synthesis.algebra.extraction import SectionKind, extract
from stripflow.synthesis.algebra.line_row import LineRow
from stripflow.synthesis.algebra.polynomials import Polynomial, evaluate, from_roots, g_from_h

ANY_IMPEDANCE = (1e-3, 1e3)  # Far beyond microstrip; it only keeps a fit finite.

_MOST_PASSES = 500  # The papers' examples take 8 to 164.
_SETTLED = 1e-9  # Round figures from here on: time against the last digits of a fit.
_FINISH_STEPS = 200
_FINISH_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Model:
    """What is to be fitted, and with what."""

    frequency: Real
    reflectance: Complex
    sections: Sequence[SectionKind]
    """From source to load."""
    delay: float
    load: float | None = 1.0
    """None leaves it, and with it h₀, to the fit; zeros at DC need that."""


@dataclass(frozen=True)
class Fit:
    network: Network
    rms: float
    worst: float
    """Of |ΔS11| over the samples, like `rms`."""


def best_fit(model: Model) -> Fit:
    """The least-squares finish from each start that the data suggest, and the best of them."""
    fits = [finish(model, start) for start in _starts(model)]
    if not fits:
        raise DesignError("no network of these lines and stubs follows the data; try fewer")
    return min(fits, key=lambda fit: fit.rms)


def fixed_point_fit(model: Model) -> Fit:
    """The published method alone, with no finish."""
    if network := _realized(model, *fixed_point(model)):
        return _scored(model, network)
    raise DesignError(
        f"the fixed point breaks down with {len(model.sections)} sections; "
        "use fewer, or let least squares refine the fit"
    )


def fixed_point(model: Model) -> tuple[Polynomial, Polynomial]:
    """h and g: fits h to S11·g and finds the g of that h, in turn. It need not settle."""
    degree, powers = len(model.sections), _powers(model)
    lines, dc_zeros = model.sections.count("line"), model.sections.count("dc_stub")
    held = [] if model.load is None else [(model.load - 1) / (2 * sqrt(model.load))]
    fitter = _fitter(powers[:, len(held) :])
    h, g = [0.0] * (degree + 1), from_roots([-1.0] * degree)
    # Data that would take an infinite coefficient ends the passes.
    with np.errstate(all="ignore"), suppress(ArithmeticError, np.linalg.LinAlgError):
        for _ in range(_MOST_PASSES):
            tick()
            wanted = model.reflectance * evaluate(g, powers[:, 1]) - sum(held)
            before, h = h, held + (fitter @ _stacked(wanted)).tolist()
            g = g_from_h(h, lines, dc_zeros)
            if np.abs(np.subtract(h, before)).max() <= _SETTLED * np.abs(h).max():
                break
    return h, g


def finish(model: Model, start: Network, z_range: tuple[float, float] = ANY_IMPEDANCE) -> Fit:
    """Least squares on the logarithms of the impedances, and of the load when that is free."""
    count = len(start.elements)

    def network(values: Value) -> Network:
        elements = (replace(e, z=z) for e, z in zip(start.elements, values[:count], strict=True))
        return Network(tuple(elements), 1.0, values[count] if model.load is None else model.load)

    def residuals(points: Real) -> Real:
        return _stacked(_misfit(model, network(np.exp(points).T[:, :, None])))

    variables = [(element.z, *z_range) for element in start.elements]
    if model.load is None:
        variables.append((start.load, *ANY_IMPEDANCE))
    first, low, high = np.log(variables).T
    descent = partial(
        least_squares,
        start=first,
        low=low,
        high=high,
        steps=_FINISH_STEPS,
        tolerance=_FINISH_TOLERANCE,
    )
    if model.load and all(element.kind == "line" for element in start.elements):
        row = LineRow(2 * np.pi * model.frequency * model.delay, model.load)
        found = descent(
            lambda points: _stacked(row.reflection(points) - model.reflectance),
            slopes=lambda point: _stacked(row.slopes(point)),
        )
    else:
        found = descent(residuals)
    return _scored(model, network(np.exp(found).tolist()))


def _starts(model: Model) -> Iterator[Network]:
    for h, g in (fixed_point(model), _rational_fit(model)):
        if network := _realized(model, h, g):
            yield network
    if set(model.sections) == {"line"}:
        yield Network((Element("line", z=1.0, delay=model.delay),) * len(model.sections), 1.0, 1.0)


def _rational_fit(model: Model) -> tuple[Polynomial, Polynomial]:
    """h and g at once, with g₀ = 1. Exact for exact data; otherwise not quite lossless."""
    powers = _powers(model)
    columns = np.hstack([powers, -model.reflectance[:, None] * powers[:, 1:]])
    found = (_fitter(columns) @ _stacked(model.reflectance)).tolist()
    return found[: powers.shape[1]], [1.0, *found[powers.shape[1] :]]


def _powers(model: Model) -> Complex:
    """Samples × powers of λ."""
    richards = 1j * np.tan(2 * np.pi * model.frequency * model.delay)
    return np.vander(richards, len(model.sections) + 1, increasing=True).astype(complex)


def _fitter(columns: Complex) -> Real:
    """Turns stacked samples into the real weights of the columns that fit them best."""
    size = np.abs(columns).max(axis=0)
    size[size == 0] = 1.0
    return np.asarray(np.linalg.pinv(_stacked(columns.T / size[:, None]).T) / size[:, None])


def _stacked(values: Value) -> Real:
    return np.concatenate([values.real, values.imag], axis=-1)


def _realized(model: Model, h: Polynomial, g: Polynomial) -> Network | None:
    """None when rounding, or polynomials that are not lossless, leave a value not positive."""
    with suppress(ArithmeticError):
        network = extract(h, g, model.sections, model.delay)
        if all(0 < z < inf for z in (network.load, *(e.z for e in network.elements))):
            return replace(network, load=model.load or network.load)
    return None


def _misfit(model: Model, network: Network) -> Value:
    reflection, _ = cascade_of(network.elements, model.frequency).waves(1.0, network.load)
    return reflection - model.reflectance


def _scored(model: Model, network: Network) -> Fit:
    error = np.abs(_misfit(model, network))
    return Fit(network, float(np.sqrt(np.mean(error**2))), float(error.max()))
