"""Responses and their requirements as charts."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from stripflow.network.elements import Band
from stripflow.network.limits import Limit
from stripflow.network.response import Response
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.report.chart import Axis, Chart, Curve, Envelope, Zone

if TYPE_CHECKING:
    from stripflow.assess.yields import YieldAnalysis

_UNITS = (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3))
_DELAY_UNITS = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))

# In dB, by eye: a deeper axis would flatten the skirts for the sake of a notch.
_USUAL_DEPTH = 60.0
_ROOM_UNDER_LIMIT = 10.0
_CLOSE_UP_DEPTHS = (0.05, 6.0)

# A close-up shows this much more than the pass band's width, on each side, and than its loss.
_SKIRT = 0.15
_HEADROOM = 1.3


def response_plots(
    curves: Mapping[str, Response],
    limits: Sequence[Limit],
    passbands: Sequence[Band],
    scatter: "YieldAnalysis | None" = None,
) -> list[Chart]:
    """The whole sweep and, where it holds a pass band, a close-up of the loss there.

    A curve's name, such as "ideal" or "predicted", is its label and its CSS class.
    """
    low = min(float(response.frequency.min()) for response in curves.values())
    high = max(float(response.frequency.max()) for response in curves.values())
    sweep = _widened(low, high)
    plots = [_whole_sweep(curves, limits, sweep, scatter)]
    if bands := _bands_to_show(limits, passbands, sweep):
        plots.append(_close_up(curves, limits, bands, sweep, scatter))
    return plots


def detail_plots(
    response: Response,
    delay: Real,
    impedance: Complex,
    limits: Sequence[Limit],
    passbands: Sequence[Band],
) -> list[Chart]:
    """Group delay and input impedance around the pass bands, or else over the whole sweep."""
    frequency = response.frequency
    sweep = _widened(frequency[0], frequency[-1])
    bands = _bands_to_show(limits, passbands, sweep) or [sweep]
    low, high = _widened(min(band[0] for band in bands), max(band[1] for band in bands))
    low, high = max(2 * low - high, sweep[0]), min(2 * high - low, sweep[1])
    x, hertz = _sweep_axis(low, high)
    # Only what gets through sets the scales, which a stop band's poles would ruin.
    gain = np.where((frequency >= low) & (frequency <= high), response.gain, 0)
    passing = gain >= gain.max() / 2
    longest = float(delay[passing].max())
    name, seconds = next((unit for unit in _DELAY_UNITS if longest >= unit[1]), ("ps", 1e-12))
    reach = _HEADROOM * max(float(np.abs(impedance[passing]).max()), 1e-3)
    return [
        Chart(
            "Group delay",
            x,
            Axis(f"Group delay ({name})", 0.0, _HEADROOM * max(longest / seconds, 1.0)).rounded(),
            (Curve("Group delay", frequency / hertz, delay / seconds, "s21"),),
        ),
        Chart(
            "Input impedance",
            x,
            Axis("Impedance (Ω)", -reach, reach).rounded(),
            (
                Curve("Resistance", frequency / hertz, impedance.real, "s11"),
                Curve("Reactance", frequency / hertz, impedance.imag, "reactance"),
            ),
        ),
    ]


def _sweep_axis(low: float, high: float) -> tuple[Axis, float]:
    """A sweep that starts near DC is shown from zero, which earns it a tick."""
    return frequency_axis(0.0 if low < 0.02 * high else low, high)


def _whole_sweep(
    curves: Mapping[str, Response],
    limits: Sequence[Limit],
    sweep: Band,
    scatter: "YieldAnalysis | None",
) -> Chart:
    x, hertz = _sweep_axis(*sweep)
    lines = [
        Curve(f"S21 {name}", each.frequency / hertz, -each.loss, f"s21 {name}")
        for name, each in curves.items()
    ] + [
        Curve(f"S11 {name}", each.frequency / hertz, -each.return_loss, f"s11 {name}")
        for name, each in curves.items()
    ]
    deepest = max(float(-np.nanmin(line.y)) for line in lines)
    depth = max([min(deepest, _USUAL_DEPTH), *(each.level + _ROOM_UNDER_LIMIT for each in limits)])
    y = Axis("Magnitude (dB)", -max(depth, _ROOM_UNDER_LIMIT), 0.0).rounded()
    return Chart(
        "S21 and S11",
        x,
        y,
        tuple(lines),
        tuple(_zone(each, hertz) for each in limits),
        _envelopes(scatter, hertz),
    )


def _close_up(
    curves: Mapping[str, Response],
    limits: Sequence[Limit],
    bands: Sequence[Band],
    sweep: Band,
    scatter: "YieldAnalysis | None",
) -> Chart:
    low, high = _widened(min(band[0] for band in bands), max(band[1] for band in bands))
    skirt = _SKIRT * (high - low)
    x, hertz = frequency_axis(max(low - skirt, sweep[0] if low else 0), min(high + skirt, sweep[1]))
    ceilings = [limit for limit in limits if limit.kind == "max_loss"]
    depths = [_loss_to_show(response, band) for response in curves.values() for band in bands]
    depth = max([_CLOSE_UP_DEPTHS[0], *depths, *(limit.level for limit in ceilings)])
    return Chart(
        "Pass band" if len(bands) == 1 else "Pass bands",
        x,
        Axis("S21 (dB)", -_HEADROOM * depth, 0.0).rounded(),
        tuple(
            Curve(f"S21 {name}", each.frequency / hertz, -each.loss, f"s21 {name}")
            for name, each in curves.items()
        ),
        tuple(_zone(limit, hertz) for limit in limits if limit.kind != "min_return_loss"),
        _envelopes(scatter, hertz)[:1],
    )


def _envelopes(scatter: "YieldAnalysis | None", hertz: float) -> tuple[Envelope, ...]:
    """Of S21, and then of S11."""
    if scatter is None:
        return ()
    return tuple(
        Envelope(f"{name} 5–95 %", scatter.frequency / hertz, -most, -least, name.lower())
        for name, (least, most) in (("S21", scatter.loss), ("S11", scatter.return_loss))
    )


def _bands_to_show(limits: Sequence[Limit], passbands: Sequence[Band], sweep: Band) -> list[Band]:
    """The pass bands within the sweep; if none is stated, where the limits ask for transmission."""
    asked = sorted({limit.edges for limit in limits if limit.kind != "min_loss"})
    bands = []
    for low, high in passbands or asked:
        if math.isinf(high):
            # No board passes for ever: show what is required of it, or else an octave.
            high = max((top for _, top in asked if top > low), default=2 * low or sweep[1])
        if low < sweep[1] and high > sweep[0]:
            bands.append((low, min(high, sweep[1])))
    return bands


def _loss_to_show(response: Response, band: Band) -> float:
    """The band's worst loss, unless a notch or a shifted edge would flatten all the rest."""
    loss = np.interp(np.linspace(*band, 401), response.frequency, response.loss)
    return float(min(np.nanmax(loss), max(_CLOSE_UP_DEPTHS[1], 2 * np.nanmedian(loss))))


def _zone(limit: Limit, hertz: float) -> Zone:
    watched = "S11" if limit.kind == "min_return_loss" else "S21"
    return Zone(
        f"{watched} forbidden",
        (limit.edges[0] / hertz, limit.edges[1] / hertz),
        "below" if limit.kind == "max_loss" else "above",
        -limit.level,
        watched.lower(),
    )


def frequency_axis(low: float, high: float) -> tuple[Axis, float]:
    """The axis in a unit that suits it, and that unit in Hz."""
    name, hertz = next((unit for unit in _UNITS if high >= unit[1]), ("Hz", 1.0))
    return Axis(f"Frequency ({name})", low / hertz, high / hertz), hertz


def _widened(low: float, high: float) -> Band:
    """A single frequency gets some room around it."""
    return (low, high) if high > low else (0.9 * low, 1.1 * high or 1.0)
