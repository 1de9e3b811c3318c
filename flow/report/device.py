"""What a page shows of a two-port device at the end of a match: its stability and its noise."""

from dataclasses import dataclass

import numpy as np

from stripflow.network.device import presented, reflection_of
from stripflow.network.elements import Network
from stripflow.network.response import Respond
from stripflow.network.stability import Stability, stabilities
from stripflow.pdk.base.units import show
from stripflow.pdk.measured.sweep import covers
from stripflow.report.chart import Axis, Chart, Curve, Zone
from stripflow.report.plots import frequency_axis
from stripflow.report.smith import Locus, Region, smith_svg

_LOCUS_POINTS = 101  # Enough for a smooth curve.
_FACTORS = (-1.0, 3.0)  # K and µ matter near 1, and K is huge where S12 is small.


@dataclass(frozen=True)
class StabilitySection:
    stability: Stability
    smith: str
    plot: Chart


def stability_sections(network: Network, respond: Respond) -> list[StabilitySection]:
    return [
        StabilitySection(each, _smith(each, network, respond), _plot(each))
        for each in stabilities(network, respond)
    ]


def _smith(stability: Stability, network: Network, respond: Respond) -> str:
    band, device = stability.band, stability.device
    inside = np.linspace(*band, _LOCUS_POINTS)
    seen = presented(network, respond, inside, stability.side).reflection
    loci = [Locus("for most gain", reflection_of(device.impedance(inside)).conj(), "before")]
    noise = device.whole.noise
    if noise and device.port == 1 and covers(noise.frequency, band):
        loci.append(Locus("Γopt", reflection_of(1 / noise.at(inside).admittance), "s31"))
    loci.append(Locus("presented", seen, "s21"))
    middle, (_, worst) = sum(band) / 2, stability.worst
    regions = [Region(show(middle, "Hz"), stability.circle(middle), "unstable")]
    if not (stability.is_unconditional or band[0] <= worst <= band[1]):
        there = presented(network, respond, np.array([worst]), stability.side).reflection
        loci.append(Locus(f"at {show(worst, 'Hz')}", there, "s11"))
        regions.append(Region(show(worst, "Hz"), stability.circle(worst), "s11"))
    return smith_svg(loci, band, (), regions)


def _plot(stability: Stability) -> Chart:
    known = stability.device.whole.frequency
    x, hertz = frequency_axis(*(known[[0, -1]] if len(known) > 1 else known * [0.9, 1.1]))
    other = f"|Γ| at port {3 - stability.device.port}"
    curves = (
        Curve("K", known / hertz, stability.k, "s31"),
        Curve("µ", known / hertz, stability.mu, "s21"),
        Curve(other, stability.frequency / hertz, stability.other_port, "s11"),
    )
    values = np.clip(np.concatenate([[0.0, 1.2], *(each.y for each in curves)]), *_FACTORS)
    y = Axis("K, µ and |Γ|", values.min(), values.max()).rounded()
    zone = Zone("µ under 1", (x.low, x.high), "below", 1.0, "before")
    return Chart("Stability over the file's range", x, y, curves, (zone,))
