"""Adjusts a design's sizes: first to follow the ideal response, then for the requirements."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.board.geometry import on_grid, rounded
from stripflow.board.model import model_variants
from stripflow.board.targets import Ideal, margins, samples, unit_of
from stripflow.network.elements import Network
from stripflow.network.mask import Limit, Verdict, judge
from stripflow.network.solve import least_squares
from stripflow.pdk import microstrip
from stripflow.pdk.arrays import Real

# Per unit of log size: keeps sizes that hardly matter near the line calculator's.
_STIFFNESS = 0.1
# The margin to aim for, and what following the ideal response weighs against it. A later row is
# tried only while the margin is thin, and gives up more of the ideal response for it.
_ROUNDS = ((2.0, 3.0), (1.0, 0.3), (0.4, 0.03), (0.1, 0.003))
_ENOUGH = 0.3
_STEPS = 40
_TOLERANCE = 2e-3


class Tuner:
    """Its variables are the logarithms of the sizes over those of `start`, and last the
    difference of the two feeds' phases, which the ideal network does not have."""

    def __init__(self, start: Design, network: Network, limits: Sequence[Limit]) -> None:
        self._network, self._limits = network, limits
        self._start = start.sections
        self._process = process = start.process
        self._ideal = Ideal.of(network, process.frequency, limits)
        self._knobs = [
            (number, name, getattr(section, name), bounds)
            for number, section in enumerate(start.sections)
            for name, bounds in section.knobs(process).items()
        ]
        bounds = [np.log(np.divide(bounds, size)) for _, _, size, bounds in self._knobs]
        self._low, self._high = np.array([*bounds, (-np.pi, np.pi)]).T
        self._point = np.clip(np.zeros(len(self._low)), self._low, self._high)
        self._grids = [samples(limit.edges, 2 * len(network.elements)) for limit in limits]
        self._phase_constants = [
            microstrip.mode(process.substrate, each.width, self._ideal.frequency).gamma.imag
            for each in start.entrances
        ]

    def follow(self, design: Design) -> Design:
        """With the sizes whose response is nearest the ideal one."""
        if self._knobs:
            self._point = self._solve(design, None, 1.0)
        return self._sized(design, self._point, final=True)

    def meet(self, design: Design) -> Design:
        """With sizes that meet the requirements with some margin, or come nearest to it."""
        if not (self._knobs and self._limits):
            return design
        best, best_point = self._worst(design, self._point), self._point
        for goal, loyalty in _ROUNDS:
            if best >= (goal if goal == _ROUNDS[0][0] else min(goal, _ENOUGH)):
                break
            self._point = self._solve(design, goal, loyalty)
            if (worst := self._worst(design, self._point)) > best:
                best, best_point = worst, self._point
        self._point = best_point
        return self._sized(design, best_point, final=True)

    def _worst(self, design: Design, point: Real) -> float:
        """The least margin. Its frequency is watched from now on: it may lie between samples."""
        board = Board(self._sized(design, point, final=True), self._network)
        verdicts: Sequence[Verdict] = judge(self._limits, board.response)
        self._grids = [
            np.union1d(grid, [max(verdict.frequency, grid[0])])
            for grid, verdict in zip(self._grids, verdicts, strict=True)
        ]
        return min(verdict.margin / unit_of(verdict.limit) for verdict in verdicts)

    def _solve(self, design: Design, goal: float | None, loyalty: float) -> Real:
        grids = [self._ideal.frequency, *(self._grids if goal is not None else ())]
        frequency, cuts = np.concatenate(grids), np.cumsum([len(grid) for grid in grids[:-1]])
        lead = self._feed_phase(design)
        slope = self._ideal.frequency / self._process.frequency

        def residuals(points: Real) -> Real:
            # The points of a Jacobian each differ from their median in one size.
            base = np.sort(points, axis=0)[len(points) // 2]
            chains = [self._sized(design, point).chain() for point in (base, *points)]
            cascade = model_variants(chains[0], chains[1:], self._process.substrate, frequency)
            reflections, transmissions = (
                np.split(wave, cuts.astype(int), axis=1)
                for wave in cascade.waves(self._network.source, self._network.load)
            )
            unwound = np.exp(1j * (lead + points[:, -1:] * slope))
            misfit = self._ideal.misfit(reflections[0] * unwound, transmissions[0])
            shortfalls = [
                np.maximum(goal - margins(*each), 0) / each[1].shape[1] ** 0.5
                for each in zip(self._limits, reflections[1:], transmissions[1:], strict=False)
                if goal is not None
            ]
            return np.hstack([loyalty * misfit, loyalty * _STIFFNESS * points[:, :-1], *shortfalls])

        return least_squares(residuals, self._point, self._low, self._high, _STEPS, _TOLERANCE)

    def _feed_phase(self, design: Design) -> Real:
        first, second = design.entrances
        lengths = (
            sum(part.length for part in parts)
            for parts in (first.inward(design.extra_feed), second.inward())
        )
        longer, shorter = (a * b for a, b in zip(self._phase_constants, lengths, strict=True))
        return np.asarray(longer - shorter)

    def _sized(self, design: Design, point: Real, *, final: bool = False) -> Design:
        changes: dict[int, dict[str, float]] = {}
        for (number, name, size, (least, _)), factor in zip(
            self._knobs, np.exp(point).tolist(), strict=False
        ):
            value = max(rounded(size * factor), on_grid(least)) if final else size * factor
            changes.setdefault(number, {})[name] = value
        sections = tuple(
            replace(section, **changes[number]) if number in changes else section  # type: ignore[arg-type]
            for number, section in enumerate(self._start)
        )
        return replace(design, sections=sections)
