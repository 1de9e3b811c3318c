"""Land patterns of edge-launch connectors."""

import math
from pathlib import Path

from pydantic import model_validator

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Length
from stripflow.pdk.base.units import show_mm
from stripflow.pdk.library import catalog


class Connector(catalog.Entry):
    """Pad lengths run inward from the board's edge; the ground pads are on both faces."""

    signal_length: Length
    signal_width: Length
    ground_length: Length
    ground_width: Length
    ground_offset: Length

    @model_validator(mode="after")
    def _pads_lie_apart(self) -> "Connector":
        touching = (self.signal_width + self.ground_width) / 2
        if self.ground_offset <= touching:
            raise InputError(
                "puts the ground pads on the signal pad; measure it between their centre lines, "
                f"over {show_mm(touching)}",
                key="ground_offset",
            )
        return self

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
