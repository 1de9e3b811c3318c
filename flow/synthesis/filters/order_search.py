"""The search for the lowest order that meets the limits, within a bounded effort.

A higher order need not do better: even and odd ones alternate, and a fit can fail at any. So there
is no bisection. Forecasts rule most plans out, and the others are made.
"""

from collections.abc import Iterable
from math import inf

from stripflow.spec.filter import MAX_ORDER
from stripflow.synthesis.filters.trials import Plan, Trial, Trials

ORDERS = range(1, MAX_ORDER + 1)
# About two imports of gdsfactory. It is counted and not timed, so every machine finds the same.
_MOST_EFFORT = 4500
_CLIMBING_EFFORT = 0.8 * _MOST_EFFORT  # Leaves some for the orders that the climb strode over.
_COSTLY = 350  # So a round of ten angles that are not costly is within the climb's effort.
_STRIDE_EFFORT = 1200  # For each such effort in vain, about one large fit, the stride grows by one.
_ANGLES_KEPT = 3  # A judgement: the best angle changes little from one order to the next.
_NEARER = 0.01  # In dB: by less, a higher order is no nearer than a lower one.


def lowest(trials: Trials) -> Trial | None:
    """At the lowest order found, the first plan that can be etched, or else the nearest to that."""
    found = _climb(trials)
    # What the climb left out: the quick plans from below, then the costly ones from above.
    below = open_below(trials, found)
    found = _first_met(trials, (p for p in below if trials.effort(p) <= _COSTLY)) or found
    for plan in reversed(open_below(trials, found)):
        if found is None or plan.order < found.plan.order:
            found = _first_met(trials, [plan]) or found
    if found is None:
        return None
    met = []
    for plan in trials.plans(found.plan.order):
        if plan in trials.open_plans(plan.order):
            _first_met(trials, [plan])
        if (trial := trials.made.get(plan)) and not trial.shortfall:
            met.append(trial)
            if not trial.overreach:
                break
    return min(met, key=lambda trial: trial.overreach)


def open_below(trials: Trials, found: Trial | None) -> list[Plan]:
    """The plans of a lower order that might still meet the limits."""
    orders = range(1, found.plan.order) if found else ORDERS
    return [plan for order in orders for plan in trials.open_plans(order)]


def nearest(trials: Trials) -> Trial | None:
    """Of the plans made, and the one that is forecast to come nearest. None if all are refused."""
    if not open_below(trials, None):
        plans = [plan for order in ORDERS for plan in trials.plans(order)]
        while plan := _nearest_by_forecast(trials, plans):
            if plan in trials.made or trials.spend_on(plan):
                break
            # What refuses this plan mostly refuses its neighbours too.
            plans = [each for each in plans if each.order <= plan.order // 2]
    least = min((trial.shortfall for trial in trials.made.values()), default=inf)
    near = (trial for trial in trials.made.values() if trial.shortfall < least + _NEARER)
    return min(near, key=lambda trial: trial.plan.order, default=None)


def _nearest_by_forecast(trials: Trials, plans: Iterable[Plan]) -> Plan | None:
    best, least = None, inf
    for plan in plans:
        if plan not in trials.refused:
            shortfall = trials.least_shortfall(plan, least - _NEARER)
            if shortfall < least - _NEARER:
                best, least = plan, shortfall
    return best


def _climb(trials: Trials) -> Trial | None:
    """Up the orders with the angles that have done best, in strides that grow with the effort."""
    missed: dict[float | None, float] = {}
    order, least = 1, inf
    while order <= MAX_ORDER and trials.spent < _CLIMBING_EFFORT:
        plans = trials.open_plans(order)
        quick = [plan for plan in plans if trials.effort(plan) <= _COSTLY]
        costly = [plan for plan in plans if plan not in quick]
        known = sorted((p for p in quick if p.angle in missed), key=lambda p: missed[p.angle])
        tried = [plan for plan in quick if plan not in known[_ANGLES_KEPT:]]
        if found := _first_met(trials, tried):
            return found
        shortfall = min((_shortfall(trials, plan) for plan in tried), default=inf)
        if costly and shortfall >= least - _NEARER:
            # The quick ones have stalled. Of two untried angles, the costlier has more lines.
            tried.append(min(costly, key=lambda p: (missed.get(p.angle, 0), -trials.effort(p))))
            if found := _first_met(trials, tried[-1:]):
                return found
        missed |= {plan.angle: _shortfall(trials, plan) for plan in tried}
        least = min(least, shortfall)
        stride = 1 + int(trials.spent / _STRIDE_EFFORT) if tried else 1
        order = min(order + stride, max(MAX_ORDER, order + 1))
    return None


def _first_met(trials: Trials, plans: Iterable[Plan]) -> Trial | None:
    for plan in plans:
        if trials.spent + trials.effort(plan) <= _MOST_EFFORT:
            trial = trials.spend_on(plan)
            if trial and not trial.shortfall:
                return trial
    return None


def _shortfall(trials: Trials, plan: Plan) -> float:
    return trials.made[plan].shortfall if plan in trials.made else inf
