import math

import numpy as np
import pytest

from stripflow.network.elements import Element, Network
from stripflow.network.limits import Limit
from stripflow.network.span import default_sweep, design_frequency

LINE = (Element("line", z=50, delay=50e-12),)
PASS = Limit("max_loss", 1, (0, 0.9e9))
STOP = Limit("min_loss", 20, (1.6e9, 30e9))


@pytest.mark.parametrize(
    ("network", "limits", "expected"),
    [
        (Network(LINE, passbands=((0, 1e9),), at=7e9), [PASS], 1e9),
        (Network(LINE, passbands=((2e9, math.inf),)), [], 2e9),
        (Network(LINE, passbands=((2e9, 3e9),)), [], 2.5e9),
        (Network(LINE, passbands=((0, 2e9), (4e9, math.inf))), [], 3e9),
        (Network(LINE, at=7e9), [PASS], 7e9),
        (Network(LINE, at=1).scaled(omega=7e9), [], 7e9),
        (Network(LINE), [STOP, PASS], 0.9e9),
        (Network(LINE), [STOP], 1.6e9),
        (Network(LINE), [], 5e9),
        (Network((Element("shunt_lc_series", l=1e-9, c=1e-9),)), [], 1e9 / (2 * math.pi)),
        (Network((Element("series_l", l=50e-9),)), [], 1e9 / (2 * math.pi)),
        (Network((Element("transformer", ratio=2),)), [], 1e9),
    ],
)
def test_design_frequency(network, limits, expected):
    assert design_frequency(network, limits) == pytest.approx(expected)


def test_a_low_pass_is_swept_evenly_to_four_times_its_edge():
    sweep = default_sweep(Network(LINE, passbands=((0, 1e9),)), [PASS])
    np.testing.assert_allclose(sweep, 4e6 * np.arange(1, 1001))


def test_the_sweep_covers_every_requirement():
    low = Limit("max_loss", 1, (1e5, 0.9e9))
    sweep = default_sweep(Network(LINE, passbands=((0, 1e9),)), [low, STOP])
    assert (sweep[0], sweep[-1]) == (1e5, 30e9)
    assert np.count_nonzero(sweep <= 1e9) >= 100


@pytest.mark.parametrize("bands", [((2.4e9, 2.401e9),), ((0, 2.4e9), (2.401e9, math.inf))])
def test_a_narrow_band_is_resolved(bands):
    sweep = default_sweep(Network(LINE, passbands=bands))
    assert np.count_nonzero((sweep >= 2.4e9) & (sweep <= 2.401e9)) >= 100
    assert np.diff(sweep).min() > 1e3
    assert sweep[-1] >= 4 * 2.401e9
