"""Printed low-passes with traps: a build's time, and a board of radial stubs against openEMS.

openEMS takes some minutes. No constant of a model was fitted on that board.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit
from em_cases import Curve
from junction_shapes import notches
from timing import IMPORT, Row, medians, processor_time, run_command

import stripflow
from stripflow.em.problem import MeshName

HARMONICS: dict[str, Any] = {
    "filter": {"method": "traps", "ripple": "0.1 dB", "cutoff": "1.4 GHz"},
    "board": {"laminate": "RO4350B", "height": "0.762 mm", "max_size": ["80 mm", "50 mm"]},
    "require": [
        {"edges": ["1240 MHz", "1300 MHz"], "max_loss": "0.5 dB", "min_return_loss": "18 dB"},
        {"edges": ["2480 MHz", "2600 MHz"], "min_loss": "35 dB"},
        {"edges": ["3720 MHz", "3900 MHz"], "min_loss": "35 dB"},
    ],
}
FANS: dict[str, Any] = {
    "filter": {"method": "traps", "order": 3, "ripple": "0.5 dB", "cutoff": "2 GHz"},
    "board": {"laminate": "RO4003C", "height": "0.813 mm", "connector": "none"},
    "require": [
        {"edges": ["4.3 GHz", "4.5 GHz"], "min_loss": "20 dB"},
        {"edges": ["6 GHz", "6.3 GHz"], "min_loss": "20 dB"},
    ],
    "sweep": {"edges": ["0.1 GHz", "7.5 GHz"], "points": 1481},
}


def build_time() -> Row:
    with TemporaryDirectory() as out:
        spec = Path(out, "harmonics.toml")
        spec.write_text(tomlkit.dumps(HARMONICS), encoding="utf-8")
        build = sys.executable, "-m", "stripflow", "build", spec, "--out", out
        jobs = {"import": lambda: run_command(IMPORT), "build": lambda: run_command(build)}
        seconds = medians(jobs, rounds=3, clock=processor_time)
    return Row(
        "a 1296 MHz harmonic filter, over the import", seconds["build"] / seconds["import"], 15
    )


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
    for own, other in zip(ours, theirs, strict=True):
        yield Row(
            f"notch at {other / 1e9:.3f} GHz, openEMS, {mesh} mesh",
            100 * abs(own / other - 1),
            2,
            "%",
        )


def rows() -> Iterator[Row]:
    yield build_time()
    yield from against_openems("quick")
    yield from against_openems("fine")
