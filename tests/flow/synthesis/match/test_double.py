"""Şengül (2014): the paper's example, recomputed from its inputs."""

from dataclasses import replace
from math import exp, pi

import numpy as np
import pytest
from pytest import approx

from stripflow.methods import (
    Circuit,
    Element,
    Network,
    analyse,
    belevitch,
    double_match,
    mixed_network,
)
from stripflow.network.kinds import KINDS
from stripflow.pdk.base.errors import InputError
from stripflow.synthesis.match.double import double_match_starts
from stripflow.synthesis.match.problem import Problem

BAND, DELAY = (0, 1 / (2 * pi)), 0.2078
SOURCE = Circuit(1, (Element("series_l", l=1),))
LOAD = Circuit(1, (Element("shunt_c", c=3),))
ANTENNA = Circuit(30, (Element("series_lc_series", l=12e-9, c=1e-12),))
H = [[0.494302, 0.110818, 0.0980119], [-0.717327, -1.23126, -1.04275], [-0.461512, -0.582358, 0]]
G = [[1.1155, 2.03889, 1.00479], [1.41437, 2.11083, 1.04275], [0.461512, 0.582358, 0]]


def design(listing, ratio, delay=DELAY):
    words = listing.split()
    elements = [
        Element(kind, **{KINDS[kind].fields[0]: float(value)}, delay=delay * (kind == "line"))
        for kind, value in zip(words[::2], words[1::2], strict=True)
    ]
    return Network((*elements, Element("transformer", ratio=ratio)), 1, 1)


def gain(network, points=1001):
    ended = replace(network, source_model=SOURCE, load_model=LOAD)
    return analyse(ended, np.linspace(*BAND, points)).gain


def squares(network):
    return np.sum((1 - gain(network, 11)) ** 2)


def assert_same(network, expected, tolerance):
    for found, wanted in zip(network.elements, expected.elements, strict=True):
        assert found.to_json() == approx(wanted.to_json(), abs=tolerance)


INITIAL = design("shunt_c 1.3242 line 1.4069 series_l 1.1221 line 2.0537", 1.6098)


def test_the_load():
    load = LOAD.impedance(np.linspace(*BAND, 11))
    assert load[[1, 5, 10]] == approx(
        [0.917431 - 0.275229j, 0.307692 - 0.461538j, 0.1 - 0.3j], abs=1e-6
    )


def test_the_printed_row_and_column_give_the_printed_elements():
    network = mixed_network([0.4943, -0.7174, -0.4615], [0.4943, 0.1108, 0.0980], DELAY)
    assert_same(network, INITIAL, 2e-4)


def test_the_printed_elements_give_the_whole_matrices():
    h, g, f = belevitch(INITIAL)
    assert h / f.factor[0, 0] == approx(np.array(H), abs=1e-5)
    assert g / f.factor[0, 0] == approx(np.array(G), abs=1e-5)


@pytest.mark.parametrize("line_first", [False, True])
@pytest.mark.parametrize(
    ("h_p", "h_lambda"), [([0.3, 1, -2, 0.5], [0.3, -1]), ([-0.2, 1], [-0.2, 2, 1, -3])]
)
def test_any_row_and_column_come_back(h_p, h_lambda, line_first):
    network = mixed_network(h_p, h_lambda, DELAY, line_first=line_first)
    h, _, f = belevitch(network)
    assert (network.elements[0].kind == "line") == line_first
    assert h[:, 0] / f.factor[0, 0] == approx(h_p)
    assert h[0] / f.factor[0, 0] == approx(h_lambda)


@pytest.mark.parametrize(
    ("listing", "ratio", "samples", "least", "most"),
    [
        (
            "shunt_c 1.3242 line 1.4069 series_l 1.1221 line 2.0537",
            1.6098,
            "0.803642 0.812616 0.834481 0.854843 0.856349 0.833513 "
            "0.802131 0.790147 0.820801 0.878111 0.799010",
            0.78963,
            0.88216,
        ),
        (
            "shunt_c 1.302 line 1.067 series_l 0.7195 line 4.499",
            1.569,
            "0.821697 0.830434 0.851588 0.871007 0.872232 0.851021 "
            "0.823790 0.818107 0.854025 0.897629 0.759526",
            0.75953,
            0.89764,
        ),
    ],
    ids=["initial", "optimised"],
)
def test_the_printed_designs(listing, ratio, samples, least, most):
    dense = gain(design(listing, ratio))
    assert dense[::100] == approx(np.array(samples.split(), float), abs=1e-5)
    assert [dense.min(), dense.max()] == approx([least, most], abs=1e-4)


