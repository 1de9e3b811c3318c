"""Many lossless cascades at once: their mismatch, and its derivative by every variable.

Impedances are in ohms and the upper band edge is 1 rad/s. Each element has two variables: the
logarithm of its impedance (a chip's reactance at the edge, a transformer's ratio) and the
logarithm of its angle at the edge. The mismatch K gives the gain as 1 / (1 + |K|²).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from stripflow.network.kinds import KINDS
from stripflow.pdk.base.arrays import Complex, Real, Value

NAMES = tuple(KINDS)
_SERIES = np.array([kind.place == "series" for kind in KINDS.values()])
_SHUNT = np.array([kind.place == "shunt" for kind in KINDS.values()])
_STUB = np.array([kind.is_stub for kind in KINDS.values()])
_BLOCKS = np.array([kind.blocks_dc for kind in KINDS.values()])
_LINE, _TRANSFORMER = NAMES.index("line"), NAMES.index("transformer")


@dataclass(frozen=True)
class Batch:
    kinds: NDArray[np.intp]
    """Design × element, as positions in NAMES."""
    values: Real
    """Design × element × 2."""

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, rows: Value) -> Self:
        return type(self)(self.kinds[rows], self.values[rows])

    def __add__(self, other: Self) -> Self:
        return type(self)(
            np.concatenate([self.kinds, other.kinds]), np.concatenate([self.values, other.values])
        )


@dataclass(frozen=True)
class Grid:
    """Frequencies, the terminations there, and the aim: that sign·ln|K| − allowed be small."""

    omega: Real
    source: Complex
    load: Complex
    sign: Real
    allowed: Real

    def __getitem__(self, columns: Value) -> Self:
        return type(self)(*(field[columns] for field in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(np.concatenate(pair) for pair in pairs))


def excess(batch: Batch, grid: Grid) -> Real:
    """Design × frequency: by how many nepers the mismatch is worse than allowed."""
    voltage, current = grid.load[None], np.ones((len(batch), 1))
    for at in reversed(range(batch.kinds.shape[1])):
        (a, b, c, d), _ = _matrix(batch.kinds[:, at], batch.values[:, at], grid.omega)
        voltage, current = a * voltage + 1j * b * current, 1j * c * voltage + d * current
    return _excess(voltage - grid.source.conj() * current, grid)


def worst(design: Batch, grid: Grid) -> float:
    return float(excess(design, grid).max())


def excess_and_slopes(batch: Batch, grid: Grid) -> tuple[Real, Complex]:
    """Also the derivatives of ln K, as design × variable × frequency.

    K is linear in each element's matrix, so one pass from the load and one from the source give
    them all.
    """
    designs, size = batch.kinds.shape
    voltage, current = grid.load[None], np.ones((designs, 1))
    stages = []
    for at in reversed(range(size)):
        (a, b, c, d), turned = _matrix(batch.kinds[:, at], batch.values[:, at], grid.omega)
        b, c = 1j * b, 1j * c
        stages.append((at, a, b, c, d, turned, voltage, current))
        voltage, current = a * voltage + b * current, c * voltage + d * current
    mismatch = voltage - grid.source.conj() * current
    left = 1 / np.where(mismatch == 0, 1.0, mismatch)
    right = -grid.source.conj() * left
    slopes = np.empty((designs, size, 2, len(grid.omega)), complex)
    for at, a, b, c, d, (da, db, dc), voltage, current in reversed(stages):
        on_a, on_b, on_c, on_d = left * voltage, left * current, right * voltage, right * current
        slopes[:, at, 0] = b * on_b - c * on_c
        if (rows := batch.kinds[:, at] == _TRANSFORMER).any():
            slopes[rows, at, 0] = (a * on_a - d * on_d)[rows]
        slopes[:, at, 1] = da * (on_a + on_d) + 1j * (db * on_b + dc * on_c)
        left, right = left * a + right * c, left * b + right * d
    return _excess(mismatch, grid), slopes.reshape(designs, 2 * size, -1)


def _excess(mismatch: Complex, grid: Grid) -> Real:
    power = (mismatch.real**2 + mismatch.imag**2) / (4 * grid.source.real * grid.load.real)
    return np.asarray(grid.sign / 2 * np.log(np.clip(power, 1e-30, 1e300)) - grid.allowed)


def _matrix(kinds: Value, values: Real, omega: Real) -> tuple[tuple[Value, ...], tuple[Value, ...]]:
    """The real a, b, c, d of [a jb; jc d], and the slopes of a, b, c by the angle's logarithm."""
    level = np.exp(values[:, :1])
    a, across, turned, da = np.zeros((4, len(kinds), len(omega)))
    a[:], across[:] = 1.0, omega
    line, stub, blocks = kinds == _LINE, _STUB[kinds], _BLOCKS[kinds]
    angle = np.exp(values[line, 1:]) * omega
    cos, sin = np.cos(angle), np.sin(angle)
    a[line], across[line], da[line], turned[line] = cos, sin, -angle * sin, angle * cos
    angle = np.exp(values[stub, 1:]) * omega
    across[stub] = np.tan(angle)
    across[blocks] = -1 / across[blocks]
    turned[stub] = angle * (1 + across[stub] ** 2)
    d = a
    if (transformer := kinds == _TRANSFORMER).any():
        a[transformer] = level[transformer]
        d = np.where(transformer[:, None], 1 / level, a)
    series = np.where((_SERIES[kinds] | line)[:, None], level, 0.0)
    shunt = np.where((_SHUNT[kinds] | line)[:, None], 1 / level, 0.0)
    return (a, across * series, across * shunt, d), (da, turned * series, turned * shunt)
