"""The way from the board's edge to the network: connector pad, taper and feed line."""

import math
from dataclasses import dataclass
from typing import Literal

from stripflow.board.process import Process
from stripflow.network.elements import Network
from stripflow.parts.launch import Launch
from stripflow.parts.line import Feed
from stripflow.parts.part import Part
from stripflow.parts.taper import Taper
from stripflow.pdk.base.grid import on_grid, rounded
from stripflow.pdk.base.units import show_mm
from stripflow.pdk.library.connectors import Connector, nearest_sma

# A round figure, under a usual least track: a smaller change of width is left as a step.
_LEAST_TAPER = 0.1e-3
CONNECTOR_IMPEDANCE = 50.0
# Of a pad that is wider than the line: 26 dB of return loss.
_MOST_REFLECTION = 0.05
# Still takes a fillet of solder.
_NARROWEST_PAD = 0.5e-3
_UNNOTICED = 1e-6  # What rounding to the grid may add to a length.


@dataclass(frozen=True)
class Entrance:
    """One port's parts."""

    width: float
    """Of its feed line."""
    length: float
    """From the board's edge to the network."""
    launch: Launch | None

    def drawn_length(self, extra: float = 0.0) -> float:
        return sum(part.length for part in self.inward(extra))

    def inward(self, extra: float = 0.0) -> list[Part]:
        parts: list[Part] = []
        if self.launch:
            parts.append(self.launch)
            pad = self.launch.widths[0]
            if abs(pad - self.width) >= _LEAST_TAPER:
                parts.append(Taper(pad, self.width, on_grid(abs(pad - self.width))))
        rest = on_grid(max(self.length - sum(part.length for part in parts), 0.0) + extra)
        return [*parts, Feed(self.width, rest)] if rest > 0 else parts

    def outward(self) -> list[Part]:
        return [part.turned_round() for part in reversed(self.inward())]


def entrances(
    network: Network, connector: Connector | Literal["sma", "none"], feed: float, process: Process
) -> tuple[Entrance, Entrance]:
    """A feed has its termination's resistance, or a connector's where no line can have that."""
    terminations = (network.source, network.source_model), (network.load, network.load_model)
    low, high = process.stubs
    widths = [
        process.width_of(
            CONNECTOR_IMPEDANCE if model or (z != network.source and not low <= z <= high) else z,
            f"the feed line at port {port}",
        )
        for port, (z, model) in enumerate(terminations, 1)
    ]
    pads = _sma_for(widths[0], process) if connector == "sma" else connector
    made = []
    for width, outermost in zip(widths, (network.elements[:1], network.elements[-1:]), strict=True):
        launch = None if pads == "none" else _launch(pads, width, process)
        meets_line = [each.kind for each in outermost] == ["line"]
        least = _least_length(Entrance(width, 0.0, launch), meets_line, process)
        made.append(Entrance(width, max(feed, least), launch))
    return made[0], made[1]


def _least_length(bare: Entrance, meets_line: bool, process: Process) -> float:
    """Only a line may start on the board's very edge, or just behind the ground pads."""
    rules = process.rules
    clear = rounded(max(process.neighbour_spacing, 2 * rules.copper_to_edge))
    if bare.launch is None:
        return 0.0 if meets_line else clear
    # A taper that ran straight into another width would leave a sliver, or a wedge of a notch.
    straight = process.shortest if isinstance(bare.inward()[-1], Taper) else 0.0
    behind_pads = bare.launch.connector.ground_length + (rules.pad_spacing if meets_line else clear)
    return max(bare.drawn_length() + straight, behind_pads)


def _sma_for(line_width: float, process: Process) -> Connector:
    """The nearest land pattern, with its signal pad narrowed where that would spoil the match."""
    sma = nearest_sma(line_width)
    ratio = process.impedance(line_width) / process.impedance(sma.signal_width)
    angle = 2 * math.pi * process.frequency * sma.signal_length / process.velocity(sma.signal_width)
    if (ratio - 1 / ratio) / 2 * math.sin(min(angle, math.pi / 2)) <= _MOST_REFLECTION:
        return sma
    return sma.model_copy(update={"signal_width": max(line_width, _NARROWEST_PAD)})


def launch_notes(connector: Connector | Literal["sma", "none"], used: Entrance) -> tuple[str, ...]:
    if connector != "sma" or used.launch is None:
        return ()
    pad, makers = used.launch.connector.signal_width, nearest_sma(used.width).signal_width
    note = (
        f"The connector's pad is narrowed from {show_mm(makers)} to {show_mm(pad)}, for a better "
        "match on this laminate. Check that the pin suits it; a named connector keeps its pad."
    )
    return (note,) if pad != makers else ()


def feed_notes(asked: float, ends: tuple[Entrance, Entrance], extra: float) -> tuple[str, ...]:
    """For each feed that is longer than `asked`. A fold has added `extra` to the first."""
    first, second = _why_longer(asked, ends[0], extra), _why_longer(asked, ends[1], 0.0)
    feeds = {"The feed at port 1": first, "The feed at port 2": second}
    if first == second:
        feeds = {"Each feed": first}
    return tuple(f"{feed} {why}." for feed, why in feeds.items() if why)


def _why_longer(asked: float, end: Entrance, extra: float) -> str:
    used = end.drawn_length(extra)
    if show_mm(used) == show_mm(asked) or used < asked + _UNNOTICED:
        return ""
    reasons = []
    if end.length > asked:
        reasons.append(
            "to hold the connector and keep the network clear of its ground pads"
            if end.launch
            else "to keep the nearest stub or chip clear of the board's edge"
        )
    if extra:
        reasons.append("to reach the edge of the folded board")
    return f"is {show_mm(used)} long, not {show_mm(asked)}, {', and '.join(reasons)}"


def _launch(connector: Connector, line_width: float, process: Process) -> Launch:
    """The pad, and a neck under the mask that keeps the solder on it."""
    room = 2 * (connector.ground_offset - connector.ground_width / 2)
    pad = connector.signal_length
    if line_width + 2 * process.neighbour_spacing > room:
        pad = max(pad, connector.ground_length)
    return Launch(connector, rounded(pad + process.rules.neck))
