"""The few figures that sum up a response."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from stripflow.network.elements import Band
from stripflow.network.mask import Limit, Verdict, judge
from stripflow.network.response import Response
from stripflow.pdk.arrays import Real
from stripflow.pdk.units import show, show_band

# Where no pass band tells which points matter; lines repeat theirs for ever.
_MOST_POINTS = 4
_ZOOMS, _ZOOM_POINTS = 3, 65


@dataclass(frozen=True)
class KeyFigures:
    half_power: tuple[float, ...]
    """In Hz: where the gain is half of the best in the pass bands."""
    worst: tuple[Verdict, ...]
    """The worst loss and the worst return loss of each pass band."""

    def rows(self) -> list[tuple[str, str]]:
        """Each figure's name and value, for people."""
        points = ", ".join(show(point, "Hz") for point in self.half_power)
        rows = [(f"3 dB point{'s' * (len(self.half_power) != 1)}", points or "none in the sweep")]
        for each in self.worst:
            what = "loss" if each.limit.kind == "max_loss" else "return loss"
            value = f"{round(each.worst, 3) + 0.0:.3f} dB at {show(each.frequency, 'Hz')}"
            rows.append((f"worst {what}, {show_band(*each.limit.edges)}", value))
        return rows


def key_figures(
    respond: Callable[[Real], Response], passbands: Sequence[Band], sweep: Real
) -> KeyFigures:
    """Looks for 3 dB points along `sweep`, at whose top a pass band without an end is cut off."""
    top = float(sweep[-1])
    bands = [(low, max(top, low) if math.isinf(high) else high) for low, high in passbands]
    limits = [Limit(kind, 0.0, band) for band in bands for kind in ("max_loss", "min_return_loss")]
    return KeyFigures(_half_power_points(respond, passbands, sweep), judge(limits, respond))


def _half_power_points(
    respond: Callable[[Real], Response], passbands: Sequence[Band], sweep: Real
) -> tuple[float, ...]:
    """The one nearest to each band edge, or else the lowest few."""
    gain = respond(sweep).gain
    inside = [gain[(sweep >= low) & (sweep <= high)] for low, high in passbands]
    half = max((each.max() for each in inside if each.size), default=gain.max()) / 2
    slope = np.diff((gain > half).astype(int))
    steps = [] if passbands else list(np.flatnonzero(slope)[:_MOST_POINTS])
    for band in passbands:
        for edge, direction in zip(band, (1, -1), strict=True):
            crossings = np.flatnonzero(slope == direction)
            if 0 < edge < math.inf and crossings.size:
                steps.append(crossings[np.argmin(abs(sweep[crossings] - edge))])
    return tuple(_crossing(respond, half, sweep[at], sweep[at + 1]) for at in sorted(set(steps)))


def _crossing(respond: Callable[[Real], Response], gain: float, low: float, high: float) -> float:
    for _ in range(_ZOOMS):
        grid = np.linspace(low, high, _ZOOM_POINTS)
        at = np.argmax(np.diff(respond(grid).gain > gain))
        low, high = grid[at], grid[at + 1]
    return float(low + high) / 2
