"""Microstrip cells for any gdsfactory design. Sizes are in µm; no PDK needs to be active."""

from stripflow.cells.blank import board, silkscreen
from stripflow.cells.branches import open_stub, radial_stub, short_stub, tee, via
from stripflow.cells.launch import sma
from stripflow.cells.lines import bend, line, meander, step, taper
from stripflow.cells.pads import series_pads, shunt_pads
from stripflow.cells.resonators import combline, edge_coupled, hairpin, interdigital, notch

__all__ = [
    "bend",
    "board",
    "combline",
    "edge_coupled",
    "hairpin",
    "interdigital",
    "line",
    "meander",
    "notch",
    "open_stub",
    "radial_stub",
    "series_pads",
    "short_stub",
    "shunt_pads",
    "silkscreen",
    "sma",
    "step",
    "taper",
    "tee",
    "via",
]
