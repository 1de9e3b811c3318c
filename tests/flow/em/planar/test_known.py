"""Layouts whose response comes from another solver, or from a measurement."""

from functools import cache

import numpy as np
import pytest
from bench_em import KNOWN, WITH_A_VIA, figures
from em_cases import GHZ
from known_boards import TARGETS, band_edges, errors, known, solved

from support import shared


@cache
def curve_of(name, mesh="quick"):
    shared("data", "boards", f"{name}.json")
    return solved(known(name), mesh)


@pytest.mark.parametrize("name", TARGETS)
def test_a_known_band_pass_has_its_band(name):
    found = errors(band_edges(curve_of(name)), np.array(known(name)["edges_3db"]))
    for figure, most in TARGETS[name].items():
        assert abs(found[figure]) <= most, figure


def test_the_fine_mesh_hardly_moves_a_centre():
    quick, fine = (band_edges(curve_of("edge_coupled", mesh)) for mesh in ("quick", "fine"))
    assert 0 < abs(errors(quick, fine)["centre"]) < 0.3


def test_stubs_steps_vias_and_parts_are_as_in_reference_runs_of_openems():
    found = {figure.name: figure.solved / GHZ for figure in figures("quick", "planar", KNOWN)}
    for name, expected in KNOWN.items():
        assert found[name] == pytest.approx(expected, 0.015 if name in WITH_A_VIA else 0.01), name
