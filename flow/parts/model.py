"""The circuit model of a chain of parts."""

from collections.abc import Sequence
from copy import copy
from itertools import pairwise
from typing import NamedTuple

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
    base: Chain,
    chains: Sequence[Chain],
    substrate: Substrate,
    frequency: Real,
    errors: Errors | None = None,
) -> Cascade:
    """A batch of chains that each differ from `base` in a few parts.

    Only those parts are modelled anew, so a whole Jacobian costs a few evaluations.
    """
    pieces = [_pieces(base, chain) for chain in chains]
    new = (part for each in pieces for piece in each for part in piece.parts)
    widths = (width for part in (*base, *new) for width in part.widths)
    medium = Medium(substrate, frequency, widths, errors)
    heads, tails = [Cascade()], {len(base): Cascade()}
    for part in base:
        heads.append(stamped(copy(heads[-1]), [part], medium))
    for at in reversed(range(min(each[-1].stop for each in pieces), len(base))):
        tails[at] = stamped(Cascade(), [base[at]], medium).then(tails[at + 1])
    # Mirrored parts change together, so each run between two pieces holds a shorter one.
    between: dict[tuple[int, int], Cascade] = {}
    runs = {(one.stop, other.start) for each in pieces for one, other in pairwise(each)}
    for start, stop in sorted(runs, reverse=True):
        low, high = min((run for run in between if run[1] <= stop), default=(start, start))
        cascade = stamped(Cascade(), base[start:low], medium)
        cascade.then(between.get((low, high), Cascade()))
        between[start, stop] = stamped(cascade, base[high:stop], medium)

    def up_to_its_tail(own: list[_Piece]) -> Cascade:
        cascade = stamped(copy(heads[own[0].start]), own[0].parts, medium)
        for before, piece in pairwise(own):
            stamped(cascade.then(between[before.stop, piece.start]), piece.parts, medium)
        return cascade

    shape = np.shape(frequency)
    return Cascade.batch([up_to_its_tail(each) for each in pieces], shape).then(
        Cascade.batch([tails[each[-1].stop] for each in pieces], shape)
    )


class _Piece(NamedTuple):
    """Parts that take the place of base[start:stop]."""

    start: int
    stop: int
    parts: Chain


def _pieces(base: Chain, other: Chain) -> list[_Piece]:
    """From the first difference to the last, less the longest run in between that is the same."""
    head, tail = _difference(base, other)
    stop = len(base) - tail
    changed = [
        at for at in range(head, stop) if len(other) == len(base) and _differ(base[at], other[at])
    ]
    last, first = max(pairwise(changed), key=lambda pair: pair[1] - pair[0], default=(0, 0))
    if first - last < 3:
        return [_Piece(head, stop, other[head : len(other) - tail])]
    return [_Piece(head, last + 1, other[head : last + 1]), _Piece(first, stop, other[first:stop])]


def _difference(base: Chain, other: Chain) -> tuple[int, int]:
    """How many parts the two have in common at their start, and then at their end."""
    shorter = min(len(base), len(other))
    head = next((n for n in range(shorter) if _differ(base[n], other[n])), shorter)
    rest = shorter - head
    return head, next((n for n in range(rest) if _differ(base[-1 - n], other[-1 - n])), rest)


def _differ(one: Part, other: Part) -> bool:
    return one is not other and one != other
