"""What a field solution adds to the circuit model, on a laminate that is not quite as drawn."""

import numpy as np

from stripflow.board.board import Board
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import static

# Over a laminate's usual tolerance, they lie about 0.2 % apart in frequency.
_NODES = 9


def residual_on(made: Substrate, board: Board, frequency: Real) -> Complex | None:
    """Coupling and resonances keep their wavelengths. Columns in `made` give a batch."""
    if not board.solved:
        return None
    width = board.ports[0].width
    stretch = np.sqrt(static(made, width)[1] / static(board.modelled_substrate, width)[1])
    nodes = np.linspace(np.min(stretch), np.max(stretch) + 1e-12, _NODES)
    table = np.asarray(board.residual(np.outer(nodes, frequency).ravel()))
    weights = np.maximum(1 - abs(stretch - nodes) / (nodes[1] - nodes[0]), 0)
    weights /= weights.sum(axis=-1, keepdims=True)
    return np.tensordot(weights, table.reshape(_NODES, len(frequency), 2, 2), 1)
