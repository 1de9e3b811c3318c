"""The [filter] job: calls the method, and chooses an order and a line angle that are left out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pkgutil import resolve_name

from stripflow.network.analysis import analyse
from stripflow.network.elements import Network
from stripflow.network.limits import Limit, Verdict, judge
from stripflow.network.response import power_left
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.units import show_band
from stripflow.pdk.models.line_model import ANY_LAMINATE, ZRange
from stripflow.spec.filter import MAX_ORDER, FilterTable
from stripflow.spec.methods import METHODS
from stripflow.spec.spec import Spec

# Outward from the usual 45°, since the first that suits is taken.
_ANGLES = tuple(math.radians(degrees) for degrees in (45, 37, 52, 30, 60, 22, 68, 15, 10))
# From this order on, only the angles that did best at the order before are tried.
_SLOW_ORDER, _ANGLES_KEPT = 6, 3
# The search ends when this many orders in a row come no nearer, by at least so many dB.
_PATIENCE, _NEARER = 8, 0.01


@dataclass(frozen=True)
class _Trial:
    angle: float | None
    network: Network
    worst: Verdict | None
    overreach: float
    """How far its impedances lie outside the range that can be etched, as a logarithm."""

    @property
    def shortfall(self) -> float:
        return 0.0 if self.worst is None or self.worst.met else -self.worst.margin


def filter_network(table: FilterTable, spec: Spec) -> Network:
    edge = table.cutoff or max(table.edges or ())
    etchable = spec.board.line_model(edge).advised if spec.board else ZRange()
    network = _chosen(table, spec.limits, etchable)
    impedances = [element.z for element in network.elements if element.z]
    if all(ANY_LAMINATE.overreach(z) == 1 for z in impedances):
        return network
    return network.noting(
        f"Its impedances run from {min(impedances):.3g} to {max(impedances):.3g} Ω, and microstrip "
        f"seldom has less than {ANY_LAMINATE.low:g} or more than {ANY_LAMINATE.high:g}; the lumped "
        "method has no such limit."
    )


def _chosen(
    table: FilterTable,
    limits: Sequence[Limit],
    etchable: ZRange,
) -> Network:
    """The method's own angle stands unless it misses a limit or leaves `etchable`."""
    if not (table.order or limits):
        raise InputError(
            "is missing; give it, or add a [[require]] to choose it by", key="filter.order"
        )
    angles: list[float | None] = [None, *(_ANGLES if table.free_angle else ())]
    nearest: tuple[int, _Trial] | None = None
    refusals: list[DesignError] = []
    for order in [table.order] if table.order else range(1, MAX_ORDER + 1):
        trials = []
        for angle in angles:
            try:
                trials.append(_trial(table, order, angle, limits, etchable))
            except DesignError as refusal:
                refusals.append(refusal)
                continue
            if trials[-1].shortfall == trials[-1].overreach == 0:
                break
        if not trials:
            continue
        if table.order:
            # Tuning can make up a little loss or rejection, but not a line that cannot be etched.
            return _noted(min(trials, key=lambda each: (each.overreach, each.shortfall)))
        trials.sort(key=lambda each: (each.shortfall, each.overreach))
        if trials[0].shortfall == 0:
            lowest = f"Order {order} is the lowest that meets the requirements."
            return replace(_noted(trials[0]).claiming(lowest), figures=(("order", order),))
        if nearest is None or trials[0].shortfall < nearest[1].shortfall - _NEARER:
            nearest = order, trials[0]
        elif order - nearest[0] >= _PATIENCE:
            break
        if order >= _SLOW_ORDER:
            angles = [each.angle for each in trials[:_ANGLES_KEPT]]
    raise _unmet(*nearest, order, limits, table.ripple) if nearest else refusals[0]


def _trial(
    table: FilterTable,
    order: int,
    angle: float | None,
    limits: Sequence[Limit],
    etchable: ZRange,
) -> _Trial:
    table = table.model_copy(update={"angle": angle}) if angle else table
    network = resolve_name(METHODS[table.method].function)(table, order, etchable)
    verdicts = judge(limits, partial(analyse, network))
    impedances = [each.z for each in network.elements if each.z and not each.is_series]
    overreach = max(map(etchable.overreach, impedances), default=1.0)
    worst = min(verdicts, key=lambda verdict: verdict.margin, default=None)
    return _Trial(angle, network, worst, math.log(overreach))


def _noted(trial: _Trial) -> Network:
    if trial.angle is None:
        return trial.network
    return trial.network.noting(
        f"An angle of {math.degrees(trial.angle):.0f}° suits this spec best."
    )


def _unmet(
    order: int, trial: _Trial, last: int, limits: Sequence[Limit], ripple: float | None
) -> DesignError:
    none = f"no order up to {last}"
    if last < MAX_ORDER:
        none += f" (the limit is {MAX_ORDER}, but the last {_PATIENCE} came no nearer)"
    passbands = trial.network.passbands
    for limit in limits:
        low, high = limit.edges
        if limit.kind != "min_loss" and not any(a <= low and high <= b for a, b in passbands):
            return DesignError(
                f"{none} meets {limit}, which reaches outside the pass band, "
                f"{' and '.join(show_band(*band) for band in passbands)}; check the frequencies "
                "and their units"
            )
    way_out = "relax that, or change the ripple, band edge, angle or method"
    if trial.worst and trial.worst.limit.kind == "min_return_loss" and ripple:
        allowed = -10 * math.log10(1 - power_left(max(trial.worst.limit.level, 0.01)))
        if allowed < ripple:
            way_out = f"that return loss needs a ripple of {allowed:.2g} dB or less"
    return DesignError(
        f"{none} meets the requirements. Order {order} comes nearest, and "
        f"misses {trial.worst}; {way_out}"
    )
