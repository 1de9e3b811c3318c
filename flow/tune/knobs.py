"""The variables of a tuning, and the designs that they stand for."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from stripflow.board.design import Design
from stripflow.board.section import Section
from stripflow.pdk.base.arrays import Flags, Real
from stripflow.pdk.base.grid import on_grid, rounded
from stripflow.tune.values import from_stock

# The feeds' phase is free to take any value, and needs only enough stiffness to be determined.
_PHASE_STIFFNESS = 1e-3


class Knobs:
    """A point holds the logarithm of each knob over its value in `start`.

    Its last entry is the difference of the two feeds' phases, which no ideal network has.
    """

    def __init__(self, start: Design) -> None:
        self._start, process = start.sections, start.process
        self._by_section = [section.knobs(process) for section in start.sections]
        self._numbers = [n for n, knobs in enumerate(self._by_section) for _ in knobs]
        self._knobs = knobs = [knob for own in self._by_section for knob in own]
        values = [
            getattr(start.sections[number], knob.name)
            for number, knob in zip(self._numbers, knobs, strict=True)
        ]
        self._origin = np.array(values)
        pairs = list(zip(knobs, values, strict=True))
        bounds = [np.log([knob.low / value, knob.high / value]) for knob, value in pairs]
        self.low, self.high = np.array([*bounds, (-np.pi, np.pi)]).T
        self.stiffness = np.array([*(knob.stiffness for knob in knobs), _PHASE_STIFFNESS])
        self.stocked = {
            at: np.log(np.array(stocked) / value)
            for at, (knob, value) in enumerate(pairs)
            if knob.chip and (stocked := process.stock.values(knob.chip))
        }
        """By their places in a point, the variables that can take only these values."""
        # All but one section of each point of a Jacobian are those of the point before.
        self._section = lru_cache(maxsize=1024)(self._changed)

    def __len__(self) -> int:
        return len(self._knobs)

    def free(self, *, chips: bool = True, section: int | None = None) -> Flags:
        """All variables but the trims; or those of them that are no chips, or of one section."""
        knobs = [
            not knob.trims and (chips or not knob.chip) and section in (None, number)
            for number, knob in zip(self._numbers, self._knobs, strict=True)
        ]
        return np.array([*knobs, True])

    def exact(self, design: Design, point: Real) -> Design:
        """`design`'s folds, with the point's sizes and values."""
        return self._with(design, self._values(point))

    def as_made(self, design: Design, point: Real) -> Design:
        """The same, with sizes on the grid and values from stock."""
        values = [
            value if knob.chip else max(rounded(value), on_grid(knob.low))
            for knob, value in zip(self._knobs, self._values(point), strict=True)
        ]
        return from_stock(self._with(design, values))

    def _values(self, point: Real) -> list[float]:
        return list((self._origin * np.exp(point[:-1])).tolist())

    def _with(self, design: Design, values: list[float]) -> Design:
        sections, done = [], 0
        for number, knobs in enumerate(self._by_section):
            sections.append(self._section(number, *values[done : done + len(knobs)]))
            done += len(knobs)
        return replace(design, sections=tuple(sections))

    def _changed(self, number: int, *values: float) -> Section:
        names = (knob.name for knob in self._by_section[number])
        return self._start[number].changed(dict(zip(names, values, strict=True)))
