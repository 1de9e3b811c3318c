"""Takes lines and lumped branches off a two-variable input impedance, from the source on.

At λ = 1 all that lies behind the first line looks like a resistor. What remains is a lumped
impedance, which has a pole at a transmission zero if a series branch comes first, and a zero there
if a shunt branch does. Each reading is divided out, and the remainder tells which was right.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyroots, polyval

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.progress import tick
from stripflow.spec.values import BandName
from stripflow.synthesis.algebra.belevitch import chain_matrix

# Rounding can make a wrong reading look best for a step, so the nearest rivals stay in the race.
_RIVALS = 6
_RIVAL_REMAINDER = 300  # Times the best one's. Both trade time against a reading lost.
_EXACT = 1e-13  # A remainder that floats alone leave.

_BRANCHES = {
    "lowpass": ("series_l", "shunt_c"),
    "highpass": ("series_c", "shunt_l"),
    "bandpass": ("series_lc_series", "shunt_lc_parallel"),
    "bandstop": ("series_lc_parallel", "shunt_lc_series"),
}


class _Attempt(NamedTuple):
    remainder: float
    elements: tuple[Element, ...]
    behind: Real


def peel(pair: Real, ladder: BandName, delay: float) -> list[Network]:
    """Ladders of positive elements that may have the impedance pair[0]/pair[1], likeliest first."""
    racing, done = [_Attempt(_EXACT, (), pair)], []
    while racing:
        tick()
        steps = [step for attempt in racing for step in _steps(attempt, ladder, delay)]
        steps.sort(key=lambda step: step.remainder)
        near = [s for s in steps[:_RIVALS] if s.remainder < _RIVAL_REMAINDER * steps[0].remainder]
        done += [step for step in near if step.behind[0].size == 1]
        racing = [step for step in near if step.behind[0].size > 1]
    return [
        Network(step.elements, 1.0, float(abs(step.behind[0, 0, 0] / step.behind[1, 0, 0])))
        for step in done
    ]


def _steps(attempt: _Attempt, ladder: BandName, delay: float) -> Iterator[_Attempt]:
    for element in _readings(attempt.behind, ladder, delay):
        repeats = bool(attempt.elements) and attempt.elements[-1].kind == element.kind
        # Two like branches in a row are one, unless they resonate apart.
        if repeats and element.kind != "line" and ladder != "bandstop":
            continue
        if all(0 < value < np.inf for value in element.values.values()):
            behind, remainder = _divided(attempt.behind, element)
            if np.isfinite(remainder):
                yield _Attempt(attempt.remainder + remainder, (*attempt.elements, element), behind)


def _readings(pair: Real, ladder: BandName, delay: float) -> Iterator[Element]:
    numerator, denominator = pair.sum(axis=2)
    if pair.shape[2] > 1:
        yield Element("line", z=float(numerator.sum() / denominator.sum()), delay=delay)
    if len(numerator) <= (2 if ladder.startswith("band") else 1):
        return
    series, shunt = _BRANCHES[ladder]
    for l, c in _poles(numerator, denominator, ladder):
        yield Element(series, l=float(l), c=float(c))
    for c, l in _poles(denominator, numerator, ladder):
        yield Element(shunt, l=float(l), c=float(c))


def _poles(upper: Real, lower: Real, ladder: BandName) -> list[tuple[float, float]]:
    """L and C of each series branch that the impedance upper/lower may begin with."""
    if ladder != "bandstop":
        l = upper[-1] / lower[-2] if ladder != "highpass" else 0.0
        c = lower[1] / upper[0] if ladder != "lowpass" else 0.0
        return [(l, c)]
    # The roots of f are multiple when resonators are tuned alike; these are simple.
    roots = [root for root in polyroots(lower) if root.imag > 0]
    tanks = []
    for root in sorted(roots, key=lambda root: abs(root.real / root.imag))[:2]:
        c = abs(polyval(root, polyder(lower)) / polyval(root, upper)) / 2
        tanks.append((1 / (c * abs(root) ** 2), c))
    return tanks


def _divided(pair: Real, element: Element) -> tuple[Real, float]:
    """What lies behind the element, by least squares, and the relative remainder."""
    own = pair.swapaxes(1, 2) if element.is_distributed else pair
    matrix = chain_matrix(element)
    powers = own.shape[1]
    left = powers - len(matrix) + 1
    system = np.sum([np.kron(m, np.eye(powers, left, -n)) for n, m in enumerate(matrix)], axis=0)
    # Coefficients span many decades, so each power counts by its own size.
    across = np.abs(own).sum(axis=(0, 1))
    along = np.tile((np.abs(own) / across).sum(axis=(0, 2)), 2)[:, None]
    system, target = system / along, own.reshape(2 * powers, -1) / along / across
    norms = np.linalg.norm(system, axis=0)
    if not (np.isfinite(system / norms).all() and np.isfinite(target).all()):
        return pair, np.inf
    solution = np.linalg.lstsq(system / norms, target, rcond=None)[0] / norms[:, None]
    behind = (solution * across).reshape(2, left, -1)
    remainder = float(np.linalg.norm(system @ solution - target))
    return behind.swapaxes(1, 2) if element.is_distributed else behind, remainder
