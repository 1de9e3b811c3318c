"""Seeded band-passes of coupled resonators: how near their field solutions come to the spec.

Seeds under FIRST_SEED were used in development, and these were not.
"""

import math
from collections.abc import Iterator
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from timing import Row

import stripflow
from stripflow.network.half_power import crossings
from stripflow.pdk.library.laminates import load_laminate
from stripflow.results import Build

SPECS, FIRST_SEED = 40, 2000
METHODS = ("edge-coupled", "hairpin", "interdigital")
_LAMINATES = ("RT/duroid 5880", "RO3003", "RO4003C", "RO4350B", "Alumina", "RT/duroid 6010.2LM")
# The heights that such filters are made on: from this, up to so many wavelengths in the laminate.
_THINNEST, _THICKEST = 0.5e-3, 0.09


class Errors(NamedTuple):
    centre: float
    width: float
    """Both in per cent, of the band that has the return loss."""
    return_loss: float
    """In dB, by how much the worst in the band that was asked for falls short."""

    @property
    def met(self) -> bool:
        return abs(self.centre) <= 0.3 and abs(self.width) <= 3 and self.return_loss <= 2


def seeded(seed: int) -> dict[str, Any]:
    chance = np.random.default_rng(seed)
    centre = math.exp(chance.uniform(math.log(0.9e9), math.log(12e9)))
    laminate = load_laminate(chance.choice(_LAMINATES))
    most = _THICKEST * 3e8 / centre / math.sqrt(laminate.er)
    heights = [height for height in laminate.heights if _THINNEST <= height <= most]
    return {
        "filter": {
            "method": METHODS[seed % len(METHODS)],
            "centre": f"{centre:.4g} Hz",
            "bandwidth": f"{chance.uniform(3, 25):.1f} %",
            "order": int(chance.integers(2, 8)),
            "return_loss": int(chance.choice([15, 18, 20])),
        },
        "board": {"laminate": laminate.name, "height": f"{chance.choice(heights)} m"},
    }


def errors_of(result: Build, return_loss: float) -> Errors:
    """The band ends where the return loss falls under the ideal one, or under its ripples' own."""
    ((low, high),), respond = result.network.passbands, result.board.response
    inside = respond(np.linspace(low, high, 401)).return_loss
    dips = (inside[1:-1] < inside[:-2]) & (inside[1:-1] < inside[2:])
    level = min([return_loss, *inside[1:-1][dips]]) - 0.01
    sweep = np.linspace(2 * low - high, 2 * high - low, 1201)
    edges, _ = crossings(lambda frequency: respond(frequency).return_loss - level, sweep)
    start, end = edges[[0, -1]] if len(edges) else sweep[[0, -1]]
    return Errors(
        100 * ((start + end) / (low + high) - 1),
        100 * ((end - start) / (high - low) - 1),
        return_loss - inside.min(),
    )


def rows() -> Iterator[Row]:
    found = []
    for seed in range(FIRST_SEED, FIRST_SEED + SPECS):
        spec = seeded(seed)
        with TemporaryDirectory() as out:
            try:
                result = stripflow.build(spec, out, advise=False)
            except stripflow.DesignError as refusal:
                print(f"seed {seed}: {refusal}", flush=True)
                continue
        errors = errors_of(result, spec["filter"]["return_loss"])
        print(f"seed {seed}: {result.verdict}, {np.round(errors, 2)}", flush=True)
        if result.passed:
            found.append(errors)
    centre, width, _ = np.max(np.abs(found), axis=0)
    yield Row("built as asked", sum(each.met for each in found), 36, "", at_least=True)
    yield Row("worst centre", centre, 0.3, "%")
    yield Row("worst width", width, 3, "%")
    yield Row("worst shortfall in return loss", max(each.return_loss for each in found), 2, "dB")
