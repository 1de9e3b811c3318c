"""openEMS against known answers, and the circuit model against openEMS. It takes a few minutes.

Run alone, it prints the figures of docs/background/accuracy.md, on the mesh that its argument names.
"""

import argparse
import os
from collections.abc import Iterator
from typing import NamedTuple, get_args

from em_cases import BOARDS, GHZ, board_of, half_power, null, parts, predicted, sheen, solved
from timing import Row

from stripflow.em.mesh import MeshName

# In GHz, from runs on meshes that are not ours.
KNOWN = {
    "open stub: notch": 3.18,
    "shorted stub: match": 3.179,
    "steps: 3 dB": 1.989,
    "two stubs: 3 dB": 1.838,
    "wide stub: notch": 2.8,
    "parts: 3 dB": 1.304,
    "Sheen: first null": 7.03,
    "Sheen: second null": 8.0,
}
ROGERS = "rogers_straight: 3 dB", "rogers_meander: 3 dB"
# A stub that is wider than long: shown in the docs, but outside the model's range.
_OUT_OF_RANGE = "squat stub, FR-4: notch"
_CLOSE, _MODEL = 1.5, 3.0


class Figure(NamedTuple):
    name: str
    solved: float
    modelled: float | None = None
    cpu: float = 0.0
    """The solver's seconds."""


def figures(mesh: MeshName) -> Iterator[Figure]:
    for name, (spec, top, features) in BOARDS.items():
        board, before = board_of(spec), os.times().children_user
        field, circuit = solved(board, top, mesh), predicted(board, top)
        cpu = os.times().children_user - before
        for feature, find in features.items():
            yield Figure(f"{name}: {feature}", find(field), find(circuit), cpu)
    yield Figure("parts: 3 dB", half_power(parts(mesh)))
    curve = sheen(mesh)
    yield Figure("Sheen: first null", null(1, 6, 7.5)(curve))
    yield Figure("Sheen: second null", null(1, 7.5, 9)(curve))


def error(value: float, against: float) -> float:
    return 100 * (value / against - 1)


def rows() -> Iterator[Row]:
    found = {figure.name: figure for figure in figures("quick")}
    for name, known in KNOWN.items():
        yield Row(f"EM / known, {name}", abs(error(found[name].solved, known * GHZ)), _CLOSE, "%")
    for name, field, circuit, _ in found.values():
        if circuit and name != _OUT_OF_RANGE:
            target = _CLOSE if name in ROGERS else _MODEL
            yield Row(f"model / EM, {name}", abs(error(circuit, field)), target, "%")
    straight, meander = (found[name].solved for name in ROGERS)
    yield Row("EM, Rogers meander / straight", abs(error(meander, straight)), _CLOSE, "%")
    for name in ROGERS:
        yield Row(f"solver's CPU per core, {name.split(':')[0]}", found[name].cpu / 2, 60, "s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", nargs="?", default="quick", choices=get_args(MeshName))
    for name, field, circuit, _ in figures(parser.parse_args().mesh):
        known = f"  against known {error(field, KNOWN[name] * GHZ):+.1f} %" if name in KNOWN else ""
        model = f"  model {error(circuit, field):+.1f} %" if circuit else ""
        print(f"{name:<32}{field / GHZ:.3f} GHz{known}{model}", flush=True)


if __name__ == "__main__":
    main()
