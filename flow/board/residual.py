"""What a field solution adds to the circuit model, on a laminate that is not quite as drawn."""

from functools import lru_cache

import numpy as np

from stripflow.board.board import Board
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import static

_STEP = 0.002  # In frequency, between the stretches that are worked out.
_KEPT = 256  # Of those tables: all that a fit's search for εr asks for.


def residual_on(made: Substrate, board: Board, frequency: Real) -> Complex | None:
    """Coupling and resonances keep their wavelengths. Columns in `made` give a batch."""
    if not board.solved:
        return None
    width = board.ports[0].width
    stretch = np.sqrt(static(made, width)[1] / static(board.modelled_substrate, width)[1])
    steps = (stretch - 1) / _STEP
    nodes = np.union1d(np.floor(steps), np.ceil(steps))
    table = [_stretched(board, node, frequency.astype(float).tobytes()) for node in nodes.tolist()]
    return np.tensordot(np.maximum(1 - abs(steps - nodes), 0), table, 1)


@lru_cache(maxsize=_KEPT)
def _stretched(board: Board, steps: float, frequency: bytes) -> Complex:
    return np.asarray(board.residual(np.frombuffer(frequency) * (1 + _STEP * steps)))
