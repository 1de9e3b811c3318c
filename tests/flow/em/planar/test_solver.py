"""The planar solver's limits, its cache, its corners and its cluster."""

from dataclasses import replace

import klayout.db as kdb
import numpy as np
import pytest
from distributed import LocalCluster
from em_cases import GHZ, MM, layout_with, solution_of

import stripflow
from stripflow.board.board import Port
from stripflow.draw.artwork import Artwork
from stripflow.em.planar import solve
from stripflow.em.planar.task import Task
from stripflow.em.problem import Problem
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import mode

LOSSLESS = Substrate(4.4, 0, 1.6 * MM, copper=0)


def stub(length, frequency, **more):
    layout = layout_with([kdb.DBox(0, -1.5, 20, 1.5), kdb.DBox(8, 0, 12, length)])
    ports = Port(0, 0, 180, 3 * MM), Port(20 * MM, 0, 0, 3 * MM)
    return Problem(Artwork.of(layout.top_cell(), "stub"), ports, LOSSLESS, frequency, 3e9, **more)


def test_a_lossless_stub_loses_only_what_it_radiates():
    problem = stub(15, np.linspace(0.1, 5, 50) * GHZ, shown=(0.3e9, 2.5e9))
    field = solution_of(problem, "planar").field
    # Before any gain is taken out of them.
    enclosed, opened = (np.sum(abs(s[..., 0]) ** 2, axis=1) for s in (field.enclosed, field.s))
    assert enclosed == pytest.approx(1, abs=2e-3)
    assert opened[0] == pytest.approx(1, abs=2e-3) and 0.003 < enclosed[1] - opened[1] < 0.05


def test_the_response_varies_smoothly_with_a_size():
    frequency = np.array([2e9, 4e9])
    lengths = np.linspace(12, 13, 11)
    s21 = np.array([solution_of(stub(each, frequency), "planar").s[0, 1, 0] for each in lengths])
    steps = np.diff(s21)
    assert abs(np.diff(steps)).max() < 0.15 * abs(steps).min()


def test_the_adaptive_sweep_gives_what_each_frequency_does_alone():
    problem = stub(25, np.linspace(0.1, 6, 60) * GHZ)
    swept = solution_of(problem, "planar").s
    task = Task.of(problem)
    for n in (6, 23, 47):
        alone = solve.solve(replace(task, frequency=problem.frequency[n : n + 1])).s
        assert swept[n] == pytest.approx(alone[0], abs=3e-3)


def test_an_etch_acts_as_a_line_drawn_that_much_wider(line):
    s = solution_of(replace(line.problem, etch=50e-6), "planar").s[3]
    product = np.linalg.det(np.eye(2) + s) / np.linalg.det(np.eye(2) - s)
    wider = mode(line.substrate, line.width + 50e-6, line.frequency[3])
    assert 50 * abs(product) ** 0.5 == pytest.approx(wider.z0, 5e-3)


def test_a_result_is_cached_for_its_own_problem_and_a_damaged_one_is_solved_again(line, tmp_path):
    gds, ports, substrate, frequency = line.arguments

    def solved(er=substrate.er):
        other = replace(substrate, er=er)
        return stripflow.solve_gds(gds, ports, other, frequency, solver="planar", cache=tmp_path).s

    first = solved()
    (file,) = tmp_path.rglob("*.npz")
    written = file.stat().st_ino
    assert (solved() == first).all() and file.stat().st_ino == written
    assert abs(solved(er=3.3) - first).max() > 0.01
    file.write_bytes(file.read_bytes()[:100])
    assert solved() == pytest.approx(first)


def test_a_cluster_gives_the_local_result(line):
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, scheduler_kwargs={"dashboard": False}, **options) as cluster:
        far = stripflow.solve_gds(
            *line.arguments, solver="planar", cluster=cluster.scheduler_address
        )
    assert far.s == pytest.approx(solution_of(line.problem, "planar").s, abs=1e-4)


def test_too_large_a_problem_is_refused_before_it_is_meshed(line):
    with pytest.raises(stripflow.InputError, match="the most is 6,000; end the sweep lower"):
        stripflow.solve_gds(*line.arguments[:3], [1e9, 1e13], solver="planar")


def test_an_unknown_solver_is_named(line):
    with pytest.raises(stripflow.InputError, match="use planar or openems"):
        stripflow.solve_gds(*line.arguments, solver="sonnet")


@pytest.mark.parametrize(
    "wrong",
    [
        {"frequency": [1.0, 3.0]},
        {"frequency": ["1 GHz"]},
        {"at": "2 GHz"},
        {"substrate": "RO4003C"},
        {"substrate": Substrate(3.55, 0, 0.813)},
    ],
)
def test_an_argument_in_another_unit_or_type_is_named(line, wrong):
    given = dict(zip(("gds", "ports", "substrate", "frequency"), line.arguments, strict=True))
    with pytest.raises(stripflow.InputError, match=f"^{next(iter(wrong))}"):
        stripflow.solve_gds(**given | wrong, solver="planar")
