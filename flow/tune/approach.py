"""Brings a board of chips near its ideal network, before it is tuned.

Pads, vias and the chips' own strays can move a response by more than its width, and from there no
slope leads to the right values. But the same design for a far lower frequency has the same pads, so
there they hardly act. The design is tuned there, and then carried up to its own frequency in steps,
each small enough to start within reach of the answer. Loss would hide that answer in a narrow band,
so there is none on the way.
"""

from dataclasses import replace

import numpy as np

from stripflow.board.design import Design
from stripflow.board.section import Section
from stripflow.network.elements import Network
from stripflow.pdk.base.least_squares import least_squares
from stripflow.tune.knobs import Knobs
from stripflow.tune.objective import Objective, Tuning
from stripflow.tune.targets import Shape

# Of the frequency. The least moves a resonator by about 1 %, on the boards with the worst pads.
_STEPS = (1.0, 0.5, 0.25, 0.12, 0.06)
# Of the squared misfit, which is about 1 between responses that have nothing in common.
_IN_REACH = 0.15
# Of each fit. One on the way may be rough, since the next only starts from it.
_MOST_ITERATIONS, _ROUGH, _LAST = 40, 0.05, 2e-3


def approached(design: Design, network: Network, target: Shape) -> Design:
    """With the values, not yet from stock, that make up for the strays."""
    design = replace(design, sections=tuple(_in_range(each, design) for each in design.sections))
    knobs = Knobs(design, network)
    objective, start = Objective(knobs, network, (), target), Tuning(design, knobs.origin, ())
    point, pace, misfit = start.point, 0.0, 0.0
    slope = np.zeros_like(point)
    # A size that the user gave cannot be scaled.
    steps = _STEPS[:1] if any(element.size for element in network.elements) else _STEPS
    while pace < 1:
        for step in steps:
            ahead = min(pace + step, 1.0)
            guess = np.clip(point + slope * (ahead - pace), knobs.low, knobs.high)
            residuals = objective.residuals(start, pace=ahead)
            if np.sum(residuals(guess[None]) ** 2) < misfit + _IN_REACH:
                break
        tolerance = _LAST if ahead == 1 else _ROUGH
        found = least_squares(
            residuals, guess, knobs.low, knobs.high, _MOST_ITERATIONS, tolerance, knobs.free()
        )
        point, slope, pace = found, (found - point) / (ahead - pace), ahead
        misfit = float(np.sum(residuals(point[None]) ** 2))
    return knobs.exact(design, point)


def _in_range(section: Section, design: Design) -> Section:
    """A resonator keeps its frequency where one of its values is not sold."""
    if len(section.values) < 2:
        return section
    l, c, stock = section.values["l"], section.values["c"], design.process.stock
    sold = np.clip(l * c / np.clip(c, *stock.span("c")), *stock.span("l"))
    return section.changed({"l": float(sold), "c": float(l * c / sold)})
