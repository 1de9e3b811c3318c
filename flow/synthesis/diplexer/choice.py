"""The [diplexer] job: chooses the crossover, the prototype and the order that are left out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import ceil, inf

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Band, Network
from stripflow.network.limits import Limit, Verdict, judge, least_margin, margins
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.progress import tick
from stripflow.pdk.base.units import show
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.diplexer import ARM_ORDERS, DiplexerTable
from stripflow.spec.filter import FilterTable
from stripflow.spec.responses import RESPONSES
from stripflow.spec.spec import Spec
from stripflow.synthesis.diplexer.arms import joined, tuned_together
from stripflow.synthesis.filters.rejection import NO_REJECTION, with_positive_values
from stripflow.synthesis.responses.prototype import prototype_for

# In dB. The arms make up for each other's ripple, so the second still returns about 20 dB.
_RIPPLES = (0.1, 0.5)
_SPARE_REJECTIONS = (4.0, 9.0)  # In dB, over the most that is required.
_CROSSOVERS = 17  # Tried between the two bands.
# In crossovers: how far each pass band keeps away, and where the upper one ends, unless required.
_GUARD, _LEAST_GUARD, _UPPER_END = 1.25, 1.01, 2.0
_POINTS = 101
_DC_STANDS_FOR = 100  # A lower band of DC alone is taken to end this many times below the upper.


def diplexer_network(table: DiplexerTable, spec: Spec) -> Network:
    limits = spec.limits
    crossovers = _crossovers(table, limits)
    _check_delays(limits, crossovers)
    if table.order:
        return _of_order(table, table.order, crossovers, spec)
    if not (_bands_for(2, limits) or _bands_for(3, limits)):
        raise InputError(
            "is missing; give it, or add a [[require]] with a loss to choose it by",
            key="diplexer.order",
        )
    missed: dict[int, list[Verdict]] = {}
    for order in ARM_ORDERS:
        network = _of_order(table, order, crossovers, spec)
        verdicts = judge(limits, partial(analyse, network))
        if all(each.met for each in verdicts):
            claim = f"Order {order} is the lowest that meets the requirements."
            return replace(network.claiming(claim), figures=(("order", order),))
        missed[order] = [each for each in verdicts if not each.met]
    order = min(missed, key=lambda n: (len(missed[n]), -round(least_margin(missed[n]), 2)))
    worst = min(missed[order], key=lambda each: least_margin([each]))
    way_out = "change the crossover or the response"
    if table.method != "lumped":
        way_out = 'take method = "lumped", since lines repeat their response'
    raise DesignError(
        f"no order up to {ARM_ORDERS[-1]} meets the requirements. Order {order} comes nearest, and "
        f"misses {worst}; relax that, or {way_out}"
    )


def _of_order(table: DiplexerTable, order: int, crossovers: Sequence[float], spec: Spec) -> Network:
    """Of the arms that might be joined, those with the widest margin, tuned together."""
    tick()
    limits, prototypes = spec.limits, _prototypes(table, order, spec.limits)
    tried = [
        joined(prototype, table.impedance, at, _pass_bands(at, limits))
        for prototype, at in product(prototypes, crossovers)
    ]
    # Rounded, so that the first of two equal ones wins on every processor.
    lumped = max(tried, key=lambda each: round(_margin(each, limits), 3))
    assert lumped.upper_band
    etchable = spec.board.line_model(lumped.upper_band[1]).advised if spec.board else ZRange()
    if not table.crossover:
        lumped = lumped.noting(f"The outputs cross at {show(lumped.crossover, 'Hz')}.")
    return tuned_together(lumped, table, etchable)


def _prototypes(table: DiplexerTable, order: int, limits: Sequence[Limit]) -> list[Network]:
    """With each ripple and rejection that is worth a try. Its notes name those that we chose."""
    family, ripples, rejections = RESPONSES[table.response], [table.ripple], [table.rejection]
    if family.ripples and table.ripple is None:
        ripples = list(_RIPPLES if limits else _RIPPLES[:1])
    if family.has_zeros and table.rejection is None:
        if not (levels := [limit.level for limit in limits if limit.kind == "min_loss"]):
            raise InputError(NO_REJECTION, key="diplexer.rejection")
        rejections = [ceil(max(levels)) + spare for spare in _SPARE_REJECTIONS]
    prototypes = []
    for ripple, rejection in product(ripples, rejections):
        arm = FilterTable.model_construct(
            response=table.response, ripple=ripple, rejection=rejection, terminations="single"
        )
        arm = arm if rejection == table.rejection else with_positive_values(arm, order)
        chosen = [
            f"a {key} of {getattr(arm, key):g} dB"
            for key in ("ripple", "rejection")
            if getattr(arm, key) != getattr(table, key)
        ]
        notes = (f"The prototype has {' and '.join(chosen)}.",) if chosen else ()
        prototypes.append(prototype_for(arm, order).noting(*notes))
    return prototypes


def _margin(network: Network, limits: Sequence[Limit]) -> float:
    """As `least_margin`, but from a rough sweep."""
    grids = (np.linspace(*limit.band, _POINTS) for limit in limits)
    return min(
        (
            float(margins(limit, analyse(network, grid).waves, grid).min())
            for limit, grid in zip(limits, grids, strict=True)
        ),
        default=0.0,
    )


def _crossovers(table: DiplexerTable, limits: Sequence[Limit]) -> list[float]:
    """Raises InputError where the requirements do not put port 2 below port 3."""
    lower = max(_bands_for(2, limits), key=lambda each: each.edges[1], default=None)
    upper = min(_bands_for(3, limits), key=lambda each: each.edges[0], default=None)
    below, above = lower.edges[1] if lower else 0.0, upper.edges[0] if upper else inf
    if lower and upper and below >= above:
        raise InputError(
            f"({lower}) does not lie below require[{upper.requirement + 1}] ({upper}). Port 2 "
            "passes the lower band and stops the upper, and port 3 does the reverse; check the "
            "port of each",
            key=f"require[{lower.requirement + 1}]",
        )
    if table.crossover and not table.order and not below < table.crossover < above:
        edge = below if below >= table.crossover else above
        raise InputError(
            f"lies beyond {show(edge, 'Hz')}, the edge of a required band; put it between the "
            "two bands, or leave it out",
            key="diplexer.crossover",
        )
    if table.crossover:
        return [table.crossover]
    if not (lower and upper):
        raise InputError(
            'is missing; give one like "1 GHz", or a [[require]] with max_loss or min_loss for '
            "each of the two bands",
            key="diplexer.crossover",
        )
    below = below or above / _DC_STANDS_FOR
    # With few digits, so that it can be typed into a spec.
    digits = 3 if above > _GUARD * below else 4
    return [float(f"{at:.{digits}g}") for at in np.geomspace(below, above, _CROSSOVERS + 2)[1:-1]]


def _pass_bands(crossover: float, limits: Sequence[Limit]) -> tuple[Band, Band]:
    lower, upper = (
        [at for each in _bands_for(port, limits) for at in each.edges] for port in (2, 3)
    )
    top = min(max([crossover / _GUARD, *lower]), crossover / _LEAST_GUARD)
    bottom = max(min([crossover * _GUARD, *upper]), crossover * _LEAST_GUARD)
    return (0.0, top), (bottom, max(_GUARD * bottom, *(upper or [_UPPER_END * crossover])))


def _bands_for(port: int, limits: Sequence[Limit]) -> list[Limit]:
    """The limits on bands that this port must pass, or the other stop."""
    return [one for one in limits if one.kind == ("max_loss" if one.output == port else "min_loss")]


def _check_delays(limits: Sequence[Limit], crossovers: Sequence[float]) -> None:
    """A delay in a stop band would be judged, and mean nothing."""
    for limit in (each for each in limits if each.is_delay):
        low, high = limit.edges
        if low >= crossovers[-1] if limit.port == 2 else high <= crossovers[0]:
            raise InputError(
                f"is for port {limit.port}, which stops that band; set port = {5 - limit.output}",
                key=f"require[{limit.requirement + 1}].max_delay_ripple",
            )
