"""Which connector a port gets, and the pad that matches it to the feed line."""

import math
from collections.abc import Sequence

import numpy as np

from stripflow.board.process import Process
from stripflow.parts.launch import Launch
from stripflow.pdk.base.grid import rounded
from stripflow.pdk.base.units import show_mm
from stripflow.pdk.library.connectors import Connector, load_connector, sma_for
from stripflow.pdk.models import coplanar
from stripflow.spec.board import Choice, Choices, at_each_port

LEAST_TAPER = 0.1e-3
"""A round figure, under a usual least track: a smaller change of width is left as a step."""
# Still takes a fillet of solder, and keeps it from the ground pads.
_NARROWEST_PAD, _NARROWEST_GAP = 0.5e-3, 0.5e-3
_WIDTHS_TRIED = 5  # The impedance is smooth in the width's logarithm.
# What the first edition chose from, and the reflection at which it narrowed the pad.
_FIRST_SMAS, _FIRST_REFLECTION = ("Amphenol", "Molex", "Samtec"), 0.05


def connector_for(choice: Choice, line_width: float, process: Process) -> Connector | None:
    """One that the spec names keeps its maker's pad."""
    if isinstance(choice, Connector):
        return choice
    if choice == "none":
        return None
    if not process.edition.knows_thickness:
        return _of_first_edition(line_width, process)
    sma = sma_for(line_width, process.substrate.thickness)
    return sma.model_copy(update={"signal_width": _matched_pad(sma, line_width, process)})


def launch_for(connector: Connector, line_width: float, process: Process) -> Launch:
    """The pad, and a neck under the mask that keeps the solder on it."""
    pad = connector.signal_length
    if line_width + 2 * process.neighbour_spacing > connector.room:
        pad = max(pad, connector.ground_reach)
    beside = _between_pads(connector, connector.signal_width, process)
    return Launch(
        connector, rounded(pad + process.rules.neck), process.edition.launch_margin, beside=beside
    )


def launch_notes(connector: Choices, launches: Sequence[Launch | None]) -> tuple[str, ...]:
    """Of the one connector that all ports with "sma" share."""
    ports = zip(at_each_port(connector, len(launches)), launches, strict=True)
    if not (launch := next((each for choice, each in ports if choice == "sma"), None)):
        return ()
    pad, makers = launch.connector.signal_width, load_connector(launch.connector.name).signal_width
    note = (
        f"The connector's pad is narrowed from {show_mm(makers)} to {show_mm(pad)}, for a better "
        "match on this laminate. Check that the pin suits it; a named connector keeps its pad."
    )
    return (note,) if pad < makers - LEAST_TAPER else ()


def _matched_pad(sma: Connector, line_width: float, process: Process) -> float:
    """The width that has the line's impedance between the ground pads, or the nearest to it."""
    widest = max(min(line_width, sma.room - 2 * _NARROWEST_GAP), _NARROWEST_PAD)
    widths = np.geomspace(widest, max(widest / 2, _NARROWEST_PAD), _WIDTHS_TRIED).tolist()
    impedances = [
        process.impedance(width) * _between_pads(sma, width, process)[0] for width in widths
    ]
    width = float(np.interp(process.impedance(line_width), impedances, widths))
    is_the_line = abs(line_width - width) < LEAST_TAPER and line_width == widest
    return line_width if is_the_line else rounded(width)


def _between_pads(connector: Connector, width: float, process: Process) -> tuple[float, float]:
    gap = (connector.room - width) / 2
    return coplanar.factors(process.substrate, width, gap, connector.ground_width)


def _of_first_edition(line_width: float, process: Process) -> Connector:
    """A layout that was saved under it keeps its copper, whether the connector fits or not."""
    smas = map(load_connector, _FIRST_SMAS)
    sma = min(smas, key=lambda each: abs(math.log(each.signal_width / line_width)))
    ratio = process.impedance(line_width) / process.impedance(sma.signal_width)
    angle = 2 * math.pi * process.frequency * sma.signal_length / process.velocity(sma.signal_width)
    if (ratio - 1 / ratio) / 2 * math.sin(min(angle, math.pi / 2)) <= _FIRST_REFLECTION:
        return sma
    return sma.model_copy(update={"signal_width": max(line_width, _NARROWEST_PAD)})
