"""Land patterns of edge-launch connectors."""

import math
from pathlib import Path

from pydantic import model_validator

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Length
from stripflow.pdk.base.units import show_mm
from stripflow.pdk.library import catalog
from stripflow.pdk.library.pads import Pad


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

    @property
    def signal_pad(self) -> Pad:
        """With the origin on the board's edge, and x inward."""
        return Pad(self.signal_length / 2, 0.0, self.signal_length, self.signal_width)

    @property
    def ground_pads(self) -> tuple[Pad, ...]:
        size = self.ground_length, self.ground_width
        return tuple(Pad(size[0] / 2, side * self.ground_offset, *size) for side in (1, -1))


def shipped_connectors() -> tuple[Connector, ...]:
    return catalog.shipped(Connector, "connectors")


def load_connector(name: str | Path, folder: Path = Path()) -> Connector:
    return catalog.find(Connector, "connectors", name, folder)


def nearest_sma(line_width: float) -> Connector:
    """The shipped SMA whose signal pad is nearest the line's width, and so reflects least."""
    return min(shipped_connectors(), key=lambda sma: abs(math.log(sma.signal_width / line_width)))
