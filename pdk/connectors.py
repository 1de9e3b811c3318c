"""Land patterns of edge-launch connectors."""

import math
from pathlib import Path

from stripflow.pdk import catalog
from stripflow.pdk.tables import Length


class Connector(catalog.Entry):
    """Pad lengths run inward from the board's edge; the ground pads are on both faces."""

    signal_length: Length
    signal_width: Length
    ground_length: Length
    ground_width: Length
    ground_offset: Length

    @property
    def half_span(self) -> float:
        return self.ground_offset + self.ground_width / 2


def shipped_connectors() -> tuple[Connector, ...]:
    return catalog.shipped(Connector, "connectors")


def load_connector(name: str | Path, folder: Path = Path()) -> Connector:
    return catalog.find(Connector, "connectors", name, folder)


def nearest_sma(line_width: float) -> Connector:
    """The shipped SMA whose signal pad is nearest the line's width, and so reflects least."""
    return min(shipped_connectors(), key=lambda sma: abs(math.log(sma.signal_width / line_width)))
