"""The noise figure of a device behind a match. The source and the network are at 290 K."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from stripflow.network.device import Device, device_in, presented
from stripflow.network.elements import Band, Network
from stripflow.network.match_figures import match_band, unmatched
from stripflow.network.response import Respond
from stripflow.pdk.base.apart import show_bands
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.measured.sweep import covers

if TYPE_CHECKING:
    from stripflow.pdk.measured.noise import Noise

_POINTS = 201
_LEAST_GAIN = 1e-12  # Keeps a transmission zero finite.
_NOTABLE = 0.1  # In dB over NFmin. A judgement: about what a noise figure meter resolves.


@dataclass(frozen=True)
class NoiseFigures:
    """In dB, each the highest in the band."""

    band: Band
    for_noise: bool
    least: float
    before: float
    device: float
    """Of the device alone, from the impedance that is presented to it."""
    total: float
    """From the network's port 1, so with its loss."""
    excess: float
    """Of `device` over `least`, frequency by frequency."""

    def rows(self, *, of_board: bool) -> list[tuple[str, str]]:
        cases = {"least possible (NFmin)": self.least, "before": self.before}
        if of_board:
            cases["after, the device alone"] = self.device
            cases["after, with the board's loss"] = self.total
        else:
            cases["after, ideal network"] = self.total
        return [(name, f"{figure:.2f} dB") for name, figure in cases.items()]

    def to_json(self) -> dict[str, Any]:
        keys = "least", "before", "device", "total", "excess"
        goal = "noise" if self.for_noise else "gain"
        return {"goal": goal} | {key: getattr(self, key) for key in keys}


def noise_figures(network: Network, respond: Respond) -> NoiseFigures | None:
    """None unless it is a match to a device's input, with noise data all over the band."""
    if not (found := _noise_data(network)):
        return None
    band, device, data = found
    if not covers(data.frequency, band):
        return None
    frequency = np.linspace(*band, _POINTS)
    noise = data.at(frequency)
    bare, matched = (presented(network, one, frequency, 2) for one in (unmatched(network), respond))
    factor = noise.factor(matched.impedance)
    return NoiseFigures(
        band,
        device.for_noise,
        least=_highest(noise.least),
        before=_highest(noise.factor(bare.impedance)),
        device=_highest(factor),
        # Friis's formula, as a passive network's noise factor is one over its available gain.
        total=_highest(factor / np.clip(matched.available_gain, _LEAST_GAIN, 1)),
        excess=_highest(factor / noise.least),
    )


def noise_warnings(network: Network, respond: Respond) -> list[str]:
    if not (found := _noise_data(network)):
        return []
    band, device, data = found
    if (figures := noise_figures(network, respond)) is None:
        known, wanted = show_bands((data.frequency[0], data.frequency[-1]), band)
        return [
            f"{Path(device.data.file).name}: its noise data cover {known}, but the band is "
            f"{wanted}, so no noise figure is given"
        ]
    if not figures.for_noise or figures.excess <= _NOTABLE:
        return []
    return [
        f"the match misses Γopt, which costs up to {figures.excess:.2f} dB of noise figure; allow "
        "more elements, narrow the band, or ease a requirement on loss or return loss, which "
        "holds for the device's own impedance"
    ]


def _noise_data(network: Network) -> tuple[Band, Device, "Noise"] | None:
    """Of a match to a device's input, if its file has any."""
    band, device = match_band(network), device_in(network.load_model)
    if band and device and device.port == 1 and device.whole.noise:
        return band, device, device.whole.noise
    return None


def _highest(factor: Real) -> float:
    return float(10 * np.log10(factor.max()))
