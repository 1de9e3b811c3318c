"""The pads of an edge-launch connector."""

from dataclasses import dataclass, replace
from typing import Any

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Box, Pose
from stripflow.parts.medium import Medium
from stripflow.parts.part import Cell, Part
from stripflow.pdk.base.grid import micrometres, on_grid
from stripflow.pdk.library.connectors import Connector
from stripflow.pdk.library.rules import Rules

# Beside a connector's ground pads, which need no more than a place to solder.
_MARGIN = 1.5e-3


@dataclass(frozen=True)
class Launch(Part):
    """In metres. The model is the signal pad and its neck, as one line.

         |[ ground ]
    edge |[ signal ]= neck      The ground pads and the connector's body are left out.
         |[ ground ]
    """

    kind = "launch"
    is_soldered = True
    connector: Connector
    length: float
    outward: bool = False
    """True where the board's edge is at its end."""

    @property
    def widths(self) -> tuple[float, ...]:
        return (on_grid(self.connector.signal_width),)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        medium.line(cascade, self.widths[0], self.length)

    def cell(self, rules: Rules) -> Cell:
        edge = Pose(self.length, 0, 2) if self.outward else Pose()
        return Cell("stripflow.cells:sma", (self.connector, micrometres(self.length), rules), edge)

    def edge_margin(self, rules: Rules) -> float:
        return max(_MARGIN, 2 * rules.copper_to_edge)

    def turned_round(self) -> "Launch":
        return replace(self, outward=not self.outward)

    def boxes(self) -> list[Box]:
        reach = self.connector.ground_length
        start = self.length - reach if self.outward else 0.0
        return [*super().boxes(), Box.along(start, start + reach, 2 * self.connector.half_span)]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"connector": self.connector.name}
