"""Adjusts a design's sizes and values: to follow the ideal response, then for the requirements."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from stripflow.board.assembly import assemble
from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.board.sections import Section
from stripflow.network.elements import Network
from stripflow.network.limits import Limit, judge
from stripflow.network.sampling import samples
from stripflow.parts.geometry import on_grid, rounded
from stripflow.parts.model import model_variants
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.least_squares import Residuals, least_squares
from stripflow.pdk.models import microstrip
from stripflow.tune.targets import Ideal, Target, margins, unit_of
from stripflow.tune.values import from_stock, stocked_sets

Mask = NDArray[np.bool_]

# Per unit of log size: keeps sizes that hardly matter near the line calculator's.
_STIFFNESS = 0.1
# The margin to aim for, and what following the ideal response weighs against it. A later row is
# tried only while the margin is thin, and gives up more of the ideal response for it.
_ROUNDS = ((2.0, 3.0), (1.0, 0.3), (0.4, 0.03), (0.1, 0.003))
_ENOUGH = 0.3
_STEPS = 40
_TOLERANCE = 2e-3
_SETS_RETUNED = 3
_NUDGE = 1e-6


class Tuner:
    """Its variables are the logarithms of the knobs over their values in `start`, and last the
    difference of the two feeds' phases, which the ideal network does not have. `caution` keeps
    it nearer the start."""

    def __init__(
        self,
        start: Design,
        network: Network,
        limits: Sequence[Limit],
        target: Target,
        caution: float = 1.0,
    ) -> None:
        self._network, self._limits = network, limits
        self._start = start.sections
        self._process = process = start.process
        self._target = target
        self._knobs = [
            (number, knob, getattr(section, knob.name))
            for number, section in enumerate(start.sections)
            for knob in section.knobs(process)
        ]
        bounds = [np.log([knob.low / value, knob.high / value]) for _, knob, value in self._knobs]
        self._fields: dict[int, tuple[tuple[str, ...], slice]] = {}
        for at, (number, knob, _) in enumerate(self._knobs):
            names, own = self._fields.get(number, ((), slice(at, at)))
            self._fields[number] = (*names, knob.name), slice(own.start, at + 1)
        # All but one section of each point of a Jacobian are those of the point before.
        self._section = lru_cache(maxsize=1024)(self._changed)
        self._origin = np.array([value for _, _, value in self._knobs])
        self._low, self._high = np.array([*bounds, (-np.pi, np.pi)]).T
        self._stiffness = (
            caution * _STIFFNESS * np.array([*(k.stiffness for _, k, _ in self._knobs), 1e-3])
        )
        self._trims = np.array([*(knob.trims for _, knob, _ in self._knobs), False])
        self._stocked = {
            at: np.log(np.array(values) / value)
            for at, (_, knob, value) in enumerate(self._knobs)
            if knob.chip and (values := process.stock.values(knob.chip))
        }
        self._point = np.clip(np.zeros(len(self._low)), self._low, self._high)
        self._grids = [samples(limit.edges, 2 * len(network.elements)) for limit in limits]
        self._phase_constants = [
            microstrip.mode(process.substrate, each.width, self._target.frequency).gamma.imag
            for each in start.entrances
        ]

    def follow(self, design: Design, *, parts: bool = True, section: int | None = None) -> Design:
        """Nearest the target. It may be kept from the `parts`, or to one `section`."""
        held = self._trims | [
            *((bool(k.chip) and not parts) or section not in (None, n) for n, k, _ in self._knobs),
            False,
        ]
        if self._knobs:
            self._point = self._solve(self._residuals(design), self._point, ~held)
        return self._final(design, self._point)

    def meet(self, design: Design) -> Design:
        """With sizes and stocked values that meet the requirements, or come nearest to it."""
        if not self._knobs:
            return design
        self._point, _ = self._widened(design, self._point, ~self._trims)
        return self._final(
            design, self._with_stocked_values(design) if self._stocked else self._point
        )

    def _widened(self, design: Design, point: Real, free: Mask) -> tuple[Real, float]:
        """The point with the best margin found, and that margin."""
        if not self._limits:
            return point, 0.0
        best, best_point = self._worst(design, point), point
        for goal, loyalty in _ROUNDS:
            if best >= (goal if goal == _ROUNDS[0][0] else min(goal, _ENOUGH)):
                break
            point = self._solve(self._residuals(design, goal, loyalty), point, free)
            if (worst := self._worst(design, point)) > best:
                best, best_point = worst, point
        return best_point, best

    def _with_stocked_values(self, design: Design) -> Real:
        """Chooses the values together, and tunes the lines round each of the best few sets."""
        follow, used = self._residuals(design), np.flatnonzero(~self._trims)
        nudged = follow(self._point + _NUDGE * np.eye(len(self._point))[used])
        jacobian = (nudged - follow(self._point[None])) / _NUDGE
        stocked = {int(np.searchsorted(used, at)): values for at, values in self._stocked.items()}
        sets = stocked_sets(jacobian, self._point[used], stocked)
        points = np.tile(self._point, (len(sets), 1))
        points[:, used] = sets
        free = ~np.isin(np.arange(len(self._point)), list(self._stocked))
        points = np.where(free, np.clip(points, self._low, self._high), points)

        score = self._residuals(design, *_ROUNDS[1]) if self._limits else follow
        tried = []
        for point in points[np.argsort(np.sum(score(points) ** 2, axis=1))[:_SETS_RETUNED]]:
            if not self._limits:
                point = self._solve(follow, point, free)
            point, margin = self._widened(design, point, free)
            tried.append((-min(margin, _ENOUGH), np.sum(score(point[None]) ** 2), point))
            if margin >= _ENOUGH:
                break
        return min(tried, key=lambda each: each[:2])[2]

    def _worst(self, design: Design, point: Real) -> float:
        """The least margin. Its frequency is watched from now on: it may lie between samples."""
        verdicts = judge(self._limits, Board(self._sized(design, point), self._network).response)
        self._grids = [
            np.union1d(grid, [max(verdict.frequency, grid[0])])
            for grid, verdict in zip(self._grids, verdicts, strict=True)
        ]
        return min(verdict.margin / unit_of(verdict.limit) for verdict in verdicts)

    def _solve(self, residuals: Residuals, point: Real, free: Mask) -> Real:
        def filled(values: Real) -> Real:
            points = np.tile(point, (len(values), 1))
            points[:, free] = values
            return points

        found = least_squares(
            lambda values: residuals(filled(values)),
            point[free],
            self._low[free],
            self._high[free],
            _STEPS,
            _TOLERANCE,
        )
        return np.asarray(filled(found[None])[0])

    def _residuals(
        self, design: Design, goal: float | None = None, loyalty: float = 1
    ) -> Residuals:
        """Of the ideal response and, with a `goal`, of each margin that falls short of it."""
        limits = () if goal is None else self._limits
        grids = [self._target.frequency, *self._grids[: len(limits)]]
        frequency, cuts = np.concatenate(grids), np.cumsum([len(grid) for grid in grids])[:-1]
        ends = self._network.ends(frequency)
        lacks_feeds = isinstance(self._target, Ideal)
        lead = self._feed_phase(design)
        slope = self._target.frequency / self._process.frequency

        def residuals(points: Real) -> Real:
            # The points of a Jacobian each differ from their median in one size.
            base = np.sort(points, axis=0)[len(points) // 2]
            chains = [assemble(self._sized(design, point)) for point in (base, *points)]
            cascade = model_variants(chains[0], chains[1:], self._process.substrate, frequency)
            reflections, transmissions = (
                np.split(wave, cuts, axis=1) for wave in cascade.waves(*ends)
            )
            unwound = np.exp(1j * (lead + points[:, -1:] * slope)) if lacks_feeds else 1.0
            misfit = self._target.misfit(reflections[0] * unwound, transmissions[0])
            shortfalls = [
                np.maximum((goal or 0) - margins(*each), 0) / each[1].shape[1] ** 0.5
                for each in zip(limits, reflections[1:], transmissions[1:], strict=True)
            ]
            return np.hstack([loyalty * misfit, loyalty * self._stiffness * points, *shortfalls])

        return residuals

    def _feed_phase(self, design: Design) -> Real:
        first, second = design.entrances
        lengths = (
            sum(part.length for part in parts)
            for parts in (first.inward(design.extra_feed), second.inward())
        )
        longer, shorter = (a * b for a, b in zip(self._phase_constants, lengths, strict=True))
        return np.asarray(longer - shorter)

    def _sized(self, design: Design, point: Real) -> Design:
        return self._with(design, self._values(point))

    def _final(self, design: Design, point: Real) -> Design:
        values = [
            value if knob.chip else max(rounded(value), on_grid(knob.low))
            for (_, knob, _), value in zip(self._knobs, self._values(point), strict=True)
        ]
        return from_stock(self._with(design, values))

    def _values(self, point: Real) -> list[float]:
        return list((self._origin * np.exp(point[:-1])).tolist())

    def _with(self, design: Design, values: list[float]) -> Design:
        sections = list(self._start)
        for number, (names, own) in self._fields.items():
            sections[number] = self._section(number, names, tuple(values[own]))
        return replace(design, sections=tuple(sections))

    def _changed(self, number: int, names: tuple[str, ...], values: tuple[float, ...]) -> Section:
        return replace(self._start[number], **dict(zip(names, values, strict=True)))  # type: ignore[arg-type]
