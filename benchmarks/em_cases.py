"""Structures with a known answer, and boards whose circuit model the solver checks. Sizes in mm."""

from collections.abc import Callable, Iterable, Sequence
from itertools import starmap
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import klayout.db as kdb
import numpy as np
from timing import EXAMPLES

from stripflow.board.board import Board, Port
from stripflow.draw.artwork import Artwork
from stripflow.draw.drawing import draw
from stripflow.em.board import problem_for, response_of
from stripflow.em.problem import Gap, MeshName, Problem
from stripflow.em.solution import Solution, ended_in
from stripflow.em.solver import SolverName, solve_gds, solver_for
from stripflow.pdk import layers
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.library.laminates import Substrate
from stripflow.pipeline.design import design_board
from stripflow.place.corrections import Corrections
from stripflow.place.saved_layout import layout_of
from stripflow.spec.spec import load_spec

MM, GHZ = 1e-3, 1e9
Element = tuple[str, float, float]
Spec = dict[str, Any] | Path


class Curve(NamedTuple):
    frequency: Real
    s: Complex


Feature = Callable[[Curve], float]


def half_power(curve: Curve) -> float:
    excess = abs(curve.s[:, 1, 0]) ** 2 - 0.5
    at = int(np.argmax(excess[:-1] * excess[1:] <= 0))
    share = excess[at] / (excess[at] - excess[at + 1])
    return float(curve.frequency[at] + share * (curve.frequency[at + 1] - curve.frequency[at]))


def null(row: int, low: float = 0, high: float = np.inf) -> Feature:
    """Where S11 (row 0) or S21 (row 1) is least, between these GHz."""

    def find(curve: Curve) -> float:
        band = (curve.frequency >= low * GHZ) & (curve.frequency <= high * GHZ)
        return float(curve.frequency[band][abs(curve.s[band, row, 0]).argmin()])

    return find


def sweep(top: float) -> Real:
    return np.linspace(0.04, 1, 2401) * top * GHZ


def line(width: float, length: float) -> Element:
    return "line", width, length


def stub(width: float, length: float, end: str = "open") -> Element:
    return f"shunt_{end}_stub", width, length


def mirrored(*elements: Element) -> tuple[Element, ...]:
    return *elements, *elements[-2::-1]


def sized(er: float, tand: float, height: float, *elements: Element, **board: str) -> Spec:
    """Between bare ports, in copper of no height. The solver's loss is right at 2 GHz."""
    rows = [{"kind": kind, "width": f"{w} mm", "length": f"{n} mm"} for kind, w, n in elements]
    laminate = {"laminate": {"er": er, "tand": tand}, "height": f"{height} mm", "copper": 0}
    bare = {"connector": "none", "feed": "0 mm", "style": "straight"}
    passing = {"edges": ["0 Hz", "2 GHz"], "max_loss": "99 dB"}
    return {"network": {"elements": rows}, "board": laminate | bare | board, "require": [passing]}


def board_of(spec: Spec) -> Board:
    return design_board(load_spec(spec).with_board(model="circuit")).board


def frozen(spec: Spec) -> dict[str, Any]:
    """The spec with its board's sizes written in, so that no later tuning can move them."""
    design, document = board_of(spec).design, load_spec(spec).document
    layout = layout_of(design, Corrections()).document()
    return {**document, "board": {**document["board"], "layout": layout}}


def predicted(board: Board, top: float) -> Curve:
    return Curve(sweep(top), board.response(sweep(top)).s)


def solution_of(problem: Problem, solver: SolverName) -> Solution:
    return solver_for(solver, None, None).prepare([problem])(lambda _: None)[0]


def solved(board: Board, top: float, mesh: MeshName, solver: SolverName = "openems") -> Curve:
    artwork = Artwork.of(draw(board, "bench").kdb_cell, "bench")
    solution = solution_of(problem_for(board, artwork, sweep(top), (), mesh), solver)
    return Curve(sweep(top), response_of(board, solution, sweep(top)).s)


def layout_with(
    copper: Iterable[kdb.DPolygon | kdb.DBox], vias: Iterable[Sequence[float]] = ()
) -> kdb.Layout:
    """A via is x, y and its drill."""
    layout = kdb.Layout()
    top = layout.create_cell("bench")
    for shape in copper:
        top.shapes(layout.layer(*layers.TOP_COPPER)).insert(shape * 1e3)
    for x, y, drill in vias:
        hole = kdb.DPolygon.ellipse(kdb.DBox(drill).moved(x, y) * 1e3, 32)
        top.shapes(layout.layer(*layers.DRILL)).insert(hole)
    return layout


def from_gds(
    layout: kdb.Layout,
    ports: Sequence[tuple[float, float, int, float]],
    substrate: Substrate,
    frequency: Real,
    mesh: MeshName,
    solver: SolverName,
) -> Curve:
    with TemporaryDirectory() as folder:
        layout.write(gds := f"{folder}/bench.gds")
        solution = solve_gds(gds, ports, substrate, frequency, mesh=mesh, solver=solver)
    return Curve(frequency, solution.s)


