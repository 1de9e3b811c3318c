"""Space mapping (Bandler et al. 1994): the sizes that the model needs to agree with a better one.

If a drawn line acts 2 % longer than the model says, the next one is drawn 2 % shorter than the
model's best.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.board.sections import Chips
from stripflow.network.elements import Network
from stripflow.network.limits import Limit
from stripflow.network.response import HALF_POWER_DB, Response
from stripflow.network.sampling import samples
from stripflow.parts.geometry import rounded
from stripflow.pdk.base.arrays import Real
from stripflow.place.saved_layout import Acts, scaled
from stripflow.tune.targets import Ideal, TwoPort
from stripflow.tune.tuner import Tuner

Respond = Callable[[Real], Response]

# Deeper in the stop band, what leaks past the filter decides, and no size can model that.
_LEAST_TRANSMISSION = 0.03
# In dB: more loss than this is no part of the band's edge.
_SMALL_LOSS = 1.5
_EDGE_REACH = np.linspace(0.75, 1.25, 2001)


def extracted(board: Board, ideal: Network, limits: Sequence[Limit], truth: Respond) -> Acts:
    """The factors on the board's sizes that bring its model nearest to `truth`."""
    design = board.design
    grids = [samples(limit.edges, 0) for limit in limits]
    frequency = np.unique(
        np.concatenate([Ideal.of(ideal, design.process.frequency, limits).frequency, *grids])
    )
    response = truth(frequency)
    seen = abs(response.s[:, 1, 0]) > _LEAST_TRANSMISSION
    if not seen.any():
        return ((1.0, 1.0),) * len(design.sections)
    target = TwoPort(frequency[seen], response.s[seen, 0, 0], response.s[seen, 1, 0])
    plain = Network(ideal.elements, response.reference, response.reference)
    fitted = Tuner(design, plain, (), target).follow(design, parts=False)
    return tuple(
        (1.0, 1.0)
        if isinstance(drawn, Chips) or isinstance(acting, Chips)
        else (acting.width / drawn.width, acting.length / drawn.length)
        for drawn, acting in zip(design.sections, fitted.sections, strict=True)
    )


def drawn_for(wanted: Design, acts: Acts, like: Design) -> Design:
    """The sizes that act like `wanted`'s. Those that the spec gave stay as in `like`."""
    process = wanted.process
    exact = scaled(wanted, tuple((1 / wider, 1 / longer) for wider, longer in acts))
    sections = (
        own
        if own.element.size
        else each
        if isinstance(each, Chips)
        else replace(
            each,
            width=max(rounded(each.width), process.narrowest),
            length=max(rounded(each.length), process.shortest),
        )
        for each, own in zip(exact.sections, like.sections, strict=True)
    )
    return replace(wanted, sections=tuple(sections))


def edges_near(wanted: Real, respond: Respond) -> Real:
    """The 3 dB point nearest each of these; where the band is lossy, 3 dB below its best."""
    found = []
    for edge in wanted:
        frequency = edge * _EDGE_REACH
        loss = respond(frequency).loss
        excess = loss - HALF_POWER_DB - (loss.min() if loss.min() > _SMALL_LOSS else 0.0)
        crossings = frequency[:-1][excess[:-1] * excess[1:] <= 0]
        found.append(min(crossings, key=lambda f: abs(f - edge), default=frequency[0]))
    return np.array(found)
