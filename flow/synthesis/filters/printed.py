"""What the printed low-passes of unequal lines share: their stop bands, and the choice of order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from stripflow.network.analysis import analyse, characteristic_of
from stripflow.network.elements import Element, Network
from stripflow.network.limits import Limit, Verdict, judge
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.progress import tick
from stripflow.pdk.base.units import show
from stripflow.spec.filter import FilterTable
from stripflow.synthesis.filters.choice import less_ripple, missing_order

# The search ends after so many orders in a row that come no nearer, by this many dB.
_PATIENCE, _NEARER = 4, 0.05
_PASSES_AGAIN = 4.0  # In cutoffs, roughly.
_MOST_GAIN = 50.0  # In dB: no one more section adds so much rejection.


class _Tried(NamedTuple):
    order: int
    network: Network
    worst: Verdict
    strictest: Verdict
    """The worst with the stricter limits too."""

    def is_nearer(self, other: "_Tried | None") -> bool:
        if other is None or self.strictest.met:
            return True
        if self.worst.met != other.worst.met:
            return self.worst.met
        return self.strictest.margin > other.strictest.margin + _NEARER


def characteristic(elements: Iterable[Element], omega: Real, load: float = 1.0) -> Complex:
    """From a source of 1 Ω. Values that are columns give a row for each network."""
    return characteristic_of(Network(tuple(elements), 1.0, load), omega / (2 * np.pi))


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
        raise missing_order()
    _check_bands(table, limits)
    nearest: _Tried | None = None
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
            tried = _Tried(order, network, _worst(limits, network), worst)
            nearest, futile = (tried, 0) if tried.is_nearer(nearest) else (nearest, futile + 1)
        if futile == _PATIENCE or (nearest and nearest.strictest.met):
            break
    if not nearest:
        raise refusals[-1]
    order, network, worst, strictest = nearest
    if not worst.met:
        raise DesignError(
            f"no order of the {table.method} method was found to meet the requirements. Order "
            f"{order} comes nearest, and misses {worst}; {_way_out(table, worst.limit)}"
        )
    claim = f"Order {order} is the lowest that was found to meet the requirements."
    if stricter:
        claim = f"Order {order} meets the requirements, with some room for the board."
        claim = claim if strictest.met else f"Order {order} only just meets the requirements."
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
        way_out = "relax that, lower the cutoff, or take a thinner laminate or another method"
        if limit.edges[1] > _PASSES_AGAIN * (table.cutoff or 0.0):
            way_out = f"lines pass again that far above the cutoff, so {way_out}"
        return way_out
    return less_ripple(table, limit) or "relax that, or raise the cutoff"
