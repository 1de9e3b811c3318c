from itertools import permutations

import mpmath
import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.synthesis.algebra.extraction import extract
from stripflow.synthesis.algebra.polynomials import add, evaluate, g_from_h


def test_published_six_lines():
    h = [0.0, -0.70542739, -2.3366388, -3.3332017, -11.845156, -3.259271, -10.410098]
    g = g_from_h(h, lines=6)
    assert g == pytest.approx([1, 6.8642274, 20.309995, 34.239925, 36.661291, 23.169231, 10.458018])
    z = [element.z for element in extract(h, g, ["line"] * 6, 1.0).elements]
    assert z == pytest.approx([0.6125, 1.5597, 0.4625, 1.6564, 0.568, 1.2997], abs=1e-6)


@pytest.mark.parametrize("number", [float, mpmath.mpf])
@pytest.mark.parametrize("sign", [1, -1])
def test_every_order_of_sections_has_the_reflectance_asked_for(number, sign):
    h = [number(sign * c) for c in (0.4, -1.2, 0.3, 2.0, -0.7, 1.5)]
    g = g_from_h(h, lines=2, dc_zeros=1)
    angle = np.linspace(0.1, 1.5, 9)
    wanted = [complex(evaluate(h, at) / evaluate(g, at)) for at in (1j * np.tan(angle)).tolist()]
    for sections in set(permutations(["line", "line", "stub", "stub", "dc_stub"])):
        network = extract(h, g, sections, 1.0)
        assert min(element.z for element in network.elements) > 0
        assert analyse(network, angle / (2 * np.pi)).reflection == pytest.approx(wanted, abs=1e-9)


def test_thirty_lines_come_back_from_h_alone_with_enough_digits():
    mp = mpmath.MPContext()
    mp.dps = 120
    impedances = np.exp(np.random.default_rng(1).uniform(-1.3, 1.3, 30)).tolist()
    voltage, current = [mp.mpf(1)], [mp.mpf(1)]
    for z in map(mp.mpf, reversed(impedances)):
        voltage, current = add(voltage, [0, *current], z), add(current, [0, *voltage], 1 / z)
    h = [coefficient / 2 for coefficient in add(voltage, current, -1)]
    network = extract(h, g_from_h(h, lines=30), ["line"] * 30, 1.0)
    assert [element.z for element in network.elements] == pytest.approx(impedances, rel=1e-14)
