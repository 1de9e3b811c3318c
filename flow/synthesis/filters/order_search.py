"""The search for the lowest order that meets the limits, within a bounded effort.

A higher order need not do better: even and odd ones alternate, and a fit can fail at any. So there
is no bisection. Forecasts rule most plans out, and the others are made.
"""

from collections.abc import Iterable
from math import inf

from stripflow.spec.filter import MAX_ORDER
from stripflow.synthesis.filters.attempts import Attempt, Attempts, Plan

ORDERS = range(1, MAX_ORDER + 1)
# About two imports of gdsfactory. It is counted and not timed, so every machine finds the same.
_MOST_EFFORT = 4500
_CLIMBING_EFFORT = 0.8 * _MOST_EFFORT  # Leaves some for the orders that the climb strode over.
_COSTLY = 350  # So a round of ten angles that are not costly is within the climb's effort.
_STRIDE_EFFORT = 1200  # For each such effort in vain, about one large fit, the stride grows by one.
_ANGLES_KEPT = 3  # A judgement: the best angle changes little from one order to the next.
_NEARER = 0.01  # In dB: by less, a higher order is no nearer than a lower one.


def lowest(attempts: Attempts) -> Attempt | None:
    """At the lowest order found, the first plan that can be etched, or else the nearest to that."""
    found = _climb(attempts)
    # What the climb left out: the quick plans from below, then the costly ones from above.
    below = open_below(attempts, found)
    found = _first_met(attempts, (p for p in below if attempts.effort(p) <= _COSTLY)) or found
    for plan in reversed(open_below(attempts, found)):
        if found is None or plan.order < found.plan.order:
            found = _first_met(attempts, [plan]) or found
    if found is None:
        return None
    met = []
    for plan in attempts.plans(found.plan.order):
        if plan in attempts.open_plans(plan.order):
            _first_met(attempts, [plan])
        if (attempt := attempts.made.get(plan)) and not attempt.shortfall:
            met.append(attempt)
            if not attempt.overreach:
                break
    return min(met, key=lambda attempt: attempt.overreach)


def open_below(attempts: Attempts, found: Attempt | None) -> list[Plan]:
    """The plans of a lower order that might still meet the limits."""
    orders = range(1, found.plan.order) if found else ORDERS
    return [plan for order in orders for plan in attempts.open_plans(order)]


def nearest(attempts: Attempts) -> Attempt | None:
    """Of the plans made, and the one that is forecast to come nearest. None if all are refused."""
    if not open_below(attempts, None):
        plans = [plan for order in ORDERS for plan in attempts.plans(order)]
        while plan := _nearest_by_forecast(attempts, plans):
            if plan in attempts.made or attempts.spend_on(plan):
                break
            # What refuses this plan mostly refuses its neighbours too.
            plans = [each for each in plans if each.order <= plan.order // 2]
    least = min((attempt.shortfall for attempt in attempts.made.values()), default=inf)
    near = (attempt for attempt in attempts.made.values() if attempt.shortfall < least + _NEARER)
    return min(near, key=lambda attempt: attempt.plan.order, default=None)


def _nearest_by_forecast(attempts: Attempts, plans: Iterable[Plan]) -> Plan | None:
    best, least = None, inf
    for plan in plans:
        if plan not in attempts.refused:
            shortfall = attempts.least_shortfall(plan, least - _NEARER)
            if shortfall < least - _NEARER:
                best, least = plan, shortfall
    return best


def _climb(attempts: Attempts) -> Attempt | None:
    """Up the orders with the angles that have done best, in strides that grow with the effort."""
    missed: dict[float | None, float] = {}
    order, least = 1, inf
    while order <= MAX_ORDER and attempts.spent < _CLIMBING_EFFORT:
        plans = attempts.open_plans(order)
        quick = [plan for plan in plans if attempts.effort(plan) <= _COSTLY]
        costly = [plan for plan in plans if plan not in quick]
        known = sorted((p for p in quick if p.angle in missed), key=lambda p: missed[p.angle])
        tried = [plan for plan in quick if plan not in known[_ANGLES_KEPT:]]
        if found := _first_met(attempts, tried):
            return found
        shortfall = min((_shortfall(attempts, plan) for plan in tried), default=inf)
        if costly and shortfall >= least - _NEARER:
            # The quick ones have stalled. Of two untried angles, the costlier has more lines.
            tried.append(min(costly, key=lambda p: (missed.get(p.angle, 0), -attempts.effort(p))))
            if found := _first_met(attempts, tried[-1:]):
                return found
        missed |= {plan.angle: _shortfall(attempts, plan) for plan in tried}
        least = min(least, shortfall)
        stride = 1 + int(attempts.spent / _STRIDE_EFFORT) if tried else 1
        order = min(order + stride, max(MAX_ORDER, order + 1))
    return None


def _first_met(attempts: Attempts, plans: Iterable[Plan]) -> Attempt | None:
    for plan in plans:
        if attempts.spent + attempts.effort(plan) <= _MOST_EFFORT:
            attempt = attempts.spend_on(plan)
            if attempt and not attempt.shortfall:
                return attempt
    return None


def _shortfall(attempts: Attempts, plan: Plan) -> float:
    return attempts.made[plan].shortfall if plan in attempts.made else inf
