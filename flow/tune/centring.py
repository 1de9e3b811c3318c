"""Brings each LC pair back to its resonance before a whole board is tuned.

Pads and vias can move a resonator by more than a narrow filter's width, and from there the whole
response has no slope toward the right values. One resonator between its neighbours always has.
"""

from dataclasses import replace

from stripflow.board.design import Design
from stripflow.network.elements import Network
from stripflow.tune.targets import Ideal
from stripflow.tune.tuner import Tuner

_NARROW = 0.3  # Of the lower edge. A judgement: a wider band is found without this step.


def with_resonators_centred(design: Design, network: Network) -> Design:
    low, high = network.passbands[0] if len(network.passbands) == 1 else (0.0, 1.0)
    if not high - low < _NARROW * low:
        return design
    sections = list(design.sections)
    for number, element in enumerate(network.elements):
        if element.l and element.c:
            window = slice(max(number - 1, 0), number + 2)
            alone = replace(
                design, sections=design.sections[window], branches=design.branches[window]
            )
            ideal = replace(network, elements=network.elements[window])
            tuner = Tuner(alone, ideal, (), Ideal.of(ideal, design.process.frequency, ()))
            own = number - window.start
            sections[number] = tuner.follow(tuner.start, section=own).design.sections[own]
    return replace(design, sections=tuple(sections))
