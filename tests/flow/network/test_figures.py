import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.figures import key_figures

SWEEP = np.linspace(0.01, 8, 700)


def figures(element, *passbands):
    network = Network((element,), 1, 1).scaled(omega=2 * math.pi)
    return key_figures(partial(analyse, network), replace(network, passbands=passbands), SWEEP)


def test_a_first_order_low_pass():
    found = figures(Element("series_l", l=2), (0, 0.5))
    assert found.half_power == pytest.approx([1], rel=1e-3)
    assert [each.worst for each in found.worst] == pytest.approx(10 * np.log10([1.25, 5]))
    assert found.rows()[1] == ("worst loss, 0 Hz to 500 mHz", "0.969 dB at 500 mHz")


def test_a_band_stop_has_a_point_on_each_side():
    found = figures(Element("shunt_lc_series", l=1, c=1), (0, 0.5), (2, math.inf))
    assert found.half_power == pytest.approx((17**0.5 + np.array([-1, 1])) / 4, rel=1e-3)
    assert found.worst[-1].limit.edges == (2, 8)


def test_repeats_of_the_pass_band_count_only_when_none_is_named():
    stub = Element("shunt_short_stub", z=0.5, delay=math.pi / 2)
    assert figures(stub, (2.8, 3.2)).half_power == pytest.approx([2.5, 3.5], rel=1e-3)
    assert figures(stub).half_power == pytest.approx([0.5, 1.5, 2.5, 3.5], rel=1e-3)


def test_a_flat_response_has_no_point():
    assert figures(Element("transformer", ratio=9)).rows() == [("3 dB points", "none in the sweep")]
