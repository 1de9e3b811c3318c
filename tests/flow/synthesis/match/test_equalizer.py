"""Şengül and Yarman (2008): the paper's example, recomputed from its inputs."""

from dataclasses import replace
from math import exp, pi

import numpy as np
import pytest
from pytest import approx

from networks import impedances, numbers
from stripflow.methods import (
    Circuit,
    Element,
    Model,
    Network,
    analyse,
    best_fit,
    equalizer,
    fixed_point_fit,
)
from stripflow.pdk.base.errors import InputError
from stripflow.synthesis.algebra.extraction import extract
from stripflow.synthesis.algebra.modelling import fixed_point
from stripflow.synthesis.algebra.polynomials import g_from_h
from stripflow.synthesis.match.equalizer import (
    equalizer_starts,
    minimum_reactance,
    traced_resistance,
)
from stripflow.synthesis.match.problem import Problem

BAND, DELAY, GAIN, LINES = (0, 1 / (2 * pi)), 0.6545, (0.7921, 1), ["line"] * 4
ELEVEN, DENSE = np.linspace(*BAND, 11), np.linspace(*BAND, 1001)
LOAD = Circuit(1, (Element("shunt_c", c=4),))
R2 = numbers(
    "0.373664 0.346453 0.304087 0.288379 0.303393 0.332018 "
    "0.342360 0.302517 0.205904 0.090731 0.021980"
)
X2 = numbers(
    "0.000000 -0.060738 -0.084394 -0.083237 -0.088943 -0.124894 "
    "-0.196454 -0.282307 -0.339463 -0.332666 -0.278655"
)
TRACE = Model(ELEVEN, (R2 + 1j * X2 - 1) / (R2 + 1j * X2 + 1), LINES, DELAY, load=None)
ANTENNA = Circuit(30, (Element("series_lc_series", l=12e-9, c=1e-12),))
ANTENNA_BAND = (1.2e9, 1.7e9)


def design(impedances, source, delay=DELAY):
    kinds = [*LINES, "series_short_stub"]
    elements = (Element(k, z=z, delay=delay) for k, z in zip(kinds, impedances, strict=True))
    return Network(tuple(elements), source, 1, load_model=LOAD)


def worst(network):
    return analyse(network, np.linspace(*network.passbands[0], 1001)).gain.min()


def test_the_load():
    load = LOAD.impedance(ELEVEN)
    assert load.real == approx(
        numbers(
            "1.000000 0.862069 0.609756 0.409836 0.280899 0.200000 "
            "0.147929 0.113122 0.088968 0.071633 0.058824"
        ),
        abs=1e-6,
    )
    assert -load.imag == approx(
        numbers(
            "0.000000 0.344828 0.487805 0.491803 0.449438 0.400000 "
            "0.355030 0.316742 0.284698 0.257880 0.235294"
        ),
        abs=1e-6,
    )


def test_the_gain_trace():
    load = LOAD.impedance(ELEVEN)
    resistance = traced_resistance(ELEVEN, load.real, 4, GAIN)
    reactance = minimum_reactance(np.linspace(0, 1.1, 12), np.append(resistance, 0))[:-1]
    gain = numbers(
        "0.792100 0.817970 0.888118 0.969740 0.998518 0.938424 "
        "0.842737 0.792363 0.842737 0.986164 0.792100"
    )
    foster = numbers(
        "0.000000 0.405566 0.572198 0.575040 0.538381 0.524894 "
        "0.551484 0.599049 0.624160 0.590546 0.513949"
    )
    assert resistance == approx(R2, abs=1e-6)
    assert reactance == approx(X2, abs=1e-6)
    assert 4 * resistance * load.real / (resistance + load.real) ** 2 == approx(gain, abs=1e-6)
    assert -(load.imag + reactance) == approx(foster, abs=1e-6)


@pytest.mark.parametrize("order", [3, 4])
def test_a_band_pass_trace_crosses_the_load_at_each_peak(order):
    resistance = traced_resistance(np.linspace(2, 3, 400), np.ones(400), order, (0.8, 1))
    gain = 4 * resistance / (1 + resistance) ** 2
    assert [gain[0], gain[-1], gain.min(), gain.max()] == approx([0.8, 0.8, 0.8, 1], abs=1e-4)
    assert np.count_nonzero(np.diff(resistance > 1)) == order


