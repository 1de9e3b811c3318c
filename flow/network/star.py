"""Three cascades that meet at one node, as a diplexer's do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stripflow.network.cascade import Cascade, inverse
from stripflow.network.response import Response, Waves
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.measured.waves import REFERENCE


@dataclass(frozen=True, eq=False)
class Star:
    """It answers as a cascade does. All its ports end in the same resistance."""

    s: Value
    """At 50 Ω, along the last two axes."""

    @classmethod
    def of(cls, arms: Sequence[Cascade]) -> "Star":
        """Each runs from the node to its port."""
        # The current in each arm's load for one volt on the node, but for the arm's scale.
        per_volts = [inverse(arm.a * REFERENCE + arm.b) for arm in arms]
        both = list(zip(arms, per_volts, strict=True))
        node = inverse(sum((arm.c * REFERENCE + arm.d) * per_volt for arm, per_volt in both))
        currents = np.stack(np.broadcast_arrays(*(arm.scale * each for arm, each in both)), axis=-1)
        s = 2 * REFERENCE * node[..., None, None] * currents[..., None] * currents[..., None, :]
        for port, (arm, per_volt) in enumerate(both):
            # What it reflects with the node shorted.
            s[..., port, port] += (arm.b - arm.a * REFERENCE) * per_volt
        return cls(s)

    def scattering(self, reference: float = REFERENCE) -> Value:
        if reference == REFERENCE:
            return self.s
        mismatch, identity = (reference - REFERENCE) / (reference + REFERENCE), np.eye(3)
        return np.linalg.solve(identity - mismatch * self.s, self.s - mismatch * identity)

    def plus(self, residual: Value | None) -> "Star":
        return self if residual is None else Star(self.s + residual)

    def waves(self, source: Value, load: Value) -> Waves:
        return tuple(np.moveaxis(self.scattering(load)[..., 0], -1, 0))

    def response(self, frequency: Real, source: Value, load: Value, reference: float) -> Response:
        return Response(frequency, self.scattering(reference), reference, self.waves(source, load))


Multiport = Cascade | Star


def multiport(s: Value) -> Multiport:
    """From S-parameters at 50 Ω along the last two axes, made reciprocal."""
    return Cascade.of_scattering(s) if s.shape[-1] == 2 else Star((s + s.swapaxes(-1, -2)) / 2)
