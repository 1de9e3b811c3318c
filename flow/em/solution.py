"""S-parameters from the runs of one structure, and how far they can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from stripflow.em.mesh import Mesh
from stripflow.em.signals import REFERENCE, SETTLED, Signals
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.units import show

if TYPE_CHECKING:
    import skrf

# Of a wave's amplitude. The grid alone accounts for up to half of these.
_MOST_GAIN, _MOST_ASYMMETRY = 0.02, 0.03


@dataclass(frozen=True, eq=False)
class Solution:
    frequency: Real
    s: Complex
    """Frequency × ports × ports, referenced to 50 Ω."""
    change: float
    """How much the spectra still changed at the end, as a share of the incident wave."""
    cells: int
    worst_offset: float
    """How far the copper edge that fits the grid worst acts from where it is drawn."""

    @classmethod
    def of(cls, runs: Sequence[Signals], frequency: Real, mesh: Mesh) -> "Solution":
        """From one run for each port, in their order. The ports' own reflections cancel."""
        settled = [run.settling() for run in runs]
        waves = [run.waves(frequency, until) for run, (until, _) in zip(runs, settled, strict=True)]
        incident, outgoing = np.moveaxis(np.array(waves), (1, 3), (0, 1))
        s = np.linalg.solve(incident, outgoing).transpose(0, 2, 1)
        change = max(change for _, change in settled)
        return cls(frequency, s, change, int(np.prod(mesh.shape)), mesh.worst_offset)

    @property
    def faults(self) -> tuple[str, ...]:
        """Why it should not be trusted; empty if it has converged and is passive and reciprocal."""
        faults = []
        if self.change > SETTLED:
            faults.append(
                "the EM run has not converged: its ports still rang at its end, as when "
                "a resonator is narrow or a run is cut off"
            )
        for what, excess, most in (
            ("passive", np.linalg.svd(self.s, compute_uv=False)[:, 0] - 1, _MOST_GAIN),
            ("reciprocal", abs(self.s - self.s.transpose(0, 2, 1)).max((1, 2)), _MOST_ASYMMETRY),
        ):
            if excess.max() > most:
                where = show(self.frequency[excess.argmax()], "Hz")
                faults.append(
                    f"the EM result is not {what}, by {excess.max():.3f} in S at {where}; "
                    "try the fine mesh, or a sweep that ends lower"
                )
        return tuple(faults)

    def ended_in(self, impedances: Sequence[Complex]) -> Complex:
        """The S-parameters that are left when these close its last ports."""
        if not impedances:
            return self.s
        z = np.array(impedances).T
        kept = self.s.shape[1] - len(impedances)
        reflections = ((z - REFERENCE) / (z + REFERENCE))[:, None]
        inner = np.eye(len(impedances)) - self.s[:, kept:, kept:] * reflections
        through = np.linalg.solve(inner, self.s[:, kept:, :kept])
        return np.asarray(self.s[:, :kept, :kept] + self.s[:, :kept, kept:] * reflections @ through)

    def to_skrf(self) -> "skrf.Network":
        import skrf

        frequency = skrf.Frequency.from_f(self.frequency, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=REFERENCE)