def test_minimum_reactance_is_that_of_a_parallel_rc():
    omega = np.append(0, np.geomspace(1e-2, 1e3, 400))
    impedance = 1 / (1 + 1j * omega)
    assert minimum_reactance(omega, impedance.real) == approx(impedance.imag, abs=2e-4)


def test_the_printed_polynomials():
    h, g = (
        [-0.6492, -3.0477, -17.2858, -16.3815, -46.6935],
        [1.1922, 6.8694, 23.629, 29.4148, 46.7042],
    )
    assert g_from_h(h, 4) == approx([1.19225, 6.86934, 23.629, 29.4148, 46.7042], rel=1e-5)
    network = extract(h, g, LINES, DELAY)
    assert impedances(network) == approx([0.123793, 1.1041, 0.126712, 0.720724], abs=1e-4)
    assert network.load == approx(0.294884, abs=1e-5)
    error = abs(analyse(network, ELEVEN).reflection - TRACE.reflectance)
    assert [np.sqrt(np.mean(error**2)), error.max()] == approx([0.099281, 0.150213], abs=1e-4)


def test_the_fixed_point_and_least_squares():
    h, g = fixed_point(TRACE)
    assert h == approx([-0.664294, -2.80032, -18.0703, -15.275, -49.2043], rel=1e-4)
    assert g == approx([1.20054, 6.79732, 24.3099, 29.1864, 49.2145], rel=1e-4)
    published, refined = fixed_point_fit(TRACE), best_fit(TRACE)
    assert [published.rms, published.worst] == approx([0.117099, 0.180260], rel=1e-3)
    assert [refined.rms, refined.worst] == approx([0.032780, 0.064107], rel=1e-3)
    assert impedances(refined.network) == approx([0.121623, 0.995543, 0.151418, 0.455294], rel=1e-3)
    assert refined.network.load == approx(0.367296, rel=1e-3)


@pytest.mark.parametrize(
    ("foster", "values", "source", "least"),
    [
        ("series", [0.758870, 0.129389, 1.129571, 0.125529, 0.737], 0.287555, 0.48878),
        (None, [0.080452, 0.588441, 0.0990853, 0.785478], 0.211466, 0.50273),
    ],
)
def test_the_published_algorithm(foster, values, source, least):
    network = equalizer(LOAD, BAND, LINES, DELAY, GAIN, source=1, foster=foster)
    assert impedances(network) == approx(values, rel=1e-3)
    assert network.elements[0].ratio ** -2 == approx(source, rel=1e-3)
    assert worst(network) == approx(least, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "source", "gain", "least_below_95_percent", "most"),
    [
        (
            [0.7207, 0.1267, 1.1041, 0.1238, 0.7787],
            0.2949,
            "0.703497 0.750338 0.830262 0.798141 0.694727 0.671442 "
            "0.737840 0.687829 0.543946 0.747900 0.325169",
            0.53968,
            0.96840,
        ),
        (
            [0.5204, 0.1657, 0.8837, 0.1307, 0.8288],
            0.3395,
            "0.756858 0.765955 0.778732 0.771089 0.749309 0.745616 "
            "0.768138 0.771189 0.735286 0.768582 0.632797",
            0.73193,
            0.79614,
        ),
        (
            [0.75887, 0.129389, 1.12957, 0.125529, 1.08876],
            0.28755546,
            "0.693825 0.755006 0.869748 0.850433 0.754695 0.776066 "
            "0.880386 0.756685 0.709323 0.653850 0.044661",
            0.17275,
            0.90591,
        ),
    ],
    ids=["printed initial", "printed optimised", "stub by least squares"],
)
def test_designs_that_fall_off_at_the_edge(values, source, gain, least_below_95_percent, most):
    dense = analyse(design(values, source), np.linspace(*BAND, 4001)).gain
    assert dense[::400] == approx(numbers(gain), abs=2e-5)
    assert [dense[:3800].min(), dense.max()] == approx([least_below_95_percent, most], abs=1e-4)


