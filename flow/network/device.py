"""A source or load that is one port of a two-port file, and what a network presents to it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from stripflow.network.cascade import inverse
from stripflow.network.elements import Network, Termination
from stripflow.network.response import Respond
from stripflow.network.terminations import Behind, Delayed, Measured
from stripflow.pdk.base.arrays import Complex, Real, Value
from stripflow.pdk.measured.waves import REFERENCE

if TYPE_CHECKING:
    from stripflow.pdk.measured.noise import Noise
    from stripflow.pdk.measured.read import Measurement


@dataclass(frozen=True, eq=False, kw_only=True)
class Device(Measured):
    whole: "Measurement"
    for_noise: bool = False
    """Whether a match is to present Γopt to it."""

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | ({"goal": "noise"} if self.for_noise else {})


@dataclass(frozen=True, eq=False)
class _NoiseOptimum(Termination):
    """The load whose conjugate match is Γopt.

    With a reflection ρ against it, F = Fmin + 4·Rn·Gopt·|ρ|² / (1 − |ρ|²). So whatever raises the
    gain into this load lowers the noise figure.
    """

    noise: "Noise"

    def impedance(self, frequency: Real) -> Complex:
        return np.asarray(1 / self.noise.at(frequency).admittance.conj())

    def describe(self) -> str:
        return "the conjugate of Γopt"

    def to_json(self) -> dict[str, Any]:
        return {"goal": "noise"}


def device_in(termination: Termination | None) -> Device | None:
    """Behind whatever delay or feed."""
    if isinstance(termination, Behind):
        return device_in(termination.far_end)
    return termination if isinstance(termination, Device) else None


def is_for_noise(load: Termination | None) -> bool:
    device = device_in(load)
    return device is not None and device.for_noise


def aim_of(load: Termination) -> Termination:
    """What the gain is to be highest into: the load itself, unless the goal is noise."""
    if not is_for_noise(load):
        return load
    if isinstance(load, Behind):
        return replace(load, far_end=aim_of(load.far_end))
    assert isinstance(load, Device)
    assert load.whole.noise
    return _NoiseOptimum(load.whole.noise)


def aimed(network: Network) -> Network:
    """With its load's aim in the place of its load."""
    return replace(network, load_model=network.load_model and aim_of(network.load_model))


class Presented(NamedTuple):
    impedance: Complex
    """At the plane of the device's data."""
    available_gain: Real
    """Of the network, toward the device."""

    @property
    def reflection(self) -> Complex:
        return reflection_of(self.impedance)


def reflection_of(impedance: Value, reference: float = REFERENCE) -> Complex:
    return np.asarray((impedance - reference) / (impedance + reference))


def presented(network: Network, respond: Respond, frequency: Real, port: int) -> Presented:
    """To the termination on this port of the network, or of its board, with the other in place."""
    response, near, far = respond(frequency), port - 1, 2 - port
    s, reference = response.s, response.reference
    end = reflection_of(network.terminations(frequency)[far], reference)
    through = s[:, near, far] * inverse(1 - s[:, far, far] * end)
    seen = s[:, near, near] + through * s[:, far, near] * end
    gain = abs(through) ** 2 * (1 - abs(end) ** 2) * inverse(1 - abs(seen) ** 2)
    impedance = reference * (1 + seen) * inverse(1 - seen)
    if isinstance(model := (network.source_model, network.load_model)[near], Delayed):
        impedance = model.between(frequency).input_impedance(impedance)
    return Presented(np.asarray(impedance), np.asarray(gain))
