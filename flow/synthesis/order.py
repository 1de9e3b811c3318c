"""The lowest order that meets the requirements."""

from collections.abc import Callable, Sequence
from functools import partial

from stripflow.network.analysis import analyse
from stripflow.network.elements import Network
from stripflow.network.mask import Limit, Verdict, judge
from stripflow.pdk.errors import DesignError, InputError
from stripflow.spec.filter import MAX_ORDER


def lowest_order(design: Callable[[int], Network], limits: Sequence[Limit]) -> Network:
    """Tries every order in turn, since a higher one can miss what a lower one meets."""
    if not limits:
        raise InputError(
            "is missing; give it, or add a [[require]] to choose it by", key="filter.order"
        )
    misses: dict[int, Verdict] = {}
    refusals = []
    for order in range(1, MAX_ORDER + 1):
        try:
            network = design(order)
        except DesignError as refusal:
            refusals.append(refusal)
            continue
        worst = min(judge(limits, partial(analyse, network)), key=lambda verdict: verdict.margin)
        if worst.met:
            return network.noting(f"Order {order} is the lowest that meets the requirements.")
        misses[order] = worst
    if not misses:
        raise refusals[0]
    nearest = max(misses, key=lambda order: round(misses[order].margin, 3))
    raise DesignError(
        f"no order up to {MAX_ORDER} meets the requirements. Order {nearest} comes nearest, and "
        f"misses {misses[nearest]}; relax that, or change the ripple, band edge or line angle"
    )
