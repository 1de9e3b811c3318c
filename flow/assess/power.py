"""An estimate of the power that a board's lines can carry, from how warm they get.

A line sheds its heat through the laminate into the ground plane, over the width of the parallel
plates that have its impedance (Bahl and Gupta 1979).
"""

import math
from typing import NamedTuple

import numpy as np

from stripflow.board.board import Board
from stripflow.network.response import decibels_down
from stripflow.parts.board_model import board_model
from stripflow.parts.launch import Launch, Setback
from stripflow.parts.medium import Errors
from stripflow.parts.part import Part
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.units import show
from stripflow.pdk.library.laminates import Laminate
from stripflow.pdk.models import microstrip

RISE = 60.0
"""In kelvin: from a room's temperature to the 85 °C that any laminate stands."""
# A standing wave's crest has twice the mean heat, and a filter's middle twice that of its ends.
_HOT_SPOT = 4.0
_POINTS = 41
_PASSED = 3.0  # In dB, over the least loss.


class Power(NamedTuple):
    watts: float
    frequency: float
    """Where in the pass band the lines get warmest."""
    has_chips: bool

    def __str__(self) -> str:
        chips = "; the chips have lower ratings of their own" if self.has_chips else ""
        return (
            f"about {show(self.watts, 'W', 1)} at {show(self.frequency, 'Hz', 3)} warms the lines "
            f"by {RISE:g} K, if the ground plane stays cool{chips}"
        )

    def to_json(self) -> dict[str, float]:
        return {"watts": self.watts, "frequency": self.frequency, "rise": RISE}


def power_of(board: Board, laminate: Laminate) -> Power | None:
    """In the pass band. None for lines without loss."""
    substrate, frequency = board.substrate, _pass_band(board)
    widths = np.array(sorted({width for part, _ in board.parts for width in part.widths}))
    lines = microstrip.mode(substrate, widths[:, None], frequency)
    # The narrowest line, if nothing but a travelling wave were on it.
    travelling = np.max(2 * lines.gamma.real / _plates(board, widths[:, None]), axis=0)
    boxes = np.array([box for part, _ in board.parts for box in part.boxes() if _is_line(part)])
    across, along = np.sort(boxes[:, 2:] - boxes[:, :2]).T
    area = np.sum(along * _plates(board, across))
    cascade = board_model(
        board.modelled, board.modelled_substrate, frequency, Errors(lossless_chips=True)
    )
    heat = 1 - sum(abs(wave) ** 2 for wave in cascade.waves(*board.network.terminations(frequency)))
    flux = np.maximum(travelling, _HOT_SPOT * heat / area)
    if not flux.max() > 1e-6:
        return None
    watts = RISE * laminate.thermal_conductivity / (substrate.height * flux.max())
    return Power(float(watts), float(frequency[flux.argmax()]), bool(board.placements()))


def _is_line(part: Part) -> bool:
    """Not a connector's pads, most of which are ground."""
    return part.length > 0 and not isinstance(part, Launch | Setback)


def _plates(board: Board, width: Value) -> Value:
    z0, eps_eff = microstrip.static(board.substrate, width)
    return microstrip.ETA_0 * board.substrate.height / (z0 * np.sqrt(eps_eff))


def _pass_band(board: Board) -> Real:
    bands = board.network.every_passband or ((0.0, math.inf),)
    top = board.design.process.top
    frequency = np.concatenate([np.linspace(low, min(high, top), _POINTS) for low, high in bands])
    loss = decibels_down(sum(abs(wave) ** 2 for wave in board.response(frequency).waves[1:]))
    return np.asarray(frequency[loss <= loss.min() + _PASSED])
