"""The circuit model of a chain of parts."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from stripflow.network.cascade import Cascade
from stripflow.parts.medium import Errors, Medium
from stripflow.parts.part import Part, stamped
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.library.laminates import Substrate

Chain = Sequence[Part]


def model(
    chain: Chain, substrate: Substrate, frequency: Real, errors: Errors | None = None
) -> Cascade:
    widths = (width for part in chain for width in part.widths)
    medium = Medium(substrate, frequency, widths, errors)
    return stamped(Cascade(), chain, medium)


def model_variants(
    base: Chain, chains: Sequence[Chain], substrate: Substrate, frequency: Real
) -> Cascade:
    """A batch of chains that each differ from `base` in a few neighbouring parts.

    Only those parts are modelled anew, so a whole Jacobian costs a few evaluations.
    """
    spans = [_difference(base, chain) for chain in chains]
    changed = [
        chain[head : len(chain) - tail] for chain, (head, tail) in zip(chains, spans, strict=True)
    ]
    widths = (width for parts in (base, *changed) for part in parts for width in part.widths)
    medium = Medium(substrate, frequency, widths)
    heads, tails = [Cascade()], [Cascade()]
    for part in base:
        heads.append(stamped(copy(heads[-1]), [part], medium))
    for part in reversed(base[len(base) - max(tail for _, tail in spans) :]):
        tails.append(stamped(Cascade(), [part], medium).then(tails[-1]))
    middles = [
        stamped(copy(heads[head]), parts, medium)
        for parts, (head, _) in zip(changed, spans, strict=True)
    ]
    shape = np.shape(frequency)
    return Cascade.batch(middles, shape).then(
        Cascade.batch([tails[tail] for _, tail in spans], shape)
    )


def _difference(base: Chain, other: Chain) -> tuple[int, int]:
    """How many parts the two have in common at their start, and then at their end."""
    shorter = min(len(base), len(other))
    head = next((n for n in range(shorter) if _differ(base[n], other[n])), shorter)
    rest = shorter - head
    return head, next((n for n in range(rest) if _differ(base[-1 - n], other[-1 - n])), rest)


def _differ(one: Part, other: Part) -> bool:
    return one is not other and one != other
