"""Built boards against openEMS on its fine mesh. It takes about half an hour.

No constant or setting was chosen on these boards.
"""

from collections.abc import Iterator
from itertools import count, islice
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from random_specs import random_spec
from timing import Row

import stripflow
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec

BOARDS, FIRST_SEED = 10, 7200
# openEMS needs a run for each chip, and hours for a board that is large against its height.
_MOST_CHIPS, _MOST_SQUARE_HEIGHTS = 3, 1500


def specs() -> Iterator[tuple[int, dict[str, Any]]]:
    for seed in count(FIRST_SEED):
        spec = random_spec(seed)
        top = max(float(each["edges"][1].split()[0]) for each in spec["require"])
        spec["sweep"] = {"edges": [f"{top / 100} Hz", f"{1.2 * top} Hz"]}
        try:
            designed = design_board(load_spec(spec).with_board(model="circuit"))
        except stripflow.DesignError:
            continue
        board = designed.board
        is_small = np.prod(board.size) / board.substrate.height**2 < _MOST_SQUARE_HEIGHTS
        if designed.passed and is_small and len(board.placements()) <= _MOST_CHIPS:
            yield seed, spec


def rows() -> Iterator[Row]:
    for seed, spec in islice(specs(), BOARDS):
        with TemporaryDirectory() as out:
            em = stripflow.simulate(spec, out, mesh="fine", solver="openems").em
        assert em is not None
        ours, theirs = np.array(em.predicted_half_power), np.array(em.drawn.half_power)
        worst = 100 * abs(ours[:, None] / theirs - 1).min(axis=1).max()
        job = spec["filter"]
        yield Row(f"seed {seed}, {job['method']} {job['band']}: 3 dB", worst, 0.7, "%")
