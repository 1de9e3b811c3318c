"""Fits the two constants of pdk/models/pad_loop.py to the planar solver, and checks them.

A parallel resonator in the line stops at its loop's resonance, which gives that loop's inductance.
One to ground passes there. It is only checked.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from stripflow.board.board import Board
from stripflow.pdk.library.pads import Footprint
from stripflow.pdk.models.pad_loop import pad_loop
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec

PACKAGES = ("0402", "0603", "0805")
FITTED = (
    {"laminate": "FR-4", "thickness": "1.6 mm"},
    {"laminate": "FR-4", "thickness": "0.8 mm"},
    {"laminate": "RO4003C"},
    {"laminate": "JLC04161H-7628"},
)
CHECKED = (
    {"laminate": "FR-4", "thickness": "1.0 mm"},
    {"laminate": "RO4350B", "height": "0.254 mm"},
)


class Loop(NamedTuple):
    height: float
    pads: Footprint
    inductance: float
    """In nH: what the solver has, beyond a model without the loop."""

    def error(self, *constants: float) -> float:
        return float(1e9 * pad_loop(self.height, self.pads, *constants) - self.inductance)


def solved(board: dict[str, Any], package: str, l: float, c: float, place: str = "series") -> Loop:
    sweep = np.linspace(0.7, 1.1, 6001) / (2 * np.pi * np.sqrt(l * c))
    element = {"kind": f"{place}_lc_parallel", "l": f"{l} H", "c": f"{c} F"}
    spec = {
        "network": {"elements": [element]},
        "board": board | {"package": package, "tune": False, "connector": "none", "pour": False},
        "require": [{"edges": [f"{each} Hz" for each in sweep[[0, -1]]], "max_loss": 100}],
    }
    made = design_board(load_spec(spec)).board
    extreme = np.argmax if place == "series" else np.argmin
    field, model = (
        1 / (c * (2 * np.pi * sweep[extreme(each.response(sweep).loss)]) ** 2)
        for each in (made, Board(made.design, made.network))
    )
    pads = made.design.sections[0].parts(made.design.process)[0].footprint
    height = made.substrate.height
    return Loop(height, pads, 1e9 * (field - model + pad_loop(height, pads)))


if __name__ == "__main__":
    loops = [solved(*each, 10e-9, 22e-12) for each in product(FITTED, PACKAGES)]
    fit = least_squares(lambda x: [each.error(x[0] * 1e-6, x[1]) for each in loops], [0.5, 0.5])
    print(f"{fit.x[0]:.2f} µH/m, shielding {fit.x[1]:.2f}; worst {abs(fit.fun).max():.2f} nH")
    for board, package, place in product(CHECKED, PACKAGES, ("series", "shunt")):
        loop = solved(board, package, 22e-9, 47e-12, place)
        print(
            board,
            package,
            place,
            f"{loop.inductance:.2f} nH, and the model is {loop.error():+.2f} nH off",
        )
