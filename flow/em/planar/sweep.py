"""A whole sweep from a few solutions, by projecting the system onto their currents.

The small system that results is a rational function of frequency, but for slow factors. It meets
each solution in value and slope, and is reciprocal like the large one. It asks for its next
solution where the last one changed it most.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from stripflow.em.executor import Watch
from stripflow.em.planar.system import Slab, System
from stripflow.pdk.base.arrays import Complex, Flags, Real
from stripflow.pdk.base.progress import tick

# A step that changes no wave by more than this, of its size plus the floor, was the last needed.
# The result is then a hundred times better than that. Above the focus, the floor is higher.
_SETTLED, _FLOOR, _ROUGH_FLOOR = 0.02, 0.03, 5.0
_MOST_SOLUTIONS, _PROBES = 40, 100
# Of a current: a smaller part that is new changes a result by about its square.
_NEW = 1e-4
# At each sample, so many more currents come from derivatives in frequency, by this relative step.
_DERIVED, _NUDGE = 6, 1e-3
_ENTRIES_AT_ONCE = 2**20


class Reduced:
    """A system on few currents, with a resistor in series with each port."""

    def __init__(self, slab: Slab, drives: Real, resistor: float) -> None:
        self.slab, self._drives, self._resistor = slab, drives, resistor
        self.basis = np.empty((len(drives), 0))
        self.terms = np.empty((0, 0, 0))
        self.change = np.inf
        """By how much its last solution changed it, against what counts as settled."""

    def amounts(self, frequency: Real, radiates: bool = True) -> Complex:
        """Frequencies × the basis × ports: the currents for a unit voltage at each port."""
        size, drives = self.basis.shape[1], self.basis.T @ self._drives
        terms, loads = self.terms.reshape(len(self.terms), -1), drives * self._resistor @ drives.T
        found = []
        for part in np.array_split(frequency, len(frequency) * size**2 // _ENTRIES_AT_ONCE + 1):
            tick()
            factors = self.slab.factors(part, radiates)
            matrices = np.empty((len(part), size, size), complex)
            matrices.real = (factors.real @ terms).reshape(matrices.shape) + loads
            matrices.imag = (factors.imag @ terms).reshape(matrices.shape)
            found.append(np.linalg.solve(matrices, drives))
        return np.concatenate(found)

    def admittance(self, frequency: Real, radiates: bool = True) -> Complex:
        return np.asarray(self._drives.T @ self.basis @ self.amounts(frequency, radiates))


def reduced(
    system: System,
    resistor: float,
    span: tuple[float, float],
    focus: float,
    watch: Watch = lambda _: None,
    narrow: tuple[float, float] | None = None,
) -> Reduced:
    """It holds over `span`, and more roughly above `focus`. A `narrow` band is solved first."""
    drives, charges = system.mesh.drives, system.mesh.charges
    small = Reduced(system.slab, drives, resistor)
    # Floating copper makes this singular, but only in a potential that drives no current.
    spreading = splu(sparse.csc_array(charges @ charges.T + 1e-11 * sparse.eye(charges.shape[0])))

    def loops_in(currents: Real) -> Real:
        return np.asarray(currents - charges.T @ spreading.solve(charges @ currents))

    low, top = min(span[0], span[1] / 2), span[1]
    probes = low + (top - low) * (np.arange(_PROBES) + 0.5) / _PROBES
    samples = [low + share * (top - low) for share in (0.25, 0.8)]
    if narrow:
        samples[0] = sum(narrow) / 2
        probes = np.append(probes, samples[0] + np.ptp(narrow) * np.linspace(-1, 1, _PROBES // 3))
    floor = np.where(probes <= focus, _FLOOR, _ROUGH_FLOOR)[:, None, None]
    are_loops, waves, done = np.empty(0, bool), None, 0.0
    for number in range(_MOST_SOLUTIONS):
        for currents in _currents(system, samples[number]):
            # Loops are kept apart from currents that carry charge, so that both survive near DC.
            loops = loops_in(currents)
            stars = _beyond(small.basis[:, ~are_loops], currents - loops)
            # Scaling a small rest up scales its rounding, which would leak charge to the ground.
            loops = loops_in(_beyond(small.basis[:, are_loops], loops))
            small.basis = np.hstack([small.basis, stars, loops])
            are_loops = np.append(are_loops, np.repeat([False, True], [len(stars.T), len(loops.T)]))
        small.terms = _extended(system, small, are_loops)
        before, waves = waves, np.eye(drives.shape[1]) - 2 * resistor * small.admittance(probes)
        if before is not None:
            changes = np.max(abs(waves - before) / (abs(waves) + floor), axis=(1, 2)) / _SETTLED
            small.change = float(changes.max())
            if small.change < 1:
                break
            # The change is largest at the last sample, but what is left lies between samples.
            apart = abs(probes[:, None] - samples).min(axis=1)
            samples.append(probes[np.argmax(np.sqrt(changes) * apart)])
            watch(done := max(done, float(np.mean(changes < 1)) * number / (number + 1)))
    return small


def _currents(system: System, frequency: float) -> Iterator[Real]:
    """Those of the reactances alone, and how loss and frequency change them.

    A real matrix is factored in a quarter of the time, and its factors serve for all of these.
    """
    factors, beside = system.slab.factors(frequency * np.array([1, 1 - _NUDGE]))
    matrix = system.matrix(system.kernels(factors.imag))
    factored = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)

    def solved(voltages: Real) -> Real:
        currents = linalg.lu_solve(factored, voltages, check_finite=False)
        return np.asarray(np.linalg.qr(currents).Q)

    yield (currents := solved(system.mesh.drives))
    yield solved(system.times(system.kernels(factors.real), currents))
    slope, found = system.kernels((factors - beside).imag), currents
    for _ in range(_DERIVED // currents.shape[1]):
        currents = solved(system.times(slope, currents))
        currents = np.linalg.qr(np.hstack([found, currents])).Q[:, found.shape[1] :]
        found = np.hstack([found, currents])
        yield currents


def _beyond(basis: Real, currents: Real) -> Real:
    """Orthonormal columns for what the basis lacks of these."""
    scale = np.linalg.norm(currents, axis=0).max()
    for _ in range(2):
        currents = currents - basis @ (basis.T @ currents)
    columns, sizes, _ = np.linalg.svd(currents, full_matrices=False)
    return np.asarray(columns[:, sizes > _NEW * scale])


def _extended(system: System, small: Reduced, are_loops: Flags) -> Real:
    """The terms, with rows and columns for the currents that are new in the basis."""
    known, size = small.terms.shape[1], len(are_loops)
    if known == size:
        return small.terms
    new = system.fields(small.basis[:, known:], are_loops[known:])
    columns = system.terms(system.fields(small.basis, are_loops), new)
    terms = np.empty((len(columns), size, size))
    if known:
        terms[:, :known, :known] = small.terms
    terms[:, :, known:], terms[:, known:] = columns, columns.swapaxes(1, 2)
    return terms
