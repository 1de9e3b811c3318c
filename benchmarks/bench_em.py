"""openEMS against known answers, and the circuit model against openEMS. It takes a few minutes.

Run alone, it prints the figures of docs/background/accuracy.md, on the mesh that you name.
"""

import argparse
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, get_args

from em_cases import (
    BOARDS,
    GHZ,
    board_of,
    frozen,
    half_power,
    null,
    parts,
    predicted,
    sheen,
    solved,
)
from timing import Row

from stripflow.em.problem import MeshName
from stripflow.em.solver import SolverName

STORED = Path(__file__).resolve().parent.parent / "tests" / "flow" / "parts" / "openems.json"
# In GHz, good to about 1 %: from openEMS runs that were set up without stripflow's mesher. Sheen's
# nulls are those in open space; the published 8.0 GHz is for absorbing walls close to the copper.
KNOWN = {
    "open stub: notch": 3.18,
    "shorted stub: match": 3.22,
    "steps: 3 dB": 1.975,
    "two stubs: 3 dB": 1.838,
    "wide stub: notch": 2.8,
    "parts: 3 dB": 1.304,
    "Sheen: first null": 7.04,
    "Sheen: second null": 8.2,
}
WITH_A_VIA = "shorted stub: match", "parts: 3 dB"
ROGERS = "rogers_straight: 3 dB", "rogers_meander: 3 dB"
# Above the stub's resonance across its width, where it radiates: shown in the docs, not held.
_OUT_OF_RANGE = "squat stub, FR-4: notch"
# In per cent. They leave room for another machine's run of the solver, and for a retuned board;
# the tests hold the model to the manual's own figures, against the stored run.
_CLOSE, _MODEL, _DRIFT = 1.5, 3.0, 0.5


class Figure(NamedTuple):
    name: str
    solved: float
    modelled: float | None = None
    cpu: float = 0.0
    """The solver's seconds."""


def figures(
    mesh: MeshName, solver: SolverName = "openems", wanted: Iterable[str] = BOARDS
) -> Iterator[Figure]:
    """Of the boards that the names in `wanted` start with, and of the two bare layouts."""
    for name in dict.fromkeys(each.split(":")[0] for each in wanted):
        if not (case := BOARDS.get(name)):
            continue
        board, before = board_of(case.spec), os.times().children_user
        field, circuit = solved(board, case.top, mesh, solver), predicted(board, case.top)
        cpu = os.times().children_user - before
        for feature, find in case.features.items():
            yield Figure(f"{name}: {feature}", find(field), find(circuit), cpu)
    yield Figure("parts: 3 dB", half_power(parts(mesh, solver)))
    curve = sheen(mesh, solver)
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
    stored = json.loads(STORED.read_bytes())["GHz"]
    given = (name for name in stored if not BOARDS[name.split(":")[0]].designed)
    drift = max(abs(error(found[name].solved, stored[name] * GHZ)) for name in given)
    yield Row("EM / stored, the worst of the given sizes", drift, _DRIFT, "%")
    straight, meander = (found[name].solved for name in ROGERS)
    yield Row("EM, Rogers meander / straight", abs(error(meander, straight)), _CLOSE, "%")
    for name in ROGERS:
        yield Row(f"solver's CPU per core, {name.split(':')[0]}", found[name].cpu / 2, 60, "s")


def store(found: Mapping[str, float]) -> None:
    """Keeps the solver's figures, and the boards that stripflow designed for it, for the tests."""
    names = (f"{name}: {feature}" for name, case in BOARDS.items() for feature in case.features)
    stored = {
        "command": "python benchmarks/bench_em.py quick --store",
        "GHz": {name: round(found[name] / GHZ, 6) for name in names},
        "specs": {name: frozen(case.spec) for name, case in BOARDS.items() if case.designed},
    }
    STORED.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", nargs="?", default="quick", choices=get_args(MeshName))
    parser.add_argument("--store", action="store_true", help=f"also write the tests' {STORED.name}")
    arguments, found = parser.parse_args(), {}
    if arguments.store and arguments.mesh != "quick":
        parser.error("the stored figures are those of the quick mesh")
    for name, field, circuit, _ in figures(arguments.mesh):
        found[name] = field
        known = f"  against known {error(field, KNOWN[name] * GHZ):+.1f} %" if name in KNOWN else ""
        model = f"  model {error(circuit, field):+.1f} %" if circuit else ""
        print(f"{name:<32}{field / GHZ:.3f} GHz{known}{model}", flush=True)
    if arguments.store:
        store(found)


if __name__ == "__main__":
    main()
