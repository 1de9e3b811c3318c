"""A low-pass of radial stubs against openEMS.

openEMS takes some minutes. No constant of a model was fitted on that board.
"""

from collections.abc import Iterator
from tempfile import TemporaryDirectory
from typing import Any

from em_cases import Curve
from junction_shapes import notches
from timing import Row

import stripflow
from stripflow.em.problem import MeshName

FANS: dict[str, Any] = {
    "filter": {"method": "traps", "order": 3, "ripple": "0.5 dB", "cutoff": "2 GHz"},
    "board": {"laminate": "RO4003C", "height": "0.813 mm", "connector": "none"},
    "require": [
        {"edges": ["4.3 GHz", "4.5 GHz"], "min_loss": "20 dB"},
        {"edges": ["6 GHz", "6.3 GHz"], "min_loss": "20 dB"},
    ],
    "sweep": {"edges": ["0.1 GHz", "8.5 GHz"], "points": 1681},
}


def against_openems(mesh: MeshName) -> Iterator[Row]:
    with TemporaryDirectory() as out:
        built = stripflow.simulate(FANS, out, mesh=mesh, solver="openems")
    em, kinds = built.em, [each.kind for each in built.board.network.elements]
    assert em and built.board.solved and kinds.count("shunt_radial_stub") == 2
    error = em.predicted_half_power[0] / em.drawn.half_power[0] - 1
    yield Row(
        f"3 dB at {em.drawn.half_power[0] / 1e9:.3f} GHz, openEMS, {mesh} mesh",
        100 * abs(error),
        1,
        "%",
    )
    ours, theirs = (
        notches(Curve(each.frequency, each.s)) for each in (built.response, em.response)
    )
    assert len(ours) == 2, "the sweep must hold the notch of each fan, and no other"
    for own, other in zip(ours, theirs, strict=True):
        yield Row(
            f"notch at {other / 1e9:.3f} GHz, openEMS, {mesh} mesh",
            100 * abs(own / other - 1),
            2,
            "%",
        )


def rows() -> Iterator[Row]:
    yield from against_openems("quick")
    yield from against_openems("fine")