@pytest.mark.parametrize(
    ("values", "source", "delay", "least", "most"),
    [
        ([0.421444, 0.175058, 0.766447, 0.127747, 0.746018], 0.323615, 0.6545, 0.73881, 0.80110),
        ([0.0747518, 0.0371605, 9.71488, 0.010035, 11.546], 0.342578, 0.05, 0.75141, 0.81033),
        ([0.49766, 0.137264, 1.04053, 0.1, 1.04602], 0.331906, 0.510753, 0.74838, 0.80121),
        ([0.239661, 0.502079, 0.261269, 0.2, 0.610456], 0.319795, 0.6545, 0.72179, 0.79107),
        ([0.218546, 0.685561, 0.2, 0.2, 0.802716], 0.329987, 0.541382, 0.73178, 0.78579),
        ([0.663323, 0.696145, 1.22274, 0.223052, 0.952318], 1, 0.6545, 0.61261, 1.00000),
    ],
)
def test_the_best_designs_known(values, source, delay, least, most):
    gain = analyse(design(values, source, delay), DENSE).gain
    assert [gain.min(), gain.max()] == approx([least, most], abs=1e-4)
    assert gain.min() < 1 - exp(-2 * pi / 4)  # Fano's limit, 0.7921.


def test_the_admittance_version_is_the_dual():
    series = equalizer(LOAD, BAND, LINES, DELAY, GAIN, source=1)
    dual_load = Circuit(1, (Element("series_l", l=4),))
    shunt = equalizer(dual_load, BAND, LINES, DELAY, GAIN, source=1, foster="shunt")
    assert shunt.elements[-1].kind == "shunt_open_stub"
    assert impedances(shunt) == approx(np.reciprocal(impedances(series)), rel=1e-5)


@pytest.mark.parametrize("sections", [LINES[:3], ["line", "dc_stub", "line"]])
@pytest.mark.parametrize("foster", ["series", None])
def test_a_band_pass_load_gains(sections, foster):
    network = equalizer(
        ANTENNA, ANTENNA_BAND, sections, 1e-10, (0.85, 1), foster=foster, fit=best_fit
    )
    assert worst(network) > worst(replace(network, elements=())) + 0.03


@pytest.mark.parametrize(
    "bad",
    [
        {"band": (1, 0)},
        {"sections": []},
        {"delay": 2},
        {"gain": (0.9, 0.8)},
        {"source": 0},
        {"foster": "both"},
        {"points": 1},
    ],
)
def test_bad_input_is_named(bad):
    good = {"band": BAND, "sections": LINES, "delay": DELAY, "gain": GAIN}
    with pytest.raises(InputError, match=next(iter(bad))):
        equalizer(LOAD, **good | bad)


@pytest.mark.parametrize(("lines", "stubs"), [(1, 0), (3, 0), (1, 1), (3, 2), (1, 3)])
def test_starts_have_the_counts_and_can_be_built(lines, stubs):
    starts = equalizer_starts(Problem(Circuit(50), ANTENNA, ANTENNA_BAND, "lines", lines, stubs, 0))
    assert starts
    for start in starts:
        kinds = [element.kind for element in start.elements]
        assert (kinds.count("line"), len(kinds)) == (lines, lines + stubs)
        assert all(kind == "line" or kind.startswith("shunt") for kind in kinds)
        assert all(20 - 1e-9 <= z <= 120 + 1e-9 for z in impedances(start))


def test_an_ideal_start_beats_the_printed_one():
    wide = (0.02, 20)
    problem = Problem(Circuit(1), LOAD, BAND, "lines", 4, 1, 0, DELAY, wide, wide, ideal=True)
    assert max(map(worst, equalizer_starts(problem))) > 0.54


@pytest.mark.parametrize(
    "change", [{"parts": 1}, {"source": ANTENNA}, {"load": Circuit(-5)}, {"lines": 0}]
)
def test_no_start_where_the_method_does_not_apply(change):
    problem = Problem(Circuit(50), ANTENNA, ANTENNA_BAND, "lines", 2, 0, 0)
    assert equalizer_starts(replace(problem, **change)) == []
