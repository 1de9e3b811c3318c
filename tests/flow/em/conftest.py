from types import SimpleNamespace

import klayout.db as kdb
import numpy as np
import pytest

from stripflow.board.board import Port
from stripflow.draw.artwork import read_gds
from stripflow.em.openems.solve import Task
from stripflow.em.problem import Problem
from stripflow.pdk.library.laminates import Substrate


@pytest.fixture(scope="session")
def line(tmp_path_factory):
    """10 mm of 50 ohm line."""
    length, width = 10e-3, 1.26e-3
    substrate = Substrate(er=3.02, tand=0.0016, height=0.508e-3, copper=17e-6)
    layout = kdb.Layout()
    layout.create_cell("line").shapes(layout.layer(1, 0)).insert(
        kdb.DBox(0, -width / 2e-6, length / 1e-6, width / 2e-6)
    )
    layout.write(str(gds := tmp_path_factory.mktemp("line") / "line.gds"))
    ports = [Port(0, 0, 180, width), Port(length, 0, 0, width)]
    frequency = np.linspace(1e9, 6e9, 11)
    problem = Problem(read_gds(gds), tuple(ports), substrate, frequency, float(frequency.mean()))
    return SimpleNamespace(
        arguments=(gds, ports, substrate, frequency),
        length=length,
        width=width,
        substrate=substrate,
        problem=problem,
        frequency=frequency,
        task=Task.of(problem),
    )
