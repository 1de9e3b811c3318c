"""The bounds of a match's search that its elements have come to lie on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from stripflow.network.elements import Element
from stripflow.pdk.base.units import show
from stripflow.synthesis.match.problem import Problem

_EASED = 1.25
_ON_IT = 1e-3  # As a share.
_RANGES = {"z": ("impedance of a line", "Ω"), "l": ("inductance", "H"), "c": ("capacitance", "F")}


def pressed_bounds(problem: Problem, elements: Sequence[Element]) -> Iterator[tuple[str, Problem]]:
    """Each in words, with the problem in which it is eased by a quarter."""
    for field, (what, unit) in _RANGES.items():
        values = [getattr(each, field) for each in elements if getattr(each, field)]
        low, high = getattr(problem, f"{field}_range")
        for word, bound, eased in (
            ("least", low, (low / _EASED, high)),
            ("greatest", high, (low, high * _EASED)),
        ):
            if _is_among(bound, values):
                wider = replace(problem, **{f"{field}_range": eased})  # type: ignore[arg-type]
                yield f"The {word} {what}, {show(bound, unit, 3)},", wider
    angles = [2 * math.pi * problem.band[1] * each.delay for each in elements]
    if not problem.angle and _is_among(problem.longest, angles):
        words = f"The greatest length of a line, {math.degrees(problem.longest):.0f}°,"
        yield words, replace(problem, longest=problem.longest * _EASED)


def _is_among(bound: float, values: Sequence[float]) -> bool:
    return any(math.isclose(value, bound, rel_tol=_ON_IT) for value in values)
