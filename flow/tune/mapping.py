"""Space mapping (Bandler et al. 1994): the sizes that the model needs to agree with a better one.

If a drawn line acts 2 % longer than the model says, the next one is drawn 2 % shorter than the
model's best.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.network.elements import Network
from stripflow.network.half_power import three_db_over
from stripflow.network.limits import Limit
from stripflow.network.response import Respond
from stripflow.network.sampling import samples
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.grid import rounded
from stripflow.place.saved_layout import Corrections
from stripflow.tune.targets import Ideal, TwoPort
from stripflow.tune.tuner import Tuner

# Deeper in the stop band, what leaks past the filter decides, and no size can model that.
_LEAST_TRANSMISSION = 0.03
# In dB: more loss than this is no part of the band's edge.
_SMALL_LOSS = 1.5
_EDGE_REACH = np.linspace(0.75, 1.25, 2001)  # Wider than the model's error at an edge.


def extracted(board: Board, ideal: Network, limits: Sequence[Limit], truth: Respond) -> Corrections:
    """The factors on the board's sizes that bring its model nearest to `truth`."""
    design = board.design
    grids = [samples(limit.edges, 0) for limit in limits]
    frequency = np.unique(
        np.concatenate([Ideal.of(ideal, design.process.frequency, limits).frequency, *grids])
    )
    response = truth(frequency)
    seen = abs(response.s[:, 1, 0]) > _LEAST_TRANSMISSION
    if not seen.any():
        return [{}] * len(design.sections)
    target = TwoPort(frequency[seen], response.s[seen, 0, 0], response.s[seen, 1, 0])
    plain = Network(ideal.elements, response.reference, response.reference)
    tuner = Tuner(design, plain, (), target)
    fitted = tuner.follow(tuner.start, chips=False).design
    return [
        {name: acting.sizes[name] / size for name, size in drawn.sizes.items()}
        for drawn, acting in zip(design.sections, fitted.sections, strict=True)
    ]


def drawn_for(wanted: Design, corrections: Corrections, like: Design) -> Design:
    """The sizes that act like `wanted`'s. Those that the spec gave stay as in `like`."""
    process, sections = wanted.process, []
    for section, factors, own in zip(wanted.sections, corrections, like.sections, strict=True):
        sizes = {
            name: max(
                rounded(size / factors.get(name, 1.0)),
                process.narrowest if name == "width" else process.shortest,
            )
            for name, size in section.sizes.items()
        }
        sections.append(own if own.element.size else section.changed(sizes))
    return replace(wanted, sections=tuple(sections))


def edges_near(wanted: Real, respond: Respond) -> Real:
    """The 3 dB point nearest each of these; where the band is lossy, 3 dB below its best."""
    edges = []
    for edge in wanted:
        sweep = edge * _EDGE_REACH
        least = respond(sweep).loss.min()
        found, _ = three_db_over(least if least > _SMALL_LOSS else 0.0, respond, sweep)
        edges.append(min(found, key=lambda f: abs(f - edge), default=sweep[0]))
    return np.array(edges)