def sheen(mesh: MeshName, solver: SolverName = "openems") -> Curve:
    """The low-pass of Sheen, Ali, Abouzahra and Kong (1990), from a GDS file with no outline."""
    feed, near, far = 2.413, 5.65, 20.32 - 5.65
    copper = (0, 0, 20.32, 2.54), (near, -10, near + feed, 0), (far - feed, 2.54, far, 12.54)
    ports = [
        ((near + feed / 2) * MM, -10 * MM, 270, feed * MM),
        ((far - feed / 2) * MM, 12.54 * MM, 90, feed * MM),
    ]
    layout = layout_with(starmap(kdb.DBox, copper))
    substrate = Substrate(2.2, 0, 0.794 * MM, copper=0)
    return from_gds(layout, ports, substrate, sweep(10), mesh, solver)


def parts(mesh: MeshName, solver: SolverName = "openems") -> Curve:
    """An ideal series 2 pF and, 2 mm on, a shunt 3 nH to a pad with a via."""
    half = 0.63
    copper = (-10, -half, 0, half), (0.5, -half, 12.5, half), (1.9, 1.13, 3.1, 2.33)
    layout = layout_with(starmap(kdb.DBox, copper), [(2.5, 1.73, 0.6)])
    problem = Problem(
        Artwork.of(layout.top_cell(), "bench"),
        (Port(-10 * MM, 0, 180, 2 * half * MM), Port(12.5 * MM, 0, 0, 2 * half * MM)),
        Substrate(3.02, 0.0016, 0.508 * MM, copper=0),
        sweep(6),
        1.3 * GHZ,
        mesh,
        gaps=(
            Gap(0.25 * MM, 0, 0, 0.5 * MM, 1.26 * MM),
            Gap(2.5 * MM, 0.88 * MM, 90, 0.5 * MM, 1.2 * MM),
        ),
    )
    jw = 2j * np.pi * sweep(6)
    return Curve(sweep(6), ended_in(solution_of(problem, solver).s, [1 / (jw * 2e-12), jw * 3e-9]))


class Case(NamedTuple):
    spec: Spec
    top: float
    """Of the sweep, in GHz."""
    features: dict[str, Feature]
    designed: bool = False
    """Whether stripflow chooses its sizes or its folds; the others are drawn as given."""


_THIN, _THICK, _FR4 = (3.02, 0.0016, 0.508), (3.66, 0.004, 1.524), (4.4, 0, 1.6)
_CUTOFF, _NOTCH, _MATCH = {"3 dB": half_power}, {"notch": null(1)}, {"match": null(0, 1, 4)}


def _low_pass(method: str, **board: object) -> Spec:
    wanted = {"method": method, "order": 5, "ripple": 0.1, "cutoff": "2 GHz"}
    return {"filter": wanted, "board": {"connector": "none"} | board}


_FOLDED: Spec = {
    "network": {
        "elements": [
            {"kind": kind, "z": 50, "angle": "90 deg", "at": "1.5 GHz"}
            for kind in ("line", "shunt_open_stub")
        ]
    },
    "board": {"laminate": "RO3203", "connector": "none", "style": "meander"},
}

BOARDS = {
    "open stub": Case(sized(*_THIN, *mirrored(line(1.26, 10), stub(1.26, 15))), 5, _NOTCH),
    "shorted stub": Case(
        sized(*_THIN, *mirrored(line(1.26, 10), stub(1.26, 15, "short"))), 5, _MATCH
    ),
    "steps": Case(
        sized(4.5, 0.02, 1, *mirrored(line(1.9, 8), line(9, 4), line(0.4, 10), line(9, 6.5))),
        5,
        _CUTOFF,
    ),
    "two stubs": Case(
        sized(*_THICK, *mirrored(line(3.3, 10), stub(6, 9), line(0.8, 12))), 5, _CUTOFF
    ),
    "wide stub": Case(sized(*_THICK, *mirrored(line(3.3, 12), stub(8, 16))), 5, _NOTCH),
    "short steps, FR-4": Case(
        sized(*_FR4, *mirrored(line(3, 10), line(20, 2), line(1, 10))), 5, _CUTOFF
    ),
    "short steps, er 10": Case(
        sized(10.2, 0, 0.635, *mirrored(line(0.6, 10), line(12, 1.2), line(0.24, 10))),
        5,
        _CUTOFF,
    ),
    "cross, FR-4": Case(
        sized(*_FR4, line(3, 10), stub(8, 14), stub(8, 10), line(3, 10)),
        5,
        _CUTOFF | {"notch": null(1, 2, 3)},
    ),
    "wide stub, er 10": Case(
        sized(10.2, 0, 1.27, *mirrored(line(1.2, 10), stub(7, 10))),
        5,
        _CUTOFF | _NOTCH,
    ),
    "wide stub, FR-4": Case(
        sized(*_FR4, *mirrored(line(3, 10), stub(10, 12))), 5, _CUTOFF | _NOTCH
    ),
    "squat stub, FR-4": Case(
        sized(*_FR4, *mirrored(line(3, 10), stub(12, 8))), 7, _CUTOFF | _NOTCH
    ),
    "shorted stub, FR-4": Case(
        sized(*_FR4, *mirrored(line(3, 10), stub(6, 15, "short"))), 5, _CUTOFF | _MATCH
    ),
    "folded stub": Case(_FOLDED, 4, _CUTOFF | {"notch": null(1, 1, 2)}, designed=True),
    "stub low-pass, FR-4": Case(_low_pass("stubs", laminate="FR4"), 6, _CUTOFF, designed=True),
    "rogers_straight": Case(EXAMPLES / "rogers_straight.toml", 4, _CUTOFF, designed=True),
    "rogers_meander": Case(EXAMPLES / "rogers_meander.toml", 4, _CUTOFF, designed=True),
}
