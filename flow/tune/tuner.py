"""Adjusts a design's sizes and values: to follow the ideal response, then for the requirements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stripflow.board.assembly import assemble
from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.network.elements import Network
from stripflow.network.limits import Limit, judge
from stripflow.network.response import decibels_down
from stripflow.network.sampling import samples
from stripflow.parts.medium import Errors
from stripflow.parts.model import model_variants
from stripflow.pdk.base.arrays import Flags, Real
from stripflow.pdk.base.least_squares import Residuals, least_squares
from stripflow.pdk.models import microstrip
from stripflow.tune.envelope import NO_ENVELOPE, Envelope
from stripflow.tune.knobs import Knobs
from stripflow.tune.targets import Ideal, Target, least_margin, margins
from stripflow.tune.values import stepped_down, stocked_sets


class _Round(NamedTuple):
    goal: float
    """The margin to aim for, in the limits' units."""
    loyalty: float
    """What following the ideal response weighs against it."""
    enough: float
    """With this margin in hand, the round is left out."""


# Per unit of log size: keeps sizes that hardly matter near the line calculator's.
_STIFFNESS = 0.1
# A margin that is worth no more of the ideal response: 0.3 dB, or 3 % of a loss limit.
_ENOUGH = 0.3
# Each gives up ten times more of the ideal response than the one before.
_ROUNDS = (
    _Round(2.0, 3.0, 2.0),
    _Round(1.0, 0.3, _ENOUGH),
    _Round(0.4, 0.03, _ENOUGH),
    _Round(0.1, 0.003, 0.1),
)
# These trade time for the last thousandths of a decibel.
_STEPS, _TOLERANCE = 40, 2e-3
_ROUGH = 0.05  # The tolerance of a step on the way, which the next one only starts from.
# In slacks: past the first, harm to the envelope is fought, and past the second it is a miss.
_HARM_FOUGHT, _HARM_ALLOWED = 1.0, 2.0
_ENVELOPE_WEIGHT = 0.2  # For each frequency, about what one of a limit weighs.
_SETS_RETUNED = 3  # Each costs a whole tuning, and the first is the likeliest.
_BATCH = 128  # Points modelled at once, each a whole chain: enough for any usual Jacobian.
_NUDGE = 1e-6  # Of a log size, for slopes: well above rounding, and still linear.


@dataclass(frozen=True, eq=False)
class Tuning:
    """How far a design has come. Its folds may be changed between the tuner's steps."""

    design: Design
    point: Real
    """Its knobs before they were rounded."""
    watched: tuple[Real, ...]
    """The frequencies at which each limit is looked at."""
    envelope: Envelope = NO_ENVELOPE
    """What may not be given away for the limits."""


