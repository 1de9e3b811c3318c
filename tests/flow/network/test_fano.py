import math

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.fano import fano_limit
from stripflow.network.terminations import Circuit, Measured
from stripflow.pdk.measured.reflection import Reflection


def limit(band, *elements, r=1.0):
    return fano_limit(Circuit(r, elements), tuple(omega / (2 * math.pi) for omega in band))


@pytest.mark.parametrize(("c", "published"), [(4, 0.7921), (3, 0.8769)])
def test_the_published_limits_and_their_duals(c, published):
    expected = pytest.approx(published, abs=5e-5)
    assert limit((0, 1), Element("shunt_c", c=c)) == expected
    assert limit((0, 1), Element("series_l", l=50 * c), r=50) == expected
    assert limit((1, math.inf), Element("series_c", c=1 / c / 50), r=50) == expected
    assert limit((1, math.inf), Element("shunt_l", l=50 / c), r=50) == expected
    assert limit((0, 1), Element("shunt_c", c=c / 4), Element("transformer", ratio=2)) == expected


@pytest.mark.parametrize(("side", "pair"), [("series", "lc_series"), ("shunt", "lc_parallel")])
def test_a_resonator_takes_the_tighter_limit_however_it_is_listed(side, pair):
    l, c = (5, 0.2) if side == "series" else (0.2, 5)
    coil, capacitor = Element(f"{side}_l", l=l), Element(f"{side}_c", c=c)
    for listed in ((coil, capacitor), (capacitor, coil), (Element(f"{side}_{pair}", l=l, c=c),)):
        # Q = 5 over a fractional width of 1.5; off centre, an octave to either side.
        assert limit((0.5, 2), *listed) == pytest.approx(1 - math.exp(-2 * math.pi / 7.5))
        for band in ((1, 2), (0.5, 1)):
            assert limit(band, *listed) == pytest.approx(1 - math.exp(-2 * math.pi / 5))


def test_a_ladder_is_limited_by_what_stands_next_to_its_resistor():
    """A Butterworth ladder uses up the whole of Bode's integral, so the two must agree."""
    ladder = (Element("series_l", l=math.sqrt(2)), Element("shunt_c", c=math.sqrt(2)))
    omega = (np.arange(200_000) + 0.5) * 2e-4
    reflection = analyse(Network(ladder, 1, 1), omega / (2 * math.pi)).reflection
    integral = -np.log(abs(reflection)).sum() * 2e-4
    assert limit((0, 3), *ladder) == pytest.approx(1 - math.exp(-2 * integral / 3), rel=1e-3)
    assert limit((0, 3), Element("series_l", l=9), ladder[1]) == limit((0, 3), ladder[1])


def test_the_extremes():
    assert limit((0, 1), Element("series_c", c=1)) == 0
    assert limit((1, 1), Element("shunt_c", c=1)) == 1


def test_no_limit_is_claimed_without_a_model_that_gives_one():
    assert limit((0, 1)) is None
    assert limit((0, 1), Element("shunt_lc_series", l=1, c=1)) is None
    assert limit((0, 1), Element("line", z=2, delay=1)) is None
    data = Reflection("load.s1p", np.array([1.0, 2.0]), np.array([0.5, 0.5j]))
    assert fano_limit(Measured(data), (1, 2)) is None
