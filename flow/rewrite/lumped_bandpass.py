"""Chooses the form and the one inductor of a narrow lumped band-pass.

Its ladder needs inductors that lie a hundredfold apart, beyond what is sold or near their own
resonance. Coupled resonators can all have the one value that suits the chips best.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import log, pi
from typing import NamedTuple

import numpy as np

from stripflow.board.process import Process
from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.limits import Limit, judge
from stripflow.pdk.base.units import show
from stripflow.rewrite.couplings import Couplings, Elements, Plan, tapped, top_coupled
from stripflow.rewrite.mounting import Mounting, Resonator

# These six are judgements of where a choice of values begins to be strained.
# From 1 pF up, every E24 value is sold and good to 5 %. Tuning may take a step or two off.
_LEAST_CAPACITANCE = 1.2e-12
_LEAST_INDUCTANCE = 5e-9  # Below it, an inductor's least tolerance is over 2 %.
_LEAST_RESONANCE = 3.0  # Of an inductor, in centre frequencies.
_MOST_STRAYS = 0.4  # Of a resonator's capacitance: what its pads and vias stand in for.
_MOST_LEAD = 1.25  # The reactance of a capacitor's way to ground, over that which is wanted.
_MOST_ROUNDING = 0.12  # As a share, to the nearest stocked capacitor. E12 is just within it.

# None, or one that about doubles the series capacitor. Tuning would shrink a weaker one away.
_DIVIDERS = (0.0, 2.0)
# With more lead, a coupling changes across the band, which no tuning makes up for.
_HOPELESS_LEAD = 2.0
_AS_GOOD = 0.97  # Of the best Q. The chips' models cannot tell such inductors apart.
# In dB: an ideal form with this much rejection to spare leaves tuning enough.
_ENOUGH_REJECTION = 3.0
_QUALITIES = np.geomspace(1e5, 1, 200)


class _Form(NamedTuple):
    elements: Callable[[Couplings, Plan], Elements | None]
    tees: tuple[float, ...]
    words: str


_FORMS = (
    _Form(
        tapped,
        (0.0,),
        "tapped by dividers of capacitors. They reject well on both sides of the band",
    ),
    _Form(
        top_coupled,
        (0.0, 3.0, 4.0, 6.0),
        "top-coupled by capacitors. They reject more below the band, and less above",
    ),
)


class _Choice(NamedTuple):
    elements: Elements
    resonator: Resonator
    plan: Plan
    strain: float
    """Over 1 where a value is beyond what is comfortable, by that factor."""


def coupled_resonators(
    ladder: Network, process: Process, ports: float, limits: Sequence[Limit]
) -> list[Network]:
    """Its forms with equal inductors, best first. There are none unless it is such a ladder."""
    if not (couplings := Couplings.of(ladder)):
        return []
    mounting = Mounting.of(process, couplings.centre)
    # Where any value will do, a series still names inductors that are sold.
    values = process.stock.values("l") or replace(process.stock, series="E24").values("l")
    resonators = [each for value in values if (each := mounting.resonator(value))]
    stops = [limit for limit in limits if limit.kind == "min_loss"]
    ranked = []
    for form in _FORMS:
        plans = (
            (each, Plan(each.inductor.value, ports, divider, tee))
            for tee, divider, each in product(form.tees, _DIVIDERS, resonators)
        )
        choices = [one for plan in plans if (one := _choice(form, couplings, mounting, *plan))]
        if not choices:
            continue
        choice = _best(choices)
        network = replace(
            ladder.noting(_note(choice, form.words, couplings)),
            elements=choice.elements,
            source=ports,
            load=ports,
            keeps_inductors=True,
            warnings=_lack_of_q(choice.resonator.quality, couplings, limits),
        )
        spare = [verdict.margin for verdict in judge(stops, partial(analyse, network))]
        ranked.append(((max(choice.strain, 1), -min([_ENOUGH_REJECTION, *spare])), network))
    return [network for _, network in sorted(ranked, key=lambda each: each[0])]


def _best(choices: list[_Choice]) -> _Choice:
    """Of the unstrained ones with about the best Q, the plainest and then the least strained."""
    usable = [each for each in choices if each.strain <= 1]
    if not usable:
        return min(choices, key=lambda each: each.strain)
    best = max(each.resonator.quality for each in usable)
    good = [each for each in usable if each.resonator.quality >= _AS_GOOD * best]
    return min(good, key=lambda each: (len(each.elements), each.strain))


def _choice(
    form: _Form, couplings: Couplings, mounting: Mounting, resonator: Resonator, plan: Plan
) -> _Choice | None:
    """None where the form has no such values, or none that work on their pads and vias."""
    inductor, stock = resonator.inductor, mounting.process.stock
    strays = 1 - resonator.capacitance / couplings.capacitance(inductor.value)
    ideal, mounted = (
        form.elements(couplings, each) for each in (plan, plan._replace(strays=strays))
    )

    def lead(element: Element) -> float:
        omega = 2 * pi * couplings.centre
        return omega**2 * mounting.lead * element.c if element.kind == "shunt_c" else 0.0

    if not (ideal and mounted) or max(map(lead, ideal)) > _HOPELESS_LEAD:
        return None
    # About what the chips will be marked, once tuning has made up for their mounting.
    marked = [each.c / (1 + lead(each)) for each in mounted if each.c]
    strain = max(
        _LEAST_CAPACITANCE / min(marked),
        _LEAST_INDUCTANCE / inductor.value,
        _LEAST_RESONANCE * couplings.centre / inductor.self_resonance,
        strays / _MOST_STRAYS,
        max(map(lead, ideal)) / _MOST_LEAD,
        max(abs(log(stock.nearest("c", each) / each)) for each in marked) / _MOST_ROUNDING,
    )
    return _Choice(ideal, resonator, plan, strain)


def _note(choice: _Choice, words: str, couplings: Couplings) -> str:
    inductor, quality = choice.resonator.inductor, choice.resonator.quality
    why = "has about the best Q of the values that leave the capacitors easy to buy and to mount"
    if choice.strain > 1:
        why = "suits the capacitors, pads and vias best, though no value suits them all"
    if choice.plan.tee:
        words += ". A tee of three capacitors stands for each coupler, which would be too small"
    if choice.plan.divider:
        words += ". A divider at the port keeps its coupling capacitor from being too small"
    return (
        f"The ladder's inductors would lie far apart, so the board has resonators {words}. "
        f"Every inductor is {inductor.label}, which {why}. With "
        f"its pads and vias, a resonator has a Q of about {quality:.0f}, which costs about "
        f"{couplings.loss(quality):.1f} dB in the middle of a band of this width."
    )


def _lack_of_q(quality: float, couplings: Couplings, limits: Sequence[Limit]) -> tuple[str, ...]:
    levels = [
        limit.level
        for limit in limits
        if limit.kind == "max_loss" and limit.edges[0] <= couplings.centre <= limit.edges[1]
    ]
    if not levels or couplings.loss(quality) <= min(levels):
        return ()
    needed = np.interp(min(levels), couplings.loss(_QUALITIES), _QUALITIES)
    return (
        f"in a band of this width, a loss of {min(levels):g} dB at "
        f"{show(couplings.centre, 'Hz', 3)} needs resonators with a Q of at least {needed:.0f}, "
        f"and these chips give about {quality:.0f}; widen the edges, lower the order, or list "
        "better inductors in parts in [board]",
    )
