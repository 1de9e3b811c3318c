"""`em --tune` on a 2 GHz stub low-pass on 1.6 mm FR-4, confirmed on the fine mesh."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import skrf
from timing import Row

import stripflow

SPEC = {
    "filter": {"method": "stubs", "order": 5, "ripple": 0.1, "cutoff": "2 GHz"},
    "board": {"laminate": "FR-4", "height": "1.6 mm"},
}


def half_power(file: Path) -> float:
    network = skrf.Network(str(file))
    loss = -network.s21.s_db.ravel()
    past = int(np.argmax(loss > 3.0103))
    return float(np.interp(3.0103, loss[past - 1 : past + 1], network.f[past - 1 : past + 1]))


def error(folder: Path) -> float:
    solved, ideal = (half_power(folder / f"{folder.name}-{each}.s2p") for each in ("em", "ideal"))
    return 100 * abs(solved / ideal - 1)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as out:
        tuned = stripflow.simulate(SPEC, out, tune=True, most_runs=4)
        yield Row("3 dB point after at most four runs", error(tuned.folder), 1, "%")
        again = stripflow.simulate(tuned.folder / "design-tuned.toml", out, mesh="fine")
        yield Row("the same board on the fine mesh", error(again.folder), 1, "%")
