"""Sümer (2007), at the recomputed values. The docs list where the printed ones differ."""

from math import acosh, cosh, log10, pi, radians, sqrt

import numpy as np
import pytest

import stripflow
from networks import numbers, values
from stripflow.network.analysis import analyse
from stripflow.network.kuroda import dual
from stripflow.synthesis.algebra.extraction import extract
from stripflow.synthesis.responses.characteristic import Characteristic
from stripflow.synthesis.responses.shape import ripple_factor

# Orders 1 to 10, one after the other.
BUTTERWORTH_3_DB = """
    2.0
    1.4142136 1.4142136
    1.0 2.0 1.0
    0.76536686 1.8477591 1.8477591 0.76536686
    0.61803399 1.618034 2.0 1.618034 0.61803399
    0.51763809 1.4142136 1.9318517 1.9318517 1.4142136 0.51763809
    0.44504187 1.2469796 1.8019377 2.0 1.8019377 1.2469796 0.44504187
    0.39018064 1.1111405 1.6629392 1.9615706 1.9615706 1.6629392 1.1111405 0.39018064
    0.34729636 1.0 1.5320889 1.8793852 2.0 1.8793852 1.5320889 1.0 0.34729636
    0.31286893 0.907981 1.4142136 1.782013 1.9753767 1.9753767 1.782013 1.4142136 0.907981
    0.31286893
"""
BUTTERWORTH_1_DB = """
    1.0176943
    1.0088083 1.0088083
    0.7983545 1.596709 0.7983545
    0.64642254 1.5606021 1.5606021 0.64642254
    0.53992051 1.4135303 1.7472195 1.4135303 0.53992051
    0.46251318 1.2636095 1.7261227 1.7261227 1.2636095 0.46251318
    0.40409621 1.1322524 1.6361521 1.8159919 1.6361521 1.1322524 0.40409621
    0.35858254 1.0211567 1.528269 1.8027162 1.8027162 1.528269 1.0211567 0.35858254
    0.32218018 0.92768085 1.4212895 1.7434697 1.8553617 1.7434697 1.4212895 0.92768085
    0.32218018
    0.29242949 0.84866344 1.3218243 1.6655958 1.8463272 1.8463272 1.6655958 1.3218243 0.84866344
    0.29242949
"""
CHEBYSHEV_1_DB = """
    1.0176943
    1.8219345 0.68500921
    2.0235926 0.99410244 2.0235926
    2.0990513 1.0644408 2.8311172 0.78919935
    2.1348815 1.0911073 3.0009229 1.0911073 2.1348815
    2.1545897 1.1041332 3.0634209 1.1517821 2.9366881 0.81008063
    2.1665574 1.1115092 3.093642 1.1735205 3.093642 1.1115092 2.1665574
    2.174359 1.1161082 3.1107376 1.183869 3.148763 1.1695722 2.9685382 0.81751346
    2.1797233 1.1191769 3.1214337 1.1896729 3.174634 1.1896729 3.1214337 1.1191769 2.1797233
    2.1835682 1.1213302 3.1286105 1.1932893 3.1890049 1.1989991 3.1738186 1.176292 2.9824273
    0.82097593
"""
# 0.1 dB and 30°. Not in the thesis.
LINES_15 = """
    2.4520028 0.38301617 3.9748558 0.32820695 4.1948353 0.32071912 4.2406608 0.31928336
    4.2406608 0.32071912 4.1948353 0.32820695 3.9748558 0.38301617 2.4520028
"""
LINES_30 = """
    2.4641908 0.38058486 4.0006741 0.32598215 4.2260342 0.31805888 4.2818674 0.31558699
    4.3032286 0.31453947 4.3130704 0.31404111 4.3177613 0.31381875 4.31949 0.3137781 4.3189305
    0.31390372 4.3158723 0.31424513 4.3090343 0.31496382 4.2947313 0.31653511 4.2613536
    0.32071708 4.1577778 0.33878325 3.5612593 0.55002289
"""
LINES_40 = """
    2.4659718 0.38023737 4.0042805 0.32568784 4.229933 0.31775626 4.2861141 0.31525868 4.3079726
    0.31416975 4.3185353 0.31360939 4.3242811 0.31329454 4.3275864 0.3131128 4.329469 0.31301391
    4.3303978 0.31297495 4.3305745 0.31298773 4.3300355 0.31305486 4.328668 0.31319105 4.3261569
    0.31343045 4.3218136 0.31384746 4.3141052 0.31461698 4.2992039 0.31622148 4.2654119
    0.32042147 4.161535 0.33847812 3.5645138 0.54962566
"""
OMEGA = 2 * pi * 1e9


