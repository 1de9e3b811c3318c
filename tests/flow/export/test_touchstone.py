import numpy as np
import pytest
import skrf

from stripflow.export.touchstone import touchstone_text
from stripflow.network.response import Response


def response():
    random = np.random.default_rng(1)
    s = random.normal(size=(5, 2, 2)) + 1j * random.normal(size=(5, 2, 2))
    s[:, 1, 0] *= 1e-7
    frequency = np.array([1e3, 1e9 / 3, 1e9, 1e9 + 1, 4e10])
    return Response(frequency, s, 75.0, (s[:, 0, 0], s[:, 1, 0]))


def test_columns_are_in_touchstone_order_and_keep_a_deep_stop_band():
    given = response()
    text = touchstone_text(given, "demo")
    (options,) = (line for line in text.splitlines() if line.startswith("#"))
    assert options.split() == ["#", "Hz", "S", "RI", "R", "75.0"]
    table = np.loadtxt(text.splitlines(), comments=["!", "#"])
    np.testing.assert_array_equal(table[:, 0], given.frequency)
    in_order = given.s.transpose(0, 2, 1).reshape(-1, 4)
    np.testing.assert_allclose(table[:, 1::2] + 1j * table[:, 2::2], in_order, rtol=1e-9)
    assert "skrf" not in text


@pytest.mark.parametrize(
    "comment",
    ["", "Émile 滤波器\x00", "a\r# GHz S MA R 1\n1 2 3", "Port Impedance 1 0\nGamma match"],
)
def test_comment_stays_a_comment(comment, tmp_path):
    given, path = response(), tmp_path / "demo.s2p"
    path.write_text(touchstone_text(given, comment), encoding="ascii")
    network = skrf.Network(path)
    np.testing.assert_allclose(network.s, given.s, rtol=1e-9)
    np.testing.assert_array_equal(network.f, given.frequency)
    assert np.all(network.z0 == 75)