def test_the_published_algorithm():
    start = mixed_network([1, 1, 1], [1, 1, 1], 0.6)
    expected = design(
        "series_l 5.678697 line 3.90628 shunt_c 0.1458833 line 3.90628", 2.414214, 0.6
    )
    assert_same(start, expected, 1e-5)
    assert squares(start) == approx(5.491363, abs=1e-5)
    # Where it ends depends on the optimiser; the printed design has 0.341.
    assert squares(double_match(SOURCE, LOAD, BAND)) < 0.341


def test_the_result_is_in_real_units():
    omega = 2 * pi * 1e9
    source, load = (Circuit(50, (end.elements[0].scaled(50, omega),)) for end in (SOURCE, LOAD))
    found = analyse(double_match(source, load, (0, 1e9)), np.linspace(0, 1e9, 11)).gain
    assert np.sum((1 - found) ** 2) < 0.36


@pytest.mark.parametrize(
    ("listing", "ratio", "delay", "least", "most"),
    [
        (
            "shunt_c 0.7682119 line 0.2987655 series_l 0.01 line 8.580367",
            1.58517,
            0.2078,
            0.81454,
            0.90519,
        ),
        (
            "shunt_c 1.406403 line 0.4210678 series_l 0.06634648 line 87.32279",
            1.578721,
            0.02,
            0.81738,
            0.90534,
        ),
        (
            "shunt_c 1.416946 line 0.5334407 series_l 1.750938 line 3",
            1.582309,
            0.02,
            0.81580,
            0.90420,
        ),
        (
            "line 0.01478843 shunt_c 0.08703424 line 1.36998 series_l 1.793715",
            1.578693,
            0.02,
            0.81739,
            0.90537,
        ),
        ("shunt_c 1.45373 series_l 1.820907", 1.578663, 0, 0.81741, 0.90535),
    ],
)
def test_the_best_designs_known(listing, ratio, delay, least, most):
    dense = gain(design(listing, ratio, delay))
    assert [dense.min(), dense.max()] == approx([least, most], abs=1e-4)
    assert dense.min() < 1 - exp(-2 * pi / 3)  # Fano's limit, 0.8769.


@pytest.mark.parametrize(
    ("h_p", "h_lambda", "delay", "cause"),
    [
        ([1, 1], [0, 1], 1, "same number"),
        ([], [], 1, "same number"),
        ([1, 0], [1], 1, "ends in 0"),
        ([1, np.nan], [1], 1, "finite"),
        ([1], [1, 1], 0, "delay"),
    ],
)
def test_bad_polynomials_are_refused(h_p, h_lambda, delay, cause):
    with pytest.raises(InputError, match=cause):
        mixed_network(h_p, h_lambda, delay)


@pytest.mark.parametrize(("lines", "parts"), [(0, 1), (0, 4), (2, 2), (3, 1)])
def test_starts_have_the_counts_and_can_be_built(lines, parts):
    ranges = {"l_range": (1e-9, 1e-7), "c_range": (2e-13, 1e-10)}
    problem = Problem(Circuit(50), ANTENNA, (1.2e9, 1.7e9), "mixed", lines, 0, parts, **ranges)
    starts = double_match_starts(problem)
    assert starts
    for start in starts:
        kinds = [element.kind for element in start.elements]
        assert (kinds.count("line"), len(kinds)) == (lines, lines + parts)
        for element in start.elements:
            name = KINDS[element.kind].fields[0]
            low, high = getattr(problem, f"{name}_range")
            assert low * (1 - 1e-9) <= element.values[name] <= high * (1 + 1e-9)


def test_an_ideal_start_beats_the_printed_sum():
    problem = Problem(SOURCE, LOAD, BAND, "mixed", 2, 0, 2, DELAY, (0.02, 20), ideal=True)
    assert min(map(squares, double_match_starts(problem))) < 0.291
    assert double_match_starts(replace(problem, stubs=1)) == []
