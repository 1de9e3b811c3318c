"""How a diplexer shares its power between its outputs. It is what tuning a diplexer follows."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from stripflow.network.analysis import analyse
from stripflow.network.elements import Network
from stripflow.network.response import Respond
from stripflow.network.sampling import samples
from stripflow.pdk.base.arrays import Complex, Real, Value

# The weights are judgements. A reflection of a tenth counts as much as 4 dB of rejection, and at
# the crossover as 2 dB between the outputs.
_MATCH_WEIGHT, _SPLIT_WEIGHT, _CROSSOVER_WEIGHT = 3.0, 0.6, 1.2
_FLOOR = 1e-5  # Of the power: under this, an output counts as silent.
_STEPS_ACROSS = 9


@dataclass(frozen=True, eq=False)
class Split:
    """No reflection, and this ratio between the outputs. Neither depends on the feeds' lengths."""

    frequency: Real
    ratio: Real
    edges: NDArray[np.intp]
    """Which sample is the crossover."""

    @classmethod
    def of(cls, network: Network) -> "Split":
        lower, upper = network.every_passband
        grids = [samples(band, len(network.elements) // 4) for band in (lower, upper)]
        grids.append(np.geomspace(lower[1], upper[0], _STEPS_ACROSS)[1:-1])
        grid = np.append(np.concatenate(grids), network.crossover)
        return cls(grid, grid, np.array([len(grid) - 1])).like(partial(analyse, network))

    def like(self, board: Respond) -> "Split":
        return replace(self, ratio=_ratio(*board(self.frequency).waves[1:]))

    def misfit(self, reflection: Complex, *outputs: Complex) -> Real:
        off = _ratio(*outputs) - self.ratio
        rows = _MATCH_WEIGHT * reflection.real, _MATCH_WEIGHT * reflection.imag, _SPLIT_WEIGHT * off
        all_along = np.concatenate(rows, axis=-1) / len(self.frequency) ** 0.5
        return np.concatenate([all_along, _CROSSOVER_WEIGHT * off[..., self.edges]], axis=-1)


def _ratio(lower: Value, upper: Value) -> Real:
    """In nepers. What both outputs lose as heat cancels."""
    return np.asarray(np.log((abs(upper) ** 2 + _FLOOR) / (abs(lower) ** 2 + _FLOOR)) / 2)