def design(method, require=(), **keys):
    """For 1 Ω and 1 rad/s."""
    table = {"method": method, "cutoff": "1 GHz", "first": "series", "terminations": "natural"}
    spec = {"filter": table | keys, "require": list(require)}
    return stripflow.synthesize(spec).network.scaled(1 / 50, 1 / OMEGA)


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(
    ("table", "keys", "even_load"),
    [
        (BUTTERWORTH_3_DB, {"response": "butterworth"}, 1),
        (BUTTERWORTH_1_DB, {"response": "butterworth", "ripple": 1}, 1),
        (CHEBYSHEV_1_DB, {"ripple": 1}, 2.6597226),
    ],
    ids=["butterworth 3 dB", "butterworth 1 dB", "chebyshev 1 dB"],
)
def test_prototype_tables(table, keys, even_load):
    ladders = [design("lumped", order=order, **keys) for order in range(1, 11)]
    assert [g for ladder in ladders for g in values(ladder)] == close(numbers(table))
    assert [ladder.load for ladder in ladders] == close([1, even_load] * 5)


def test_singly_terminated_chebyshev():
    ladder = design("lumped", order=5, ripple=0.25, terminations="single")
    half_power = cosh(acosh(1 / ripple_factor(0.25)) / 5)
    assert ladder.source == 0
    assert [g * half_power for g in values(ladder)] == close(
        [1.5864547, 1.785651, 1.8385655, 1.4855786, 0.76995864]
    )


def test_singly_terminated_butterworth():
    ladder = design("lumped", order=7, response="butterworth", terminations="single")
    assert values(ladder) == close(
        [1.5576465, 1.7988277, 1.6588336, 1.3971668, 1.0549581, 0.65597056, 0.22252093]
    )
    omega = np.linspace(0.1, 2, 20)
    denominator = [1, 4.4939592, 10.097835, 14.591794, 14.591794, 10.097835, 4.4939592, 1]
    gain = analyse(ladder, omega / (2 * pi)).gain
    assert gain == pytest.approx(abs(np.polyval(denominator, 1j * omega)) ** -2, rel=1e-5)


@pytest.mark.parametrize(
    ("response", "ripple", "stop", "ratio", "order"),
    [
        ("butterworth", 0.1, 60, 4, 7),
        ("butterworth", 0.1, 60, 3.7576793, 7),
        ("chebyshev", 0.4, 40, 2, 5),
    ],
)
def test_order(response, ripple, stop, ratio, order):
    require = [{"edges": [f"{ratio} GHz", "10 GHz"], "min_loss": stop}]
    assert len(design("lumped", require, response=response, ripple=ripple).elements) == order


@pytest.mark.parametrize(
    ("keys", "half", "peak"),
    [
        ({"ripple": 10 * log10(1.1)}, [3.1786251, 0.44308891, 4.4488728], 41.174503),
        ({"response": "butterworth"}, [1.4773388, 0.35244293, 3.6433709], 30.107239),
    ],
)
def test_five_lines(keys, half, peak):
    network = design("lines", order=5, angle="30 deg", **keys)
    assert values(network) == close(half + half[1::-1])
    assert analyse(network, 3 / (2 * pi)).loss == close([peak])


def test_polynomials_of_five_lines():
    h, g = Characteristic("chebyshev", sqrt(0.1), 0, 5, radians(30)).polynomials()
    assert [-float(c) for c in h] == close([0, 3.1622777, 0, 44.271887, 0, 114.47445])
    assert list(map(float, g)) == close([1, 8.5300233, 28.880649, 74.469788, 83.183091, 114.47882])


@pytest.mark.parametrize(
    ("text", "load"),
    [(LINES_15, 1), (LINES_30, 1.3553613), (LINES_40, 1.3553613)],
    ids=["15", "30", "40"],
)
def test_many_lines(text, load):
    network = design("lines", order=len(numbers(text)), ripple=0.1, angle="30 deg")
    assert [*values(network), network.load] == close([*numbers(text), load])


def test_butterworth_of_two_lines_and_a_stub():
    network = design("stubs", response="butterworth", lines=2, stubs=1, angle="58.5 deg")
    assert network.elements[1].kind == "series_short_stub"
    assert values(network) == close([0.77727848, 1.0185234, 0.77727848])
    assert dual(network).elements[1].kind == "shunt_open_stub"
    h, g = Characteristic("butterworth", 1, 1, 2, radians(58.5)).polynomials()
    numerator = [float((a + b) / g[-1]) for a, b in zip(g, h, strict=True)]
    assert numerator == close([1.1863484, 3.0525699, 2.7409054, 0])
    expected = [0.77727848, 1.7958019, 1.3704527]
    assert values(extract(h, g, ["line", "line", "stub"], 1)) == close(expected)
    assert values(extract(h, g, ["stub", "line", "line"], 1)) == close(expected[::-1])


@pytest.mark.parametrize(
    ("band", "stubs", "lines", "expected", "load"),
    [
        ("lowpass", 3, 2, [0.88994169, 1.7398451, 0.53708628, 1.7398451, 0.88994169], 1),
        ("lowpass", 2, 2, [0.94645478, 1.6546193, 0.70097324, 1.2254615], 0.73781062),
        ("highpass", 2, 1, [1.0260392, 1.5515872, 2.3463265], 2.4074229),
    ],
)
def test_chebyshev_lines_and_stubs(band, stubs, lines, expected, load):
    counts = {"stubs": stubs, "lines": lines}
    network = design("stubs", band=band, ripple=0.1, angle="45 deg", first="shunt", **counts)
    assert [*values(network), network.load] == close([*expected, load])
