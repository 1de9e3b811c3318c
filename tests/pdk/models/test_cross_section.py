import math

import numpy as np
import pytest
import skrf

from stripflow.pdk.models.cross_section import capacitances, resistance
from stripflow.pdk.models.microstrip import ETA_0


def wave(strips, thickness, er, volts=(1,)):
    """Impedance and εeff."""
    filled, air = ((capacitances(strips, thickness, each) @ volts)[0] for each in (er, 1))
    return ETA_0 / math.sqrt(filled * air), filled / air


@pytest.mark.parametrize("er", [2.2, 4.4, 10.2])
@pytest.mark.parametrize("width", [0.1, 1, 8])
def test_a_thin_strip_is_that_of_scikit_rf(er, width):
    theirs = skrf.media.MLine(
        skrf.Frequency(1, 1, 1, "MHz"), w=width * 1e-3, h=1e-3, t=None, ep_r=er, tand=0, rho=None
    )
    expected = theirs.z0_characteristic.real.item(), theirs.ep_reff_f.real.item()
    assert wave([(0, width)], 0, er) == pytest.approx(expected, 2e-3)


@pytest.mark.parametrize(
    ("copper", "even", "odd"),
    [(0, (73.19, 2.971), (44.86, 2.477)), (0.035, (72.00, 2.939), (42.07, 2.359))],
)
def test_a_coupled_pair_has_the_modes_that_finite_differences_give(copper, even, odd):
    strips = np.array([(-0.9, -0.1), (0.1, 0.9)]) / 0.508
    assert wave(strips, copper / 0.508, 3.66, (1, 1)) == pytest.approx(even, 3e-3)
    assert wave(strips, copper / 0.508, 3.66, (1, -1)) == pytest.approx(odd, 3e-3)


def test_a_very_wide_strip_has_the_resistance_of_two_plates():
    assert 0.9 < resistance(100, 0.05) / (2 / 100) < 1
