from dataclasses import replace

import numpy as np
import pytest

from networks import impedances
from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.synthesis.algebra.modelling import Model, best_fit, fixed_point, fixed_point_fit

# The example of Şengül, Yarman, Volmer and Hein (2008), recomputed to more digits than printed.
REAL = [0, -0.025060444, -0.082182153, -0.13035137, -0.13171661]
REAL += [-0.074611486, 0.0096181406, 0.055077036, 0.020896369, -0.03205755]
IMAGINARY = [0, -0.068655331, -0.098032741, -0.075643528, -0.02285643]
IMAGINARY += [0.014956511, -0.0064200957, -0.085668654, -0.14898076, -0.090524172]
PAPER = Model(
    np.arange(10) / (20 * np.pi), np.add(REAL, 1j * np.array(IMAGINARY)), ["line"] * 6, 0.7933
)


def test_published_reflectance_data():
    g = (1.1468, 1.3712, 1.975, 1.3712, 1.1468)
    ladder = [
        Element("series_l", l=v) if k % 2 else Element("shunt_c", c=v) for k, v in enumerate(g)
    ]
    reflection = analyse(Network(tuple(ladder), 1, 1), PAPER.frequency).reflection
    assert reflection == pytest.approx(PAPER.reflectance, abs=1e-7)


def test_published_delay_is_an_eighth_wave_just_past_the_last_sample():
    frequency = 2 * 1.1 * PAPER.frequency[-1]
    network = fixed_point_fit(PAPER).network
    sweep = frequency * np.linspace(0.9, 1.1, 2001)
    assert sweep[analyse(network, sweep).loss.argmax()] == pytest.approx(frequency, rel=1e-4)


def test_published_fixed_point():
    h, g = fixed_point(PAPER)
    assert h == pytest.approx(
        [0, -0.70536727, -2.3368545, -3.3342841, -11.846385, -3.2610213, -10.411164], rel=1e-5
    )
    assert g == pytest.approx(
        [1, 6.864275, 20.310364, 34.241057, 36.663134, 23.170891, 10.459079], rel=1e-5
    )
    fit = fixed_point_fit(PAPER)
    assert impedances(fit.network) == pytest.approx(
        [0.61246264, 1.559781, 0.4625061, 1.6564667, 0.56801242, 1.2996789], rel=1e-5
    )
    assert (fit.rms, fit.worst) == pytest.approx((0.014596069, 0.026543592), rel=1e-5)


def test_fixed_point_with_a_free_load():
    network = fixed_point_fit(replace(PAPER, load=None)).network
    assert [*impedances(network), network.load] == pytest.approx(
        [0.61267854, 1.5599237, 0.46281566, 1.6570473, 0.5685931, 1.3003745, 1.0011208], rel=1e-5
    )


def test_least_squares_improves_on_the_fixed_point():
    fit = best_fit(PAPER)
    assert impedances(fit.network) == pytest.approx(
        [0.59927983, 1.5422881, 0.45761392, 1.6018387, 0.57424741, 1.2419348], rel=1e-3
    )
    assert (fit.rms, fit.worst) == pytest.approx((0.010761424, 0.01897822), rel=1e-3)


def model_of(network, sections, load):
    frequency = np.linspace(0.02, 1.2, 60) / (2 * np.pi)
    return Model(frequency, analyse(network, frequency).reflection, sections, 1.0, load)


@pytest.mark.parametrize("seed", range(20))
def test_random_cascades_come_back(seed):
    z = np.exp(np.random.default_rng(seed).uniform(-1.5, 1.5, min(seed + 1, 10)))
    network = Network(tuple(Element("line", z=value, delay=1.0) for value in z), 1, 1)
    fit = best_fit(model_of(network, ["line"] * len(z), 1.0))
    assert impedances(fit.network) == pytest.approx(z, rel=1e-3)


def test_stubs_a_zero_at_dc_and_the_load_come_back():
    parts = {"shunt_short_stub": 1.7, "line": 0.6, "shunt_open_stub": 2.2}
    network = Network(tuple(Element(kind, z=z, delay=1.0) for kind, z in parts.items()), 1, 0.7)
    found = best_fit(model_of(network, ["dc_stub", "line", "stub"], None)).network
    assert {element.kind: element.z for element in found.elements} == pytest.approx(parts)
    assert found.load == pytest.approx(0.7)
