"""The [filter] job: calls the method, and chooses an order and a line angle that are left out."""

import math
from collections.abc import Sequence
from dataclasses import replace

from stripflow.network.elements import Network
from stripflow.network.limits import Limit
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.units import show_band
from stripflow.pdk.models.line_model import ANY_LAMINATE, ZRange
from stripflow.spec.filter import MAX_ORDER, FilterTable, ripple_of
from stripflow.spec.responses import RESPONSES
from stripflow.spec.spec import Spec
from stripflow.synthesis.filters.attempts import Attempt, Attempts
from stripflow.synthesis.filters.order_search import lowest, nearest, open_below

# In dB. With the rejection free, the lowest order can sit on its limit, where no board would pass.
_BOARD_SPARE = 3.0


def filter_network(table: FilterTable, spec: Spec) -> Network:
    edge = table.cutoff or max(table.edges or ())
    etchable = spec.board.line_model(edge).advised if spec.board else ZRange()
    leaves_spare = spec.board and table.free_rejection and not table.order
    network = _with_spare(table, spec.limits, etchable) if leaves_spare else None
    network = network or _chosen(table, spec.limits, etchable)
    impedances = [element.z for element in network.elements if element.z]
    if all(ANY_LAMINATE.overreach(z) == 1 for z in impedances):
        return network
    return network.noting(
        f"Its impedances run from {min(impedances):.3g} to {max(impedances):.3g} Ω, and microstrip "
        f"seldom has less than {ANY_LAMINATE.low:g} or more than {ANY_LAMINATE.high:g}; the lumped "
        "method has no such limit."
    )


def missing_order() -> InputError:
    return InputError(
        "is missing; give it, or add a [[require]] to choose it by", key="filter.order"
    )


def less_ripple(table: FilterTable, limit: Limit) -> str | None:
    """The advice, if it is the ripple that misses this limit."""
    what, allowed = {
        "min_return_loss": ("return loss", ripple_of(max(limit.level, 0.01))),
        "max_loss": ("loss", limit.level),
    }.get(limit.kind, ("", math.inf))
    if allowed < (table.ripple or 0.0):
        return f"that {what} needs a ripple of {allowed:.2g} dB or less"
    return None


def _with_spare(table: FilterTable, limits: Sequence[Limit], etchable: ZRange) -> Network | None:
    harder = [
        replace(limit, level=limit.level + _BOARD_SPARE) if limit.kind == "min_loss" else limit
        for limit in limits
    ]
    if not (found := lowest(Attempts(table, harder, etchable))):
        return None
    return _claimed(
        found,
        f"Order {found.plan.order} is the lowest that meets the requirements with "
        f"{_BOARD_SPARE:g} dB of rejection to spare for the board.",
    )


def _chosen(table: FilterTable, limits: Sequence[Limit], etchable: ZRange) -> Network:
    if not (table.order or limits):
        raise missing_order()
    attempts = Attempts(table, limits, etchable)
    if table.order:
        return _noted(_best_angle(attempts, table.order))
    found = lowest(attempts) or nearest(attempts)
    if found is None:
        raise _first_refusal(attempts)
    if found.shortfall:
        raise _unmet(attempts, found, limits, table)
    order = found.plan.order
    claim = f"Order {order} is the lowest that meets the requirements."
    if untried := open_below(attempts, found):
        claim = (
            f"Order {order} is the lowest that was found to meet the requirements; the search "
            f"left out some slow fits from order {untried[0].order} up."
        )
    return _claimed(found, claim)


def _claimed(found: Attempt, claim: str) -> Network:
    network = _noted(found).claiming(claim)
    return replace(network, figures=(("order", found.plan.order), *network.figures))


def _best_angle(attempts: Attempts, order: int) -> Attempt:
    """The method's own angle stands unless it misses a limit or cannot be etched."""
    for plan in attempts.plans(order):
        if (attempt := attempts.make(plan)) and attempt.shortfall == attempt.overreach == 0:
            break
    if not attempts.made:
        raise _first_refusal(attempts)
    # Tuning can make up a little loss or rejection, but not a line that cannot be etched.
    return min(attempts.made.values(), key=lambda each: (each.overreach, each.shortfall))


def _first_refusal(attempts: Attempts) -> DesignError:
    return next(iter(attempts.refused.values()))


def _noted(attempt: Attempt) -> Network:
    network = attempt.network
    if attempt.rejection:
        network = replace(network, figures=(("rejection", attempt.rejection),)).noting(
            f"A rejection of {attempt.rejection:g} dB suits the requirements best, of those that "
            "this order can have with positive values."
        )
    if attempt.plan.angle is None:
        return network
    return network.noting(
        f"An angle of {math.degrees(attempt.plan.angle):.0f}° suits this spec best."
    )


def _unmet(
    attempts: Attempts, attempt: Attempt, limits: Sequence[Limit], table: FilterTable
) -> DesignError:
    none = f"no order up to {RESPONSES[table.response].most_order or MAX_ORDER}"
    if untried := open_below(attempts, None):
        none = f"no order that was tried (from {untried[0].order} up, some slow fits were left out)"
    forecast = attempts.forecast(attempt.plan)
    among = (
        " of those tried" if untried or attempts.refused or (forecast and forecast.leeway) else ""
    )
    passbands = attempt.network.passbands
    for limit in limits:
        low, high = limit.edges
        if limit.kind != "min_loss" and not any(a <= low and high <= b for a, b in passbands):
            return DesignError(
                f"{none} meets {limit}, which reaches outside the pass band, "
                f"{' and '.join(show_band(*band) for band in passbands)}; check the frequencies "
                "and their units"
            )
    assert attempt.worst
    missed, way_out = (
        attempt.worst.limit,
        "relax that, or change the ripple, band edge, response or method",
    )
    way_out = less_ripple(table, missed) or way_out
    if table.rejection and missed.kind == "min_loss" and table.rejection < missed.level:
        way_out = f"raise the rejection of {table.rejection:g} dB, or leave it out"
    return DesignError(
        f"{none} meets the requirements. Order {attempt.plan.order} comes nearest{among}, and "
        f"misses {attempt.worst}; {way_out}"
    )
