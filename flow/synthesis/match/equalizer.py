"""Lines and stubs between a resistance and a complex load (Şengül, Yarman 2008).

It traces the immittance that the load should see, for a gain with equal ripples. The functions
for that serve admittances as well: read conductance and susceptance for R and X.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from stripflow.network.elements import Band, Element, Network, Termination
from stripflow.network.kinds import OPEN_STUB, SHORT_STUB, branch_kind
from stripflow.network.terminations import Circuit
from stripflow.pdk.base.arrays import Complex, Real, Value
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.synthesis.algebra.extraction import SectionKind
from stripflow.synthesis.algebra.modelling import ANY_IMPEDANCE, Fit, Model, finish, fixed_point_fit
from stripflow.synthesis.match.problem import Problem
from stripflow.synthesis.match.samples import Samples, sampled

Foster = Literal["series", "shunt"] | None

# The stub is sought on this many frequencies and impedances, then again round the best of those.
_STUB_POINTS, _STUB_TRIALS, _STUB_ZOOMS = 101, 25, 4
# For starting designs: the paper's angle, and the share of the bare load's worst reflected power
# that the trace allows, which gives the paper's gain for its load.
_ANGLE, _REFLECTED = 0.6545, 0.25
_START_POINTS = 15  # A few more than the paper's 11; the search refines a start.
# An odd Chebyshev polynomial has a zero at DC, which rounding must not move into the band.
_ROUNDING = 1e-12


def equalizer(
    load: Termination,
    band: Band,
    sections: Sequence[SectionKind],
    delay: float,
    gain: tuple[float, float],
    *,
    source: float = 50.0,
    foster: Foster = "series",
    points: int = 11,
    fit: Callable[[Model], Fit] = fixed_point_fit,
) -> Network:
    """A transformer, the sections from source to load, and the Foster part: a stub at the load.

    The sections are fitted, by `fit` on `points` samples, to the impedance that would make the
    gain ripple between the two values of `gain`. They take its minimum reactance, and the stub
    that does most for the worst gain stands for the rest. `foster="shunt"` does this in
    admittances; None is the direct route, with no stub. The result is a start for an optimiser.
    Raises InputError, and DesignError where the fit breaks down.
    """
    if not 0 < gain[0] <= gain[1] <= 1:
        raise InputError("must be a least and a greatest gain, above 0 and up to 1", key="gain")
    if not sections or not set(sections) <= {"line", "stub", "dc_stub"}:
        raise InputError('must be one or more of "line", "stub" and "dc_stub"', key="sections")
    if foster not in ("series", "shunt", None):
        raise InputError('must be "series", "shunt" or None', key="foster")
    if not 0 < source < math.inf:
        raise InputError("must be above 0 Ω", key="source")
    samples = sampled(Circuit(source), load, band, points)
    if not 0 < delay * band[1] < 0.25:
        raise InputError("must leave the lines between 0° and 90° long in the band", key="delay")
    reflectance = _wanted_reflectance(samples, sections, gain, foster)
    # The load looks back into the network, so the model runs the other way, and ends in the source.
    back = fit(Model(samples.frequency, reflectance, sections[::-1], delay, load=None)).network
    elements = [element.scaled(source) for element in reversed(back.elements)]
    if back.load != 1:
        elements.insert(0, Element("transformer", ratio=back.load**-0.5))
    if foster:
        dense = sampled(Circuit(source), load, band, _STUB_POINTS)
        kinds = (branch_kind(foster, stub) for stub in (SHORT_STUB, OPEN_STUB))
        stubs = (_best_stub(dense, elements, Element(kind, delay=delay)) for kind in kinds)
        elements.append(max(stubs, key=lambda stub: dense.gain([*elements, stub]).min()))
    return samples.network(elements)


def traced_resistance(frequency: Real, load: Real, order: int, gain: tuple[float, float]) -> Real:
    """The resistance that gives the load's a Chebyshev gain, once all reactance is cancelled.

    The gain swings between its two values over `frequency`, a low-pass band if it starts at 0.
    """
    (least, most), low, high = gain, frequency[0], frequency[-1]
    position = (2 * frequency - low - high) / (high - low) if low else frequency / high
    chebyshev = np.cos(order * np.arccos(np.clip(position, -1, 1)))
    target = most / (1 + (most / least - 1) * chebyshev**2)
    # Two resistances give each gain. The trace starts on the lower, and crosses over at each peak.
    peaks = np.cos(np.pi * (np.arange(order) + 0.5) / order)
    passed = np.sum((peaks > position[0] + _ROUNDING) & (peaks < position[:, None]), axis=1)
    side = np.where(passed % 2, 1, -1)
    return np.asarray(load * (2 - target + 2 * side * np.sqrt(1 - target)) / target)


def minimum_reactance(frequency: Real, resistance: Real) -> Real:
    """The Hilbert transform of a resistance that is straight between its points, level beyond."""
    sums = _x_log_x(frequency[:, None] + frequency) + _x_log_x(frequency[:, None] - frequency)
    return np.asarray(np.diff(sums) @ (np.diff(resistance) / np.diff(frequency)) / np.pi)


def _x_log_x(x: Real) -> Real:
    return np.asarray(x * np.log(np.where(x == 0, 1.0, np.abs(x))))


def _wanted_reflectance(
    samples: Samples, sections: Sequence[SectionKind], gain: tuple[float, float], foster: Foster
) -> Complex:
    frequency, sign = samples.frequency, -1 if foster == "shunt" else 1
    load = (samples.load / samples.bare.source) ** sign
    resistance = traced_resistance(frequency, load.real, len(sections), gain)
    reactance = -load.imag
    if foster:
        # The resistance falls to zero a step beyond the band; below it too, if DC is blocked.
        step, low, high = frequency[1] - frequency[0], frequency[0], frequency[-1]
        below = [max(low - step, 0.0)] if low and "dc_stub" in sections else []
        corners = np.concatenate([below, frequency, [high + step]]) / high
        padded = np.pad(resistance, (len(below), 1))
        reactance = minimum_reactance(corners, padded)[len(below) : -1]
    wanted = resistance + 1j * reactance
    return np.asarray(sign * (wanted - 1) / (wanted + 1))


def _best_stub(samples: Samples, before: list[Element], stub: Element) -> Element:
    """By the worst gain: a stub fits the reactance that is left too badly for least squares."""
    low, high = (samples.bare.source * z for z in ANY_IMPEDANCE)
    for _ in range(_STUB_ZOOMS):
        trials: Value = np.geomspace(low, high, _STUB_TRIALS)
        best = samples.gain([*before, replace(stub, z=trials[:, None])]).min(axis=1).argmax()
        low, high = trials[max(best - 1, 0)], trials[min(best + 1, _STUB_TRIALS - 1)]
    return replace(stub, z=float(trials[best]))


def equalizer_starts(problem: Problem) -> list[Network]:
    """A design by each route that the counts allow; none with chips, or from a complex source."""
    try:
        samples = sampled(problem.source, problem.load, problem.band, _START_POINTS)
    except InputError:
        return []
    source = float(samples.source[0].real)
    if problem.parts or not np.allclose(samples.source, source):
        return []
    delay = (problem.angle or _ANGLE) / (2 * math.pi * problem.band[1])
    gain = (1 - _REFLECTED * (1 - samples.gain([]).min()), 1.0)
    starts = []
    for foster, kinds in _routes(problem):
        first = Network(tuple(Element(kind, z=1.0, delay=delay) for kind in kinds), 1.0, 1.0)
        sections: list[SectionKind] = ["line" if kind == "line" else "stub" for kind in kinds[::-1]]
        with np.errstate(all="ignore"), suppress(InputError, DesignError, np.linalg.LinAlgError):
            found = equalizer(
                problem.load,
                problem.band,
                sections,
                delay,
                gain,
                source=source,
                foster=foster,
                points=_START_POINTS,
                fit=partial(_bounded_fit, problem, source, first),
            )
            elements = [_in_range(problem, element) for element in found.elements]
            if np.isfinite(samples.gain(elements)).all():
                starts.append(samples.network(elements))
    return starts


def _routes(problem: Problem) -> Iterator[tuple[Foster, list[str]]]:
    """Each Foster part, and the other elements from the load on, with stubs between the lines."""
    lines, stubs = problem.lines or 0, problem.stubs or 0
    fosters: list[Foster] = [None]
    if stubs:
        fosters += ["shunt", "series"] if problem.ideal else ["shunt"]
    for foster in fosters:
        rest = stubs - 1 if foster else stubs
        kinds = ["line", "shunt_open_stub"] * min(lines, rest)
        yield foster, kinds + ["line"] * (lines - rest) + ["shunt_open_stub"] * (rest - lines)


def _bounded_fit(problem: Problem, source: float, first: Network, model: Model) -> Fit:
    """Least squares alone: the iteration is slower, and holds neither bounds nor stubs in shunt."""
    low, high = problem.z_range
    held = replace(model, load=None if problem.ideal else 1.0)
    return finish(held, first, (low / source, high / source))


def _in_range(problem: Problem, element: Element) -> Element:
    if not element.traits.is_stub:
        return element
    return replace(element, z=float(np.clip(element.z, *problem.z_range)))
