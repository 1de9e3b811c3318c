from math import pi, sqrt

import numpy as np
import pytest

from stripflow.network.elements import Element, Network
from stripflow.network.spurious import spurious_bands


@pytest.mark.parametrize("q", [10, 1e4, 1e7])
def test_a_resonance_is_found_however_narrow(q):
    # Two parts, so that the search is not told where they resonate.
    omega = 2 * pi * 1.2345678e9
    parts = (Element("series_l", l=100 * q / omega), Element("series_c", c=1 / (100 * q * omega)))
    (band,) = spurious_bands(Network(parts), 5e9)
    assert band.loss == pytest.approx(0, abs=0.002)
    assert sqrt(np.prod(band.edges)) == pytest.approx(1.2345678e9, rel=0.01 / q)
    assert np.ptp(band.edges) == pytest.approx(1.2345678e9 / q, rel=0.01)
    low, high = str(band).split(" from ")[1].split(",")[0].split(" to ")
    assert low != high


def test_a_pass_band_is_not_spurious():
    stub = Element("shunt_open_stub", z=50, delay=0.25e-9)
    (repeat,) = spurious_bands(Network((stub,), passbands=((0, 0.5e9),)), 3e9)
    reach = np.arctan(2) / (pi / 2) * 1e9
    assert repeat.edges == pytest.approx((2e9 - reach, 2e9 + reach), rel=1e-4)
    assert spurious_bands(Network((stub,), passbands=((0, 0.5e9), (1.5e9, 2.5e9))), 3e9) == ()
