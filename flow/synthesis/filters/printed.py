"""What the printed low-passes of unequal lines share: their stop bands, and the choice of order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stripflow.network.analysis import analyse, cascade_of
from stripflow.network.cascade import inverse
from stripflow.network.elements import Element, Network
from stripflow.network.limits import Limit, Verdict, judge
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.progress import tick
from stripflow.pdk.base.units import show
from stripflow.spec.filter import FilterTable, ripple_of

# The search ends after so many orders in a row that come no nearer, by this many dB.
_PATIENCE, _NEARER = 4, 0.05
_MOST_GAIN = 50.0  # In dB: no one more section adds so much rejection.


def characteristic(elements: Iterable[Element], omega: Real, load: float = 1.0) -> Complex:
    """S11/S21 from a source of 1 Ω. Values that are columns give a row for each network."""
    reflection, transmission = cascade_of(elements, omega / (2 * np.pi)).waves(1.0, load)
    return np.asarray(reflection * inverse(transmission))


def of_lowest_order(
    table: FilterTable,
    limits: Sequence[Limit],
    make: Callable[[int], Network],
    orders: range,
    stricter: Sequence[Limit] = (),
) -> Network:
    """The table's order, or else the lowest that meets the limits, and the `stricter` if it can."""
    if table.order:
        return make(table.order)
    if not limits:
        raise InputError(
            "is missing; give it, or add a [[require]] to choose it by", key="filter.order"
        )
    _check_bands(table, limits)
    nearest: tuple[Verdict, int, Network] | None = None
    refusals, futile, hopeful = [], 0, 0
    for order in orders:
        if order < hopeful:
            continue
        tick()
        try:
            network = make(order)
        except DesignError as refusal:
            refusals.append(refusal)
            futile += 1
        else:
            worst = _worst([*limits, *stricter], network)
            if worst.limit.kind == "min_loss":
                hopeful = min(order + 1 + int(-worst.margin / _MOST_GAIN), orders[-1])
            is_nearer = not nearest or worst.met or worst.margin > nearest[0].margin + _NEARER
            nearest, futile = ((worst, order, network), 0) if is_nearer else (nearest, futile + 1)
        if futile == _PATIENCE or (nearest and nearest[0].met):
            break
    if not nearest:
        raise refusals[-1]
    _, order, network = nearest
    if not (worst := _worst(limits, network)).met:
        raise DesignError(
            f"no order of the {table.method} method was found to meet the requirements. Order "
            f"{order} comes nearest, and misses {worst}; {_way_out(table, worst.limit)}"
        )
    claim = f"Order {order} is the lowest that meets the requirements."
    if stricter:
        claim = f"Order {order} meets the requirements, with room for the board's tolerances."
        claim = claim if nearest[0].met else f"Order {order} only just meets the requirements."
    return replace(network.claiming(claim), figures=(("order", order),))


def _check_bands(table: FilterTable, limits: Sequence[Limit]) -> None:
    assert table.cutoff
    for limit in limits:
        low, _ = limit.edges
        if low > table.cutoff if limit.kind != "min_loss" else low < table.cutoff:
            raise DesignError(
                f"no order meets {limit}, which is on the wrong side of the cutoff, "
                f"{show(table.cutoff, 'Hz')}; check the frequencies and their units"
            )


def _worst(limits: Sequence[Limit], network: Network) -> Verdict:
    return min(judge(limits, partial(analyse, network)), key=lambda verdict: verdict.margin)


def _way_out(table: FilterTable, limit: Limit) -> str:
    if limit.kind == "min_loss":
        return "relax that, lower the cutoff, or take a thinner laminate or another method"
    allowed = ripple_of(max(limit.level, 0.01)) if limit.kind == "min_return_loss" else limit.level
    if table.response == "chebyshev" and table.ripple and allowed < table.ripple:
        return f"that needs a ripple of {allowed:.2g} dB or less"
    return "relax that, or raise the cutoff"
