"""Finds the stubs and lines that reject most in the stop bands, and keep to the pass band's mask.

It is a minimax problem in |S11/S21|, solved by sequential quadratic programming from a few orders
of the zeros. The source is 1 Ω and the cutoff 1 rad/s, so a delay is also an angle at the cutoff.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from stripflow.network.elements import Element, Network
from stripflow.network.kinds import radial_notch
from stripflow.pdk.base.arrays import Complex, Indices, Real, Value
from stripflow.pdk.base.progress import tick
from stripflow.pdk.models.radial import wedge_ratio
from stripflow.synthesis.filters.printed import characteristic
from stripflow.synthesis.filters.trap_stubs import FAN_ANGLES, FAN_LENGTHS, Room

_LINE, _OPEN, _RADIAL = "line", "shunt_open_stub", "shunt_radial_stub"
_QUARTER = math.pi / 2
_SHORTEST_LINE = 0.1
# Zeros lie in the stop bands, but may always reach this far: a ladder needs some plain capacitance.
_PLAIN_ZERO = 3.0
_TOO_WIDE = 1.05
_PASSES_AGAIN = 2.3  # In times its zero: about where a filter of straight stubs does.
_STUBS_SHARE = 0.75  # Of a capacitor, at the start. The lines beside it have the rest.
# Of a maximally flat mask: less reflection than this share of the edge's is as good as none.
_FLAT_FLOOR = 0.03
# In nepers of rejection: the cost of a pass band that is twice its mask, of an edge with no loss,
# of the same where the requirements come first, and of a radian of line.
_EXCESS_COST, _EDGE_COST, _FREE_EDGE_COST, _LENGTH_COST = 30.0, 10.0, 0.2, 0.15
# The cost of a zero outside the stop bands, half of which it has at this share of its frequency.
_STRAY_COST, _STRAY = 2.0, 0.1
_MOST_EXCESS = 0.02  # Of the mask.
_STEPS, _TOLERANCE, _NUDGE = 60, 1e-3, 1e-6
_PACE = 0.1  # Scales the cost, so that the first steps are short.
# So many of the best starts get their fans. A log delay then moves no more than the second, or a
# zero might leave its band.
_SHAPED, _NEAR = 2, 0.2
_EXCHANGES, _SETTLED = 3, 0.01


class Level(NamedTuple):
    """A bound on |S11/S21| in a band."""

    low: float
    high: float
    ratio: float


@dataclass(frozen=True)
class Mask:
    epsilon: float
    """|S11/S21| at the cutoff."""
    flatness: int
    """Below the cutoff, the most is `epsilon` times this power of the frequency."""
    passed: tuple[Level, ...]
    stopped: tuple[Level, ...]

    def most(self, omega: Real) -> Real:
        """Infinite where nothing is asked."""
        own = self.epsilon * np.maximum(np.minimum(omega, 1) ** self.flatness, _FLAT_FLOOR)
        most = np.where(omega <= 1, own, np.inf)
        for low, high, ratio in self.passed:
            most = np.where((low <= omega) & (omega <= high), np.minimum(most, ratio), most)
        return most

    @property
    def top(self) -> float:
        return max(each.high for each in self.stopped)

    @cached_property
    def is_tightened(self) -> bool:
        """Whether the requirements allow less than the response does."""
        return any(
            high > 1 or ratio < (1 - _MOST_EXCESS) * self.epsilon * high**self.flatness
            for _, high, ratio in self.passed
        )


class _Grid(NamedTuple):
    passing: Real
    """The cutoff comes first."""
    stopped: Real
    least: Real
    """In nepers, at each of those."""
    steps: Indices
    """Those that have their band's next frequency after them."""

    @classmethod
    def of(cls, mask: Mask, points: int) -> "_Grid":
        passing = [np.cos(np.linspace(0, _QUARTER, points, endpoint=False))]
        passing += [np.linspace(low, high, 2 + points // 8) for low, high, _ in mask.passed]
        stopped = [
            np.geomspace(low, high, 2 + math.ceil(points * (0.1 + math.log(high / low))))
            for low, high, _ in mask.stopped
        ]
        least = np.repeat(np.log([each.ratio for each in mask.stopped]), list(map(len, stopped)))
        steps = np.delete(np.arange(len(least)), np.cumsum(list(map(len, stopped))) - 1)
        return cls(np.concatenate(passing), np.concatenate(stopped), least, steps)


@dataclass(frozen=True)
class _Search:
    """A point has three numbers for each element; see `bounds`."""

    kinds: tuple[str, ...]
    load: float
    mask: Mask
    room: Room
    or_radial: bool
    """Whether a straight stub may stand for a radial one."""

    @cached_property
    def bounds(self) -> Real:
        """Of the log delay, of how far the impedance is toward its lowest, and of a fan's angle."""
        lowest, highest = self.mask.stopped[0].low, self.mask.top
        delays = _QUARTER / np.array(
            [max(highest, _PLAIN_ZERO), np.clip(lowest, 1.02, _PLAIN_ZERO)]
        )
        own = {
            _LINE: [np.log([_SHORTEST_LINE, _QUARTER]), (0, 1), (0, 0)],
            _OPEN: [np.log(delays), (0, 1), (0, 0)],
            _RADIAL: [np.log(delays * FAN_LENGTHS[::2]), (0, 1), FAN_ANGLES],
        }
        return np.array([own[kind] for kind in self.kinds], float).reshape(-1, 2)

    def elements(self, points: Real) -> Iterator[Element]:
        """Their values are columns."""
        room, columns = self.room, points.T.reshape(-1, 3, len(points), 1)
        for kind, (log_delay, share, angle) in zip(self.kinds, columns, strict=True):
            delay, (low, high) = np.exp(log_delay), (1.0, room.impedances.high)
            if kind == _OPEN:
                low = room.lowest(delay, or_radial=self.or_radial)
            elif kind == _RADIAL and room.stubs:
                low, high = room.stubs.throats
            z = high * (low / high) ** share
            ratio = (
                wedge_ratio(z, delay, angle, room.stubs.sheet)
                if kind == _RADIAL and room.stubs
                else 0
            )
            yield Element(kind, z=z, delay=delay, ratio=ratio)

    def figures(self, points: Real, grid: _Grid) -> tuple[Real, Real, Real]:
        """The pass band over its mask, the stop bands' margins in nepers, and the other costs."""
        omega = np.append(grid.passing, grid.stopped)
        elements = list(self.elements(points))
        ratio = characteristic(elements, omega, self.load)
        inside, beyond = np.split(ratio, [len(grid.passing)], axis=1)
        passing = abs(inside) / self.mask.most(grid.passing)
        stopped = np.hstack([abs(beyond), _least_between(beyond, elements, grid)])
        least = np.append(grid.least, grid.least[grid.steps])
        edge = _FREE_EDGE_COST if self.mask.is_tightened else _EDGE_COST
        other = sum(map(self._own_cost, elements)) - edge * passing[:, :1]
        return passing, np.log(stopped + 1e-12) - least, other[:, 0]

    def _own_cost(self, element: Element) -> Value:
        if element.kind == _LINE:
            return _LENGTH_COST * element.delay
        zero = np.log(2 * np.pi * zero_of(element))
        low, high = np.log([(each.low, each.high) for each in self.mask.stopped]).T
        off = abs(zero - np.clip(zero, low, high)).min(axis=1, keepdims=True)
        return _STRAY_COST * off**2 / (off**2 + _STRAY**2)

    def cost(self, point: Real, grid: _Grid) -> float:
        return _cost(*self.figures(point[None], grid))

    def descended(self, start: Real, grid: _Grid, reach: float = math.inf) -> Real:
        """The last two variables are the pass band's excess and the least margin."""
        tick()
        free = np.flatnonzero(self.bounds[:, 0] < self.bounds[:, 1])
        start = np.clip(start, *self.bounds.T)
        moves = np.tile([reach, math.inf, math.inf], len(self.kinds))
        bounds = np.clip([start - moves, start + moves], *self.bounds.T).T
        probes = np.vstack([np.zeros(len(start)), _NUDGE * np.eye(len(start))[free]])

        # A descent that runs out of steps may end far from its best.
        seen: list[tuple[float, Real]] = []

        @lru_cache(maxsize=1)
        def linearized(values: tuple[float, ...]) -> tuple[Real, Real]:
            point = start.copy()
            point[free] = values
            passing, margins, other = self.figures(point + probes, grid)
            seen.append((_cost(passing, margins, other), point))
            rows = np.column_stack([other, 1 - passing, margins])
            return rows[0], np.hstack([(rows[1:] - rows[0]).T / _NUDGE, slack])

        counts = [1, len(grid.passing), len(grid.stopped) + len(grid.steps)]
        slack = np.repeat([[_EXCESS_COST, -1], [1, 0], [0, -1]], counts, axis=0)

        def values(x: Real) -> Real:
            return np.asarray(linearized(tuple(x[:-2]))[0] + slack @ x[-2:])

        def slopes(x: Real) -> Real:
            return linearized(tuple(x[:-2]))[1]

        passing, margins, _ = self.figures(start[None], grid)
        minimize(
            lambda x: _PACE * values(x)[0],
            np.append(start[free], [max(passing.max() - 1, 0), margins.min()]),
            jac=lambda x: _PACE * slopes(x)[0],
            method="SLSQP",
            bounds=[*bounds[free], (0, None), (None, None)],
            constraints={
                "type": "ineq",
                "fun": lambda x: values(x)[1:],
                "jac": lambda x: slopes(x)[1:],
            },
            options={"maxiter": _STEPS, "ftol": _PACE * _TOLERANCE},
        )
        return min(seen, key=lambda each: each[0])[1]

    def polished(self, point: Real, grid: _Grid, dense: _Grid) -> Real:
        """Peaks lie between the grid's points, so those of a dense one join it."""
        for _ in range(_EXCHANGES):
            passing, margins, _ = (each[0] for each in self.figures(point[None], dense))
            high, low = _tops(passing), _tops(-margins[: len(dense.stopped)])
            grid = _Grid(
                np.append(grid.passing, dense.passing[high]),
                np.append(grid.stopped, dense.stopped[low]),
                np.append(grid.least, dense.least[low]),
                grid.steps,
            )
            point = min(
                point, self.descended(point, grid, _NEAR), key=lambda p: self.cost(p, dense)
            )
            if self.cost(point, dense) < self.cost(point, grid) + _SETTLED:
                break
        return point


def searched(prototype: Network, mask: Mask, room: Room) -> tuple[Element, ...] | None:
    """A stub for each of the prototype's capacitors, and a line for each inductor; or None."""
    kinds = tuple(_OPEN if each.is_shunt else _LINE for each in prototype.elements)
    search = _Search(kinds, prototype.load, mask, room, or_radial=True)
    grid, dense = (_Grid.of(mask, times * (len(kinds) + 3)) for times in (3, 60))
    starts = (_start(search, prototype, zeros) for zeros in _zeros(mask, kinds.count(_OPEN)))
    points = [search.descended(start, grid) for start in starts]
    best = sorted(points, key=lambda each: search.cost(each, dense))[:_SHAPED]
    shaped = (_with_fans(search, each) for each in best)
    found = [(own, own.descended(each, grid, _NEAR)) for own, each in shaped]
    search, point = min(found, key=lambda pair: pair[0].cost(pair[1], dense))
    point = search.polished(point, grid, dense)
    passing = search.figures(point[None], dense)[0][0]
    if passing.max() > 1 + _MOST_EXCESS or (
        passing[0] < 1 - _MOST_EXCESS and not mask.is_tightened
    ):
        return None
    return tuple(
        Element(each.kind, **{name: value.item() for name, value in each.values.items()})
        for each in search.elements(point[None])
    )


def _cost(passing: Real, margins: Real, other: Real) -> float:
    """Of the first row of these figures."""
    return float(other[0] + _EXCESS_COST * max(passing[0].max() - 1, 0) - margins[0].min())


def _least_between(ratio: Complex, elements: Sequence[Element], grid: _Grid) -> Real:
    """Of |S11/S21| in each step of the grid, where lines that resonate may open a narrow spike.

    Without its poles at the stubs' zeros it is smooth, and all but straight within a step.
    """
    poles: Value = 1.0
    for stub in (each for each in elements if each.is_shunt):
        share = grid.stopped / (2 * np.pi * zero_of(stub))
        poles = poles * (np.cos(_QUARTER * share) if stub.kind == _OPEN else 1 - share**2)
    smooth, poles, at = ratio * poles, abs(poles), grid.steps
    start, step = smooth[:, at], smooth[:, at + 1] - smooth[:, at]
    along = np.clip(-(start * step.conj()).real / (abs(step) ** 2 + 1e-30), 0, 1)
    between = (1 - along) * poles[:, at] + along * poles[:, at + 1]
    return np.asarray(abs(start + along * step) / between)


def zero_of(stub: Element) -> Value:
    """Its first, in Hz."""
    return radial_notch(stub.delay, stub.ratio) if stub.kind == _RADIAL else 0.25 / stub.delay


def _zeros(mask: Mask, count: int) -> list[tuple[float, ...]]:
    """For each start, the stubs' zeros in their order along the line."""
    bands = np.log([(low, high) for low, high, _ in mask.stopped])
    # Each band has the same number of zeros, evenly over it.
    band, share = np.divmod((np.arange(count) + 0.5) / count * len(bands), 1)
    low, high = bands[band.astype(int)].T
    spread = np.sort(np.exp(low + share * (high - low)))
    # A long stub passes again early, which a wide stop band cannot have.
    far = np.maximum(spread, mask.top / _PASSES_AGAIN)
    # As in an elliptic filter, the ends have the highest zeros.
    ends_high = np.argsort(np.argsort(abs(np.arange(count) - (count - 1) / 2), kind="stable"))
    orders = (spread[ends_high], far, spread[::-1][ends_high], spread)
    return list(dict.fromkeys(tuple(each.tolist()) for each in orders))


def _start(search: _Search, prototype: Network, zeros: Sequence[float]) -> Real:
    """Each element has about the prototype's reactance at the cutoff."""
    high, left, rows = search.room.impedances.high, iter(zeros), []
    for element in prototype.elements:
        if element.is_series:
            rows.append((math.log(0.9 * math.asin(min(element.l / high, 0.9))), 0.0, 0.0))
            continue
        delay = _QUARTER / max(next(left), 1.05)
        rows.append(_stub(search, math.tan(delay) / (_STUBS_SHARE * element.c), delay))
    return np.ravel(rows)


def _stub(search: _Search, z: float, delay: float) -> tuple[float, float, float]:
    high, low = search.room.impedances.high, search.room.lowest(delay, or_radial=search.or_radial)
    return math.log(delay), math.log(z / high) / math.log(low / high), 0.0


def _with_fans(search: _Search, point: Real) -> tuple[_Search, Real]:
    """With a radial stub for each straight one that is too wide."""
    stubs, exact = search.room.stubs, replace(search, or_radial=False)
    kinds, rows = list(search.kinds), point.reshape(-1, 3).copy()
    for number, element in enumerate(search.elements(point[None])):
        if element.kind == _OPEN and stubs:
            z, delay = np.ravel([element.z, element.delay]).tolist()
            rows[number] = _stub(exact, z, delay)
            if rows[number, 1] > _TOO_WIDE:
                own, angle = stubs.fan_for(z, delay)
                kinds[number], rows[number] = _RADIAL, (math.log(own), 1.0, angle)
    exact = replace(exact, kinds=tuple(kinds))
    return exact, np.clip(rows.ravel(), *exact.bounds.T)


def _tops(values: Real) -> Indices:
    return np.asarray(
        1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    )
