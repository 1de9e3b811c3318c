"""Bounded least squares by Levenberg-Marquardt, for residuals that are cheapest in batches.

SciPy's asks for one point at a time, where our models give dozens in about the same time.
"""

from collections.abc import Callable

import numpy as np

from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.progress import tick

Residuals = Callable[[Real], Real]

_DIFFERENCE = 1e-7  # Near the root of a float's precision, where a slope's two errors balance.
# Each batch of trial points has these multiples of the damping that did best last time.
_DAMPING_FACTORS = np.array([0.01, 0.1, 0.3, 1.0, 4.0, 30.0])
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-2, 1e-13, 1e10
# A variable that hardly acts is damped as if it had this share of the strongest one's effect.
_LEAST_EFFECT = 1e-2
_BOUND_PASSES = 4  # A judgement: each is one more solve, and the move is in bounds after any.


def least_squares(
    residuals: Residuals,
    start: Value,
    low: Value,
    high: Value,
    steps: int = 100,
    tolerance: float = 1e-9,
    free: Value = None,
    slopes: Callable[[Real], Real] | None = None,
    enough: float = 0.0,
    stride: float = np.inf,
) -> Real:
    """The point between `low` and `high`, downhill from `start`, with the least sum of squares.

    `residuals` turns a (B, n) batch of points into (B, m) real numbers. It is only asked inside
    the bounds, which may be single numbers or infinite, and may answer NaN where it has no value.
    The search ends after `steps`, at a cost of `enough`, or when a step lowers the cost by less
    than the share `tolerance`. Variables should be of like size, as logarithms are. Where `free`
    has a flag for each variable, those without it stay as they are. `slopes` gives the n × m
    derivatives at one point, where they are known; it is not for use with `free`. No step changes
    a variable by more than `stride`.
    """
    if free is None:
        return _descent(residuals, start, low, high, steps, tolerance, enough, stride, slopes)

    def filled(values: Real) -> Real:
        points = np.tile(start, (len(values), 1))
        points[:, free] = values
        return points

    def of_the_free(values: Real) -> Real:
        return residuals(filled(values))

    found = _descent(
        of_the_free, start[free], low[free], high[free], steps, tolerance, enough, stride
    )
    return np.asarray(filled(found[None])[0])


def bounded_moves(
    systems: Real, gradient: Real, down: Real, up: Real, passes: int, size: float = 1.0
) -> Real:
    """A Newton step for each of a batch of `systems`, whose entries are about this `size`.

    A variable that meets a bound stays there, and in the next pass the others make up for it.
    """
    moves, identity = np.zeros(systems.shape[:2]), np.eye(systems.shape[1])
    pressed = ((down >= 0) & (gradient >= 0)) | ((up <= 0) & (gradient <= 0))
    held = np.broadcast_to(pressed, moves.shape)
    for _ in range(passes):
        rows = np.where(held[..., None], identity * size, systems)
        wanted = np.linalg.solve(rows, np.where(held, moves * size, -gradient)[..., None])[..., 0]
        moves = np.clip(wanted, down, up)
        stopped = (moves != wanted) & ~held
        if not stopped.any():
            break
        held = held | stopped
    return moves


def _descent(
    residuals: Residuals,
    start: Value,
    low: Value,
    high: Value,
    steps: int,
    tolerance: float,
    enough: float,
    stride: float,
    slopes: Callable[[Real], Real] | None = None,
) -> Real:
    point: Real = np.clip(np.asarray(start, float), low, high)
    low, high = np.broadcast_to(low, point.shape), np.broadcast_to(high, point.shape)
    with np.errstate(all="ignore"):
        errors = residuals(point[None])[0]
        damping = _FIRST_DAMPING
        for _ in range(steps):
            tick()
            cost = errors @ errors
            if not (point.size and enough < cost < np.inf):
                break
            jacobian = slopes(point) if slopes else _jacobian(residuals, point, errors, low, high)
            while True:
                dampings = damping * _DAMPING_FACTORS
                down, up = np.clip([low - point, high - point], -stride, stride)
                moves = _moves(jacobian, errors, dampings, down, up)
                trials = np.clip(point + moves, low, high)
                answers = residuals(trials)
                costs = np.nan_to_num(np.sum(answers**2, axis=1), nan=np.inf, posinf=np.inf)
                best = np.argmin(costs)
                if costs[best] < cost:
                    break
                damping = dampings[-1] * 10 / _DAMPING_FACTORS[0]
                if damping > _MOST_DAMPING:
                    return point
            point, errors = trials[best], answers[best]
            damping = max(dampings[best], _LEAST_DAMPING)
            if cost - costs[best] < tolerance * cost:
                break
    return point


def _jacobian(residuals: Residuals, point: Real, errors: Real, low: Real, high: Real) -> Real:
    """n × m, by differences toward the farther bound; a variable with no finite one gets zeros."""
    size = _DIFFERENCE * np.maximum(np.abs(point), np.minimum(high - low, 1.0))
    nudged = np.clip(point + np.where(high - point >= point - low, size, -size), low, high)
    probes = np.where(np.eye(len(point), dtype=bool), nudged, point)
    slopes = (residuals(probes) - errors) / (nudged - point)[:, None]
    return np.where(np.isfinite(slopes).all(axis=1, keepdims=True), slopes, 0.0)


def _moves(jacobian: Real, errors: Real, dampings: Real, down: Real, up: Real) -> Real:
    """One move for each damping."""
    gradient, curvature = jacobian @ errors, jacobian @ jacobian.T
    effect = np.diag(curvature)
    if not 0 < effect.max() < np.inf:
        return np.zeros((len(dampings), len(gradient)))
    weights = np.maximum(effect, _LEAST_EFFECT * effect.max())
    systems = curvature + dampings[:, None, None] * np.diag(weights)
    return bounded_moves(systems, gradient, down, up, _BOUND_PASSES, effect.max())
