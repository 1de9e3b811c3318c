"""Microstrip cells for any gdsfactory design. Sizes are in µm; no PDK needs to be active."""

from stripflow.cells.blank import board, silkscreen
from stripflow.cells.launch import sma
from stripflow.cells.lines import bend, line, meander, step, taper

__all__ = ["bend", "board", "line", "meander", "silkscreen", "sma", "step", "taper"]
