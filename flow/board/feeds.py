"""The way from the board's edge to the network: connector pad, taper and feed line."""

from collections.abc import Sequence
from dataclasses import dataclass

from stripflow.board.launches import LEAST_TAPER, connector_for, launch_for
from stripflow.board.process import Process
from stripflow.network.elements import Network
from stripflow.parts.launch import Launch, Setback
from stripflow.parts.line import Feed
from stripflow.parts.part import Part
from stripflow.parts.taper import Taper
from stripflow.pdk.base.grid import on_grid, rounded
from stripflow.pdk.base.units import show_mm
from stripflow.spec.board import Choices, at_each_port

CONNECTOR_IMPEDANCE = 50.0
_BARE_FEED = 3e-3  # Enough to solder a cable's core to.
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
            if setback := self.launch.setback:
                parts.append(Setback(self.launch.connector, setback, self.launch.margin))
            parts.append(self.launch)
            pad = self.launch.widths[0]
            if abs(pad - self.width) >= LEAST_TAPER:
                parts.append(Taper(pad, self.width, on_grid(abs(pad - self.width))))
        rest = on_grid(max(self.length - sum(part.length for part in parts), 0.0) + extra)
        return [*parts, Feed(self.width, rest)] if rest > 0 else parts

    def outward(self, extra: float = 0.0) -> list[Part]:
        return [part.turned_round() for part in reversed(self.inward(extra))]


def entrances(
    network: Network, connector: Choices, feed: float | None, process: Process
) -> tuple[Entrance, Entrance]:
    """A feed has its termination's resistance, or a connector's where no line can have that.

    Without a `feed`, it is as short as is sound.
    """
    terminations = (network.source, network.source_model), (network.load, network.load_model)
    low, high = process.stubs
    widths = [
        process.width_of(
            CONNECTOR_IMPEDANCE if model or (z != network.source and not low <= z <= high) else z,
            f"the feed line at port {port}",
        )
        for port, (z, model) in enumerate(terminations, 1)
    ]
    choices, made = at_each_port(connector), []
    ends = network.elements[:1], network.elements[-1:]
    for choice, width, outermost in zip(choices, widths, ends, strict=True):
        # Ports that ask for the same get the same part, which suits the first of them.
        pads = connector_for(choice, widths[choices.index(choice)], process)
        usual = process.edition.feed or (0.0 if pads else _BARE_FEED)
        launch = launch_for(pads, width, process) if pads else None
        meets_line = [each.kind for each in outermost] == ["line"]
        least = _least_length(Entrance(width, 0.0, launch), meets_line, process)
        made.append(Entrance(width, max(usual if feed is None else feed, least), launch))
    return made[0], made[1]


def _least_length(bare: Entrance, meets_line: bool, process: Process) -> float:
    """Only a line may start on the board's very edge, or just behind the ground pads."""
    rules = process.rules
    clear = rounded(max(process.neighbour_spacing, 2 * rules.copper_to_edge))
    if bare.launch is None:
        return 0.0 if meets_line else clear
    # A taper that ran straight into another width would leave a sliver, or a wedge of a notch.
    straight = process.shortest if isinstance(bare.inward()[-1], Taper) else 0.0
    pads_end = bare.launch.setback + bare.launch.connector.ground_reach
    return max(
        bare.drawn_length() + straight, pads_end + (rules.pad_spacing if meets_line else clear)
    )


def feed_notes(asked: float | None, ends: Sequence[Entrance], extra: float) -> tuple[str, ...]:
    """For each port's feed that is longer than `asked`. Placing has added `extra` to the first."""
    if asked is None:
        return ()
    common = ends[0].launch if len(ends) > 2 else None
    whys = [_why_longer(asked, end, 0.0 if at else extra, common) for at, end in enumerate(ends)]
    feeds = {f"The feed at port {port}": why for port, why in enumerate(whys, 1)}
    if len(set(whys)) == 1:
        feeds = {"Each feed": whys[0]}
    return tuple(f"{feed} {why}." for feed, why in feeds.items() if why)


def _why_longer(asked: float, end: Entrance, extra: float, common: Launch | None) -> str:
    used = end.drawn_length(extra)
    if show_mm(used) == show_mm(asked) or used < asked + _UNNOTICED:
        return ""
    reasons = []
    if end.length > asked:
        reasons.append(
            "to hold the connector and keep the network clear of its ground pads"
            if end.launch
            else "to leave room for the common port's connector"
            if common
            else "to keep the nearest stub or chip clear of the board's edge"
        )
    if extra:
        reasons.append("to reach the edge of the folded board")
    return f"is {show_mm(used)} long, not {show_mm(asked)}, {', and '.join(reasons)}"