class Tuner:
    """Each step takes a tuning, `start` at first, and gives the next.

    `caution` keeps the sizes nearer to those of the start.
    """

    def __init__(
        self,
        knobs: Knobs,
        network: Network,
        limits: Sequence[Limit],
        target: Target,
        caution: float = 1.0,
    ) -> None:
        self._network, self._limits, self._target = network, limits, target
        self._knobs, design = knobs, knobs.start
        self._stiffness = caution * _STIFFNESS * knobs.stiffness
        self._phase_constants = [
            microstrip.mode(design.process.substrate, each.width, target.frequency).gamma.imag
            for each in design.entrances
        ]
        self.start = Tuning(
            design,
            np.clip(np.zeros(len(knobs.low)), knobs.low, knobs.high),
            tuple(samples(limit.edges, 2 * len(network.elements)) for limit in limits),
        )

    def follow(self, tuning: Tuning, *, chips: bool = True) -> Tuning:
        """Nearest the target. It may be kept from the `chips`."""
        if self._knobs:
            tuning = self._solved(tuning, self._knobs.free(chips=chips))
        return replace(tuning, design=self._knobs.as_made(tuning.design, tuning.point))

    def meet(self, tuning: Tuning) -> Tuning:
        """With sizes and stocked values that meet the requirements, or come nearest to it."""
        if not self._knobs:
            return tuning
        exact, margin = self._widened(tuning, self._knobs.free())
        follows = np.array_equal(exact.point, tuning.point)
        made = self._with_stocked_values(exact, follows, margin) if self._knobs.stocked else exact
        return replace(made, design=self._knobs.as_made(made.design, made.point), point=exact.point)

    def exact(self, tuning: Tuning) -> Design:
        """Before its values were taken from stock."""
        return self._knobs.exact(tuning.design, tuning.point)

    def misfit(self, point: Real, pace: float) -> float:
        return float(np.sum(self._residuals(self.start, pace=pace)(point[None]) ** 2))

    def follow_at(self, point: Real, pace: float) -> Real:
        """Nearest the target with no loss, for the design scaled to `pace` times its frequency."""
        knobs, residuals = self._knobs, self._residuals(self.start, pace=pace)
        tolerance = _TOLERANCE if pace == 1 else _ROUGH
        return least_squares(
            residuals, point, knobs.low, knobs.high, _STEPS, tolerance, knobs.free()
        )

    def _widened(
        self, tuning: Tuning, free: Flags, rounds: Sequence[_Round] = _ROUNDS
    ) -> tuple[Tuning, float]:
        """With the best margin found, and that margin."""
        tuning, best = self._judged(tuning)
        best_point = tuning.point
        for aim in rounds:
            if best >= aim.enough:
                break
            tuning, margin = self._judged(self._solved(tuning, free, aim))
            if margin > best:
                best, best_point = margin, tuning.point
        return replace(tuning, point=best_point), best

    def _with_stocked_values(self, tuning: Tuning, follows: bool, hope: float) -> Tuning:
        """Chooses the values together, and tunes the lines round each of the best few sets.

        A tuning that `follows` the target has given up nothing of it for the limits. `hope` is
        the margin with exact values, which no set will better.
        """
        knobs, used = self._knobs, np.flatnonzero(self._knobs.free())
        follow = self._residuals(tuning)
        nudged = follow(tuning.point + _NUDGE * np.eye(len(tuning.point))[used])
        jacobian = (nudged - follow(tuning.point[None])) / _NUDGE
        stocked = {int(np.searchsorted(used, at)): values for at, values in knobs.stocked.items()}
        sets = stocked_sets(jacobian, tuning.point[used], stocked)
        points = np.tile(tuning.point, (len(sets), 1))
        points[:, used] = sets
        free = ~np.isin(np.arange(len(tuning.point)), list(knobs.stocked))
        points = np.where(free, np.clip(points, knobs.low, knobs.high), points)
        score = self._residuals(tuning, _ROUNDS[0 if follows else 1])
        tried = []
        ranked = points[np.argsort(np.sum(score(points) ** 2, axis=1))]
        for point in ranked[: _SETS_RETUNED if hope >= 0 else 1]:
            tuning = replace(tuning, point=point)
            if follows:
                tuning = self._solved(tuning, free)
            tuning, margin = self._widened(tuning, free, _ROUNDS if hope >= 0 else _ROUNDS[1:2])
            rank = -min(margin, _ENOUGH), np.sum(score(tuning.point[None]) ** 2)
            tried.append((rank, tuning.point))
            if margin >= _ENOUGH:
                break
        (shortfall, _), best = min(tried, key=lambda each: each[0])
        tuning = replace(tuning, point=best)
        if shortfall > 0 and hope >= 0:
            point = stepped_down(self._residuals(tuning, _ROUNDS[2]), best, knobs.stocked)
            stepped, margin = self._widened(replace(tuning, point=point), free)
            return stepped if margin > -shortfall else tuning
        return tuning

    def _judged(self, tuning: Tuning) -> tuple[Tuning, float]:
        """The least margin. Its frequency is watched from now on: it may lie between samples."""
        board = Board(self._knobs.exact(tuning.design, tuning.point), self._network)
        verdicts = judge(self._limits, board.response)
        watched = tuple(
            np.union1d(grid, [max(verdict.frequency, grid[0])])
            for grid, verdict in zip(tuning.watched, verdicts, strict=True)
        )
        margin = least_margin(verdicts) if verdicts else np.inf
        harm = tuning.envelope.worst_harm(board.response)
        if harm > _HARM_ALLOWED:
            margin = min(margin, _HARM_ALLOWED - harm)
        return replace(tuning, watched=watched), margin

    def _solved(self, tuning: Tuning, free: Flags, aim: _Round | None = None) -> Tuning:
        residuals, knobs = self._residuals(tuning, aim), self._knobs
        point = least_squares(
            residuals, tuning.point, knobs.low, knobs.high, _STEPS, _TOLERANCE, free
        )
        return replace(tuning, point=point)

    def _residuals(
        self, tuning: Tuning, aim: _Round | None = None, pace: float | None = None
    ) -> Residuals:
        """Of the ideal response and, with an `aim`, of each margin that falls short of its goal."""
        design, target = tuning.design, self._target
        limits, watched = (self._limits, tuning.watched) if aim else ((), ())
        goal, loyalty = (aim.goal, aim.loyalty) if aim else (0.0, 1.0)
        envelope = tuning.envelope if aim else NO_ENVELOPE
        grids = [target.frequency, envelope.frequency, *watched]
        frequency, cuts = np.concatenate(grids), np.cumsum([len(grid) for grid in grids])[:-1]
        terminations = self._network.terminations(frequency)
        lacks_feeds = isinstance(target, Ideal)
        lead, slope = self._feed_phase(design), target.frequency / design.process.frequency
        substrate, errors, growth = design.process.substrate, None, 0.0
        if pace:
            errors, growth = Errors(lossless_chips=True), -np.log(pace) * self._knobs.per_period
            substrate = replace(substrate, tand=0.0, resistivity=0.0)
            frequency, lead = pace * frequency, pace * lead

        def residuals(points: Real) -> Real:
            # The points of a Jacobian each differ from their median in one size.
            median = np.sort(points, axis=0)[len(points) // 2]
            base, *chains = (
                assemble(self._knobs.exact(design, at + growth)) for at in (median, *points)
            )
            cascade = model_variants(base, chains, substrate, frequency, errors)
            (reflection, _, *reflections), (transmission, silent, *transmissions) = (
                np.split(wave, cuts, axis=1) for wave in cascade.waves(*terminations)
            )
            if lacks_feeds:
                reflection = reflection * np.exp(1j * (lead + points[:, -1:] * slope))
            misfit = target.misfit(reflection, transmission)
            shortfalls = [
                np.maximum(goal - margins(limit, back, through), 0) / back.shape[1] ** 0.5
                for limit, back, through in zip(limits, reflections, transmissions, strict=True)
            ]
            harm = envelope.harm(decibels_down(abs(silent) ** 2))
            shortfalls.append(_ENVELOPE_WEIGHT * np.maximum(harm - _HARM_FOUGHT, 0))
            return np.hstack([loyalty * misfit, loyalty * self._stiffness * points, *shortfalls])

        def in_batches(points: Real) -> Real:
            batches = np.array_split(points, -(-len(points) // _BATCH))
            return np.vstack([residuals(batch) for batch in batches])

        return in_batches

    def _feed_phase(self, design: Design) -> Real:
        first, second = design.entrances
        lengths = (
            sum(part.length for part in parts)
            for parts in (first.inward(design.extra_feed), second.inward())
        )
        longer, shorter = (a * b for a, b in zip(self._phase_constants, lengths, strict=True))
        return np.asarray(longer - shorter)
