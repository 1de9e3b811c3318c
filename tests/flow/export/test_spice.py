import subprocess

import numpy as np
import pytest

from stripflow.export.spice import spice_text
from stripflow.methods import design_filter
from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.kinds import KINDS
from stripflow.network.terminations import Circuit
from support import tool

RANGES = {"l": (1e-9, 3e-8), "c": (5e-13, 1e-11), "z": (20, 120), "delay": (3e-11, 3e-10)}


def element(kind, rng):
    return Element(
        kind, **{key: rng.uniform(*RANGES.get(key, (0.4, 2.5))) for key in KINDS[kind].fields}
    )


def assert_ngspice_agrees(network, folder, name="dut", subcircuit="dut"):
    (folder / "dut.cir").write_text(spice_text(name, network))
    (folder / "bench.cir").write_text(
        "bench\n.include dut.cir\nV1 s 0 dc 1 ac 1\nRs s a 50\n"
        f"X1 a b {subcircuit}\nRl b 0 50\n.control\nset numdgt=15\nop\nac lin 41 1e7 4.01e9\n"
        "wrdata out.txt v(a) v(b)\nquit\n.endc\n.end\n"
    )
    run = subprocess.run(
        [tool("ngspice"), "-n", "-b", "bench.cir"], cwd=folder, capture_output=True, text=True
    )
    log = (run.stdout + run.stderr).lower()
    assert not any(word in log for word in ("singular", "stepping", "error", "warning")), log
    data = np.loadtxt(folder / "out.txt")
    s = analyse(network, data[:, 0], 50).s
    assert 2 * (data[:, 1] + 1j * data[:, 2]) - 1 == pytest.approx(s[:, 0, 0], abs=1e-7)
    assert 2 * (data[:, 4] + 1j * data[:, 5]) == pytest.approx(s[:, 1, 0], abs=1e-7)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [1, 2])
def test_each_kind_alone_and_twice(kind, count, tmp_path):
    rng = np.random.default_rng(1)
    assert_ngspice_agrees(Network(tuple(element(kind, rng) for _ in range(count))), tmp_path)


@pytest.mark.parametrize("seed", range(40))
def test_random_cascades(seed, tmp_path):
    rng = np.random.default_rng(seed)
    kinds = rng.choice(list(KINDS), rng.integers(3, 15))
    assert_ngspice_agrees(Network(tuple(element(str(kind), rng) for kind in kinds)), tmp_path)


@pytest.mark.parametrize(("method", "order"), [("hairpin", 4), ("combline", 5), ("notch", 3)])
def test_coupled_resonators(method, order, tmp_path):
    network = design_filter(method=method, order=order, ripple=0.1, edges=[1.8e9, 2.2e9])
    assert_ngspice_agrees(network, tmp_path)


def test_a_name_stays_text(tmp_path):
    network = Network((Element("series_l", l=5e-9),))
    assert_ngspice_agrees(network, tmp_path, "2é\n.end {x\\\\", "2___end__x__")


def test_the_terminations_are_stated():
    load = Circuit(20, (Element("series_l", l=5e-9),))
    text = spice_text("dut", Network((), source=75, load_model=load))
    assert "* Source at in: 75 ohm\n* Load at out: series l 5 nH, 20 ohm\n" in text
