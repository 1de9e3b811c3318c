"""Ladders from Belevitch polynomials, and the way back."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval2d

from stripflow.network.analysis import cascade_of
from stripflow.network.elements import Element, Network
from stripflow.network.kinds import KINDS
from stripflow.pdk.base.errors import InputError
from stripflow.spec.spec import load_spec
from stripflow.synthesis.algebra.belevitch import belevitch
from stripflow.synthesis.algebra.ladder import extract_ladder
from stripflow.synthesis.jobs import network_for
from support import EXAMPLES, run

# Şengül's four examples, recomputed, and two that defeat his rules: type, elements, h, g, f(p).
CASES = {
    "low_pass": (
        "lowpass",
        [("series_l", 6), ("line", 2), ("shunt_c", 3), ("line", 5), ("series_l", 4)],
        [[0.0, 3.15, -1.05], [3.5, -3.8, 23.3], [3.0, 65.4, 0.0], [36.0, 0.0, 0.0]],
        [[1.0, 3.85, 1.45], [6.5, 14.0, 23.3], [15.0, 65.4, 0.0], [36.0, 0.0, 0.0]],
        [1.0],
    ),
    "high_pass": (
        "highpass",
        [("series_c", 6), ("line", 4), ("shunt_l", 3), ("line", 5), ("series_c", 2)],
        [
            [0.013888889, 0.0, 0.0],
            [-0.055555556, 0.49097222, 0.0],
            [0.16666667, -0.24166667, 3.6375],
            [0.0, 4.275, -0.225],
        ],
        [
            [0.013888889, 0.0, 0.0],
            [0.11111111, 0.49097222, 0.0],
            [0.5, 1.65, 3.6375],
            [1.0, 4.725, 1.025],
        ],
        [0.0, 0.0, 0.0, 1.0],
    ),
    "band_pass": (
        "bandpass",
        [("line", 7), ("series_lc_series", 4, 5), ("line", 6), ("shunt_lc_parallel", 3, 2)],
        [
            [1.0, -0.14285714, 0.0],
            [-2.0, 65.071429, -4.3571429],
            [26.0, 186.64286, 4.6428571],
            [30.0, 391.42857, -27.142857],
            [120.0, -17.142857, 0.0],
        ],
        [
            [1.0, 0.14285714, 0.0],
            [8.0, 65.928571, 4.3571429],
            [56.0, 203.35714, 30.357143],
            [90.0, 408.57143, 27.142857],
            [120.0, 17.142857, 0.0],
        ],
        [0.0, 0.0, 30.0],
    ),
    "band_stop": (
        "bandstop",
        [("line", 2), ("shunt_lc_series", 3, 2), ("line", 5), ("series_lc_parallel", 6, 7)],
        [
            [0.0, 3.15, -1.05],
            [2.0, -5.1, 11.2],
            [-6.0, 163.2, -50.4],
            [-24.0, -138.6, 427.2],
            [0.0, 793.8, -264.6],
        ],
        [
            [1.0, 3.85, 1.45],
            [4.0, 9.1, 11.2],
            [54.0, 196.8, 69.6],
            [60.0, 306.6, 427.2],
            [252.0, 970.2, 365.4],
        ],
        [1.0, 0.0, 48.0, 0.0, 252.0],
    ),
    "counter_example_lines_at_both_ends": (
        "lowpass",
        [("line", 2), ("series_l", 1), ("line", 1), ("shunt_c", 1), ("line", 3)],
        [
            [0.0, 2.0833333, -1.0, 2.9166667],
            [0.0, 0.41666667, 5.4166667, -1.5],
            [0.5, 1.25, -0.75, 0.0],
        ],
        [
            [1.0, 3.9166667, 4.0, 3.0833333],
            [1.0, 3.9166667, 6.5833333, 1.5],
            [0.5, 1.75, 0.75, 0.0],
        ],
        [1.0],
    ),
    "counter_example_three_branch_band_stop": (
        "bandstop",
        [
            ("series_lc_parallel", 1, 2),
            ("line", 2),
            ("shunt_lc_series", 3, 1),
            ("line", 0.5),
            ("series_lc_parallel", 2, 2),
        ],
        [
            [0.0, 0.0, 1.875],
            [1.0, -0.5, 4.625],
            [-0.5, 4.75, 16.875],
            [6.5, 0.75, 23.875],
            [0.0, 12.5, 48.75],
            [8.0, 6.0, 29.5],
            [0.0, 0.0, 45.0],
        ],
        [
            [1.0, 2.5, 2.125],
            [2.0, 5.0, 4.625],
            [10.5, 27.25, 19.125],
            [12.5, 28.75, 23.875],
            [30.0, 77.5, 55.25],
            [16.0, 40.0, 29.5],
            [24.0, 60.0, 51.0],
        ],
        [1.0, 0.0, 9.0, 0.0, 26.0, 0.0, 24.0],
    ),
}
PRINTED = {
    "high_pass": (
        [[0.0139, 0, 0], [-0.0556, 0.491, 0], [0.1667, -0.2417, 3.6375], [0, 4.275, -0.225]],
        [[0.0139, 0, 0], [0.1111, 0.491, 0], [0.5, 1.65, 3.6375], [1, 4.725, 1.025]],
    ),
    "band_pass": (
        [
            [1, -0.1429, 0],
            [-2, 65.0714, -4.3571],
            [26, 186.6429, 4.6429],
            [30, 391.4286, -27.1429],
            [120, -17.1429, 0],
        ],
        [
            [1, 0.1429, 0],
            [8, 65.9286, 4.3571],
            [56, 203.3571, 30.3571],
            [90, 408.5714, 27.1429],
            [120, 17.1429, 0],
        ],
    ),
}
BRANCHES = {
    "lowpass": ("series_l", "shunt_c"),
    "highpass": ("series_c", "shunt_l"),
    "bandpass": ("series_lc_series", "shunt_lc_parallel"),
    "bandstop": ("series_lc_parallel", "shunt_lc_series"),
}
_, LOW_PASS, H, G, _ = CASES["low_pass"]


def network_of(rows, load=1.0):
    elements = [
        Element(kind, **dict(zip(KINDS[kind].fields, [*values, math.pi / 4], strict=False)))
        for kind, *values in rows
    ]
    return Network(tuple(elements), 1.0, load)


def assert_same(found, wanted, rel):
    assert [e.kind for e in found.elements] == [e.kind for e in wanted.elements]
    for mine, theirs in zip(found.elements, wanted.elements, strict=True):
        assert mine.values == pytest.approx(theirs.values, rel=rel, abs=0)
    assert (found.source, found.load) == pytest.approx((wanted.source, wanted.load), rel=rel)


def random_ladder(rng, ladder, between=(1,)):
    def values(count):
        return np.exp(rng.uniform(math.log(0.2), math.log(8), count)).tolist()

    rows = [("line", *values(1))] * rng.integers(2)
    first, count = rng.integers(2), rng.integers(1, 5)
    for n in range(count):
        kind = BRANCHES[ladder][(first + n) % 2]
        rows.append((kind, *values(len(KINDS[kind].fields))))
        rows += [
            ("line", z) for z in values(rng.choice(between) if n < count - 1 else rng.integers(2))
        ]
    return network_of(rows, *values(1))


def rounded(matrix):
    return [[float(f"{value:.4g}") for value in row] for row in matrix]


@pytest.mark.parametrize("name", CASES)
def test_published_polynomials_give_their_ladder(name):
    ladder, rows, h, g, _ = CASES[name]
    assert_same(extract_ladder(h, g, ladder), network_of(rows), 1e-6)
    assert_same(extract_ladder(h, g), network_of(rows), 1e-6)


@pytest.mark.parametrize("name", CASES)
def test_published_ladders_give_their_polynomials(name):
    _, rows, h, g, f = CASES[name]
    mine = belevitch(network_of(rows))
    scale = g[0][0] / mine.g[0, 0]
    assert mine.h * scale == pytest.approx(np.array(h), rel=1e-6, abs=1e-9)
    assert mine.g * scale == pytest.approx(np.array(g), rel=1e-6)
    assert mine.f.factor[:, 0] * scale == pytest.approx(f, rel=1e-6)


@pytest.mark.parametrize("name", PRINTED)
def test_printed_digits_are_enough(name):
    ladder, rows, *_ = CASES[name]
    assert_same(extract_ladder(*PRINTED[name], ladder), network_of(rows), 1e-3)


@pytest.mark.parametrize("between", [(1,), (0, 1, 2)], ids=["one line between", "none to two"])
@pytest.mark.parametrize("ladder", BRANCHES)
def test_random_ladders_come_back(ladder, between):
    rng = np.random.default_rng(9)
    for _ in range(25):
        network = random_ladder(rng, ladder, between)
        assert_same(extract_ladder(*belevitch(network)[:2], ladder), network, 1e-6)


def test_resonators_tuned_alike_come_back_from_four_digits():
    shunt, series = ("shunt_lc_series", 3, 1 / 3), ("series_lc_parallel", 0.7, 1 / 0.7)
    network = network_of([shunt, ("line", 1.3), series, ("line", 0.9), shunt])
    h, g, _ = belevitch(network)
    found = extract_ladder(rounded(h), rounded(g), "bandstop")
    assert_same(found, network, 5e-3)
    assert "rounded" in found.notes[0]


def test_one_column_is_a_lumped_ladder():
    found = extract_ladder([[0], [0], [0], [-1]], [[1], [2], [2], [1]])
    assert_same(found, network_of([("shunt_c", 1), ("series_l", 2), ("shunt_c", 1)]), 1e-9)


@pytest.mark.parametrize(
    "rows",
    [
        [("line", 0.5), ("line", 2.2), ("line", 0.7)],
        [("shunt_open_stub", 0.8), ("line", 1.9), ("shunt_open_stub", 0.6)],
        [("shunt_short_stub", 0.8), ("line", 1.9), ("shunt_open_stub", 0.6), ("line", 1.1)],
    ],
)
def test_one_row_is_lines_and_stubs(rows):
    network = network_of(rows, 1.4)
    h, g, _ = belevitch(network)
    assert_same(extract_ladder(h, g), network, 1e-9)
    assert_same(extract_ladder(rounded(h), rounded(g)), network, 5e-3)


def test_polynomials_of_every_kind_of_element_agree_with_the_analysis():
    rows = [
        (kind, *[0.6 + n / 9, 1.3][: len(set(keys) - {"delay"})])
        for n, (kind, keys) in enumerate((name, each.fields) for name, each in KINDS.items())
        if KINDS[kind].chain_matrix
    ]
    network = replace(network_of(rows, 1.7).scaled(75, 2e9 * math.pi), at=1e9)
    h, g, f = belevitch(network)
    omega = np.linspace(0.2, 1.8, 7)
    p, richards = 1j * omega, 1j * np.tan(omega * math.pi / 4)
    response = cascade_of(network.elements, omega * 1e9).response(omega * 1e9, 75, network.load, 75)
    gain = np.abs(f(p, richards) / polyval2d(p, richards, g)) ** 2
    assert gain == pytest.approx(response.gain, rel=1e-8, abs=0)
    assert np.abs(
        polyval2d(p, richards, h) / polyval2d(p, richards, g)
    ) ** 2 + gain == pytest.approx(1)


def test_lines_of_two_lengths_have_no_polynomials():
    with pytest.raises(InputError, match="not commensurate"):
        belevitch(Network((Element("line", z=50, delay=1), Element("line", z=70, delay=2))))


def job(**keys):
    return network_for(load_spec({"polynomials": {"h": H, "g": G} | keys}))


def test_job_is_normalized_until_it_is_given_a_frequency():
    assert_same(job(h=[*H[:3], [36]]), network_of(LOW_PASS), 1e-9)
    scaled = job(at="2 GHz")
    assert_same(scaled, network_of(LOW_PASS).scaled(50, 4e9 * math.pi), 1e-9)
    assert scaled.at == 2e9
    assert job(at="1 GHz", angle="90 deg").elements[1].delay * 1e9 == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ladder": "bandpass"}, 'polynomials.ladder: .*set ladder = "lowpass"'),
        ({"h": [H[0], [3.5, 3.8, 23.3], *H[2:]]}, "not lossless"),
        ({"h": [[0], [3]], "g": [[1], [1]]}, "not lossless"),
        ({"h": [[0], [1]], "g": [[1], [-1]]}, "not Hurwitz"),
        ({"h": [[0]], "g": [[1], [1]]}, "any type"),
        ({"h": [0, 1]}, "polynomials.h: should be a list of rows"),
        ({"h": []}, "is empty"),
        ({"h": [*H, [1]]}, "a power that g lacks"),
        ({"g": [[0]]}, "nothing to extract"),
        ({"g": [[1]] * 30}, "the limit is 20"),
    ],
)
def test_bad_polynomials_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        job(**keys)


def test_example_meets_its_requirements():
    assert run("synth", EXAMPLES / "polynomials.toml").code == 0
