"""The circuit model of a whole board, which has two ports or three."""

from collections.abc import Sequence

import numpy as np

from stripflow.network.cascade import Cascade
from stripflow.network.star import Multiport, Star
from stripflow.parts.fork import Fork
from stripflow.parts.medium import Errors, Medium
from stripflow.parts.model import Chain, model, model_variants
from stripflow.parts.part import stamped
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.library.laminates import Substrate


def board_model(
    chain: Chain, substrate: Substrate, frequency: Real, errors: Errors | None = None
) -> Multiport:
    """As `model`, for two ports or three."""
    if not (pieces := _round_the_fork(chain)):
        return model(chain, substrate, frequency, errors)
    left, fork, right = pieces
    widths = (width for part in chain for width in part.widths)
    medium = Medium(substrate, frequency, widths, errors)
    common, before, after = fork.outward(medium)
    before.then(stamped(Cascade(), left, medium).turned_round())
    return Star.of([common, before, stamped(after, right, medium)])


def board_variants(
    base: Chain,
    chains: Sequence[Chain],
    substrate: Substrate,
    frequency: Real,
    errors: Errors | None = None,
) -> Multiport:
    """As `model_variants`, for two ports or three."""
    if not (pieces := _round_the_fork(base)):
        return model_variants(base, chains, substrate, frequency, errors)
    lefts, forks, rights = zip(*filter(None, map(_round_the_fork, chains)), strict=True)
    widths = (width for fork in forks for width in fork.widths)
    medium = Medium(substrate, frequency, widths, errors)
    modelled = {fork: fork.outward(medium) for fork in dict.fromkeys(forks)}
    common, before, after = (
        Cascade.batch(each, np.shape(frequency))
        for each in zip(*map(modelled.__getitem__, forks), strict=True)
    )
    before.then(model_variants(pieces[0], lefts, substrate, frequency, errors).turned_round())
    after.then(model_variants(pieces[2], rights, substrate, frequency, errors))
    return Star.of([common, before, after])


def _round_the_fork(chain: Chain) -> tuple[Chain, Fork, Chain] | None:
    for at, part in enumerate(chain):
        if isinstance(part, Fork):
            return chain[:at], part, chain[at + 1 :]
    return None
