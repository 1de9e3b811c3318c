"""The circuit model of lines that run side by side, with what closes or joins their ends."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stripflow.network.cascade import Cascade
from stripflow.parts.medium import Medium
from stripflow.pdk.base.arrays import Complex, Value
from stripflow.pdk.measured.waves import REFERENCE
from stripflow.pdk.models import coupled

_ENTRIES_AT_ONCE = 2**18  # Of the matrices: they then stay in the cache.


class Tap(NamedTuple):
    strip: int
    along: float


class _Term(NamedTuple):
    """So many times the voltage at a strip's end, and so many times the current out of it."""

    strip: int
    end: int
    voltage: Value
    current: Value


class SideBySide:
    """Strips of one length, in metres. Each has an end 0 and an end 1, and all need closing."""

    def __init__(
        self, medium: Medium, widths: Sequence[float], gaps: Sequence[float], length: float
    ) -> None:
        etched = {width: medium.etched(width) for width in widths}
        made = [etched[width] for width in widths]
        apart = [np.maximum(gap - medium.errors.etch, gap / 4) for gap in gaps]
        static = coupled.side_by_side(medium.substrate, made, apart)
        self._modes = coupled.modes(medium.substrate, made, static, medium.frequency)
        self._length = length
        self._equations: list[list[_Term]] = []

    def close(self, strip: int, end: int, branch: Cascade) -> None:
        """With a branch that has nothing behind it."""
        self._equations.append([_Term(strip, end, branch.c * REFERENCE, -branch.a)])

    def join(self, one: int, other: int, end: int, link: Cascade) -> None:
        self._equations += [
            [_Term(one, end, link.scale, 0), _Term(other, end, -link.a, link.b / REFERENCE)],
            [_Term(one, end, 0, link.scale), _Term(other, end, -link.c * REFERENCE, link.d)],
        ]

    def between(self, first: Tap, second: Tap) -> Cascade:
        factors = (each for row in self._equations for term in row for each in term[2:])
        shape = np.broadcast_shapes(self._modes.gamma.shape[:-1], *map(np.shape, factors))
        points, size = int(np.prod(shape)), len(self._equations) + 2
        s = [
            self._scattering(shape, np.unravel_index(chunk, shape), (first, second))
            for chunk in np.array_split(np.arange(points), points * size**2 // _ENTRIES_AT_ONCE + 1)
        ]
        return Cascade.of_scattering(np.concatenate(s).reshape(*shape, 2, 2))

    def _scattering(self, shape: tuple[int, ...], points: Value, taps: Sequence[Tap]) -> Complex:
        """The unknowns are each mode's voltage and current at end 0, and the taps' currents."""

        def picked(value: Value, axes: int = 0) -> Value:
            value = np.asarray(value)
            if value.ndim == axes:
                return value
            return np.broadcast_to(value, shape + value.shape[value.ndim - axes :])[points]

        modes = self._modes
        voltages, currents = picked(modes.voltages, 2), picked(modes.currents, 2)
        z, gamma = picked(modes.impedance, 1) / REFERENCE, picked(modes.gamma, 1)
        count = z.shape[1]

        def turned(length: float) -> tuple[Complex, Complex]:
            half = np.exp(gamma * length) / 2
            return half + 0.25 / half, half - 0.25 / half

        whole, rests = turned(self._length), [turned(self._length - tap.along) for tap in taps]
        fed = [voltages[..., tap.strip, :] for tap in taps]
        # Of every strip's end, as rows on the unknowns.
        ends = np.zeros((2, 2, count, len(z), 2 * count + 2), complex)
        (near_v, near_i), (far_v, far_i) = np.moveaxis(ends, 2, 3)
        near_v[..., :count], near_i[..., count:-2] = voltages, -currents
        far_v[..., :count] = voltages * whole[0][:, None]
        far_v[..., count:-2] = voltages * (-z * whole[1])[:, None]
        far_i[..., :count] = currents * (-whole[1] / z)[:, None]
        far_i[..., count:-2] = currents * whole[0][:, None]
        for column, source, (cosh, sinh) in zip((-2, -1), fed, rests, strict=True):
            far_v[..., column] = np.einsum("...sm,...m->...s", voltages, -source * z * sinh)
            far_i[..., column] = np.einsum("...sm,...m->...s", currents, source * cosh)

        matrix = np.zeros((len(z), 2 * count + 2, 2 * count + 2), complex)
        for row, terms in enumerate(self._equations):
            for strip, end, *factors in terms:
                for factor, own in zip(factors, ends[end, :, strip], strict=True):
                    matrix[:, row] += picked(factor)[..., None] * own
        for row, source, tap in zip((-2, -1), fed, taps, strict=True):
            cosh, sinh = turned(tap.along)
            matrix[:, row, :-2] = np.hstack([source * cosh, -source * z * sinh])
            matrix[:, row, row] = 1
        # The tap that lies further along also has the voltage that the other one's current makes.
        early, late = np.argsort([tap.along for tap in taps])
        across = z * turned(taps[late].along - taps[early].along)[1]
        matrix[:, late - 2, early - 2] -= np.sum(fed[0] * fed[1] * across, axis=-1)
        drawn = np.linalg.solve(matrix, np.eye(2 * count + 2)[:, -2:])[:, -2:]
        return np.asarray(np.eye(2) - 2 * drawn)
