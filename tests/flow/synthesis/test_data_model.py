import numpy as np
import pytest

import stripflow
from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network

DELAY = 1 / 8e9
FREQUENCY = np.linspace(0.02e9, 1.7e9, 85)


def data_of(path, elements, frequency=FREQUENCY, scale=1.0):
    network = Network(tuple(Element(kind, z=z, delay=DELAY) for kind, z in elements))
    s11 = scale * analyse(network, frequency).reflection
    rows = [f"{f:.12g} {s.real:.12g} {s.imag:.12g}" for f, s in zip(frequency, s11, strict=True)]
    path.write_text("\n".join(["# Hz S RI R 50", *rows]))
    return path


def model(data, **keys):
    return stripflow.synthesize({"model": {"data": str(data), **keys}})


@pytest.mark.parametrize("seed", range(10))
def test_random_lines_come_back(seed, tmp_path):
    impedances = 50 * np.exp(np.random.default_rng(seed).uniform(-1, 1, seed + 1))
    data = data_of(tmp_path / "a.s1p", [("line", z) for z in impedances])
    network = model(data, lines=seed + 1, angle="45 deg", at="1 GHz").network
    assert [each.z for each in network.elements] == pytest.approx(impedances, rel=1e-3)
    assert network.to_json()["fit_rms"] < 1e-6 and network.load == 50


def test_stubs_with_a_zero_at_dc_are_followed(tmp_path):
    elements = [("shunt_short_stub", 70), ("line", 40), ("shunt_open_stub", 90), ("line", 65)]
    data = data_of(tmp_path / "a.s1p", elements)
    network = model(data, lines=2, stubs=2, dc_zeros=1, angle="45 deg", at="1 GHz").network
    assert network.to_json()["fit_worst"] < 1e-6


def test_count_and_angle_are_found(tmp_path):
    data = data_of(tmp_path / "a.s1p", [("line", 25), ("line", 95), ("line", 32)])
    elements = model(data).network.elements
    assert [each.z for each in elements] == pytest.approx([25, 95, 32], rel=0.01)
    assert elements[0].delay == pytest.approx(DELAY, rel=0.01)


def test_data_past_the_quarter_wave_is_left_out_and_said(tmp_path):
    data = data_of(tmp_path / "a.s1p", [("line", 25), ("line", 95)], np.linspace(1e7, 4e9, 400))
    network = model(data, lines=2, angle="45 deg", at="1 GHz").network
    assert "left out" in network.notes[0] and network.to_json()["fit_rms"] < 1e-6


def test_a_poor_fit_warns(tmp_path):
    data = data_of(tmp_path / "a.s1p", [("line", z) for z in (20, 120, 20, 120, 20)])
    assert "poorly" in model(data, lines=1, angle="45 deg", at="1 GHz").warnings[0]


def test_active_data_is_refused(tmp_path):
    data = data_of(tmp_path / "a.s1p", [("shunt_open_stub", 10)], scale=1.5)
    with pytest.raises(stripflow.InputError, match=r"active|passive"):
        model(data, lines=2)
