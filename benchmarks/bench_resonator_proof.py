"""One board of each resonator method against openEMS on its fine mesh. It takes 20 minutes.

No constant or setting was chosen on these boards.
"""

from collections.abc import Iterator
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from timing import Row

import stripflow

# The centre in GHz, the width in per cent, the order, and the laminate's height in mm.
BOARDS = {
    "hairpin": (3.4, 10, 3, 0.813),
    "edge-coupled": (5.2, 9, 3, 0.813),
    "interdigital": (2.9, 12, 3, 0.813),
    "combline": (1.3, 12, 3, 1.524),
    "notch": (3.5, 4.5, 3, 1.524),
}


def spec_of(method: str) -> dict[str, Any]:
    centre, width, order, height = BOARDS[method]
    band = {"centre": f"{centre} GHz", "bandwidth": f"{width} %", "return_loss": 20}
    return {
        "filter": {"method": method, "order": order, **band},
        "board": {"laminate": "RO4003C", "height": f"{height} mm", "connector": "none"},
        "sweep": {"edges": [f"{centre / 2} GHz", f"{1.5 * centre} GHz"]},
    }


def rows_of(method: str) -> Iterator[Row]:
    with TemporaryDirectory() as out:
        result = stripflow.simulate(spec_of(method), out, mesh="fine", solver="openems")
    em, bands = result.em, result.network.passbands
    assert em is not None
    ours, theirs = np.array(em.predicted_half_power), np.array(em.drawn.half_power)
    most = 1.0 if method in ("interdigital", "combline") else 0.5
    yield Row(f"{method}: centre", 100 * abs(ours.mean() / theirs.mean() - 1), most, "%")
    yield Row(f"{method}: width", 100 * abs(np.ptp(ours) / np.ptp(theirs) - 1), 5, "%")
    # In the band that was asked for; for a notch, as wide a one on each side of it.
    if method == "notch":
        low, high = bands[0][1], bands[1][0]
        bands = ((2 * low - high, low), (high, 2 * high - low))
    frequency = np.concatenate([np.linspace(*band, 201) for band in bands])
    worst = em.drawn.respond(frequency).return_loss.min()
    yield Row(f"{method}: return loss", worst, 12, "dB", at_least=True)


def rows() -> Iterator[Row]:
    for method in BOARDS:
        yield from rows_of(method)
