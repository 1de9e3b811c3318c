import numpy as np
import pytest

from stripflow.network.cascade import Cascade
from stripflow.parts.medium import Errors, Medium
from stripflow.parts.side_by_side import SideBySide, Tap
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models import coupled

AIR = Substrate(1.0, 0.0, 1e-3, copper=0.0)
FREQUENCY, WIDTH, GAP, LENGTH = np.linspace(0.5e9, 4e9, 8), 2e-3, 0.4e-3, 30e-3
ANGLE = 2 * np.pi * FREQUENCY * LENGTH / 299_792_458


def pair(substrate=AIR, gap=GAP, errors=None):
    return SideBySide(Medium(substrate, FREQUENCY, [WIDTH], errors), [WIDTH] * 2, [gap], LENGTH)


def opened(strips):
    for strip in (0, 1):
        for end in (0, 1):
            strips.close(strip, end, Cascade())
    return strips


def even_and_odd():
    (own, mutual), _ = coupled.side_by_side(AIR, [WIDTH] * 2, [GAP]).air
    return 376.730 / (own + mutual), 376.730 / (own - mutual)


def test_a_pair_with_two_open_ends_is_jones_and_bolljahns_section():
    even, odd = even_and_odd()
    found = opened(pair()).between(Tap(0, 0.0), Tap(1, LENGTH))
    assert found.a / found.c == pytest.approx(-0.5j * (even + odd) / np.tan(ANGLE), rel=2e-3)
    assert found.scale / found.c == pytest.approx(-0.5j * (even - odd) / np.sin(ANGLE), rel=2e-3)


def test_a_pair_that_is_joined_at_its_end_is_schiffmans_all_pass():
    even, odd = even_and_odd()
    strips = pair()
    strips.join(0, 1, 1, Cascade())
    for strip in (0, 1):
        strips.close(strip, 0, Cascade())
    found = strips.between(Tap(0, 0.0), Tap(1, 0.0))
    ratio, square = even / odd, np.tan(ANGLE) ** 2
    assert found.a / found.scale == pytest.approx((ratio - square) / (ratio + square), abs=2e-3)


def test_two_taps_on_a_lone_strip_see_a_line_between_two_stubs():
    found = opened(pair(gap=1.0)).between(Tap(0, 0.8 * LENGTH), Tap(0, 0.3 * LENGTH))
    z, wanted = 376.730 / coupled.side_by_side(AIR, [WIDTH] * 2, [1.0]).air[0, 0], Cascade()
    wanted.shunt(1j * np.tan(0.2 * ANGLE) / z)
    wanted.line(z, 0.5 * ANGLE)
    wanted.shunt(1j * np.tan(0.3 * ANGLE) / z)
    assert found.scattering() == pytest.approx(wanted.scattering(), abs=3e-3)


def test_the_etch_narrows_the_gap_as_it_widens_the_strips():
    slab, taps = Substrate(3.5, 0.003, 1e-3), (Tap(0, 0.0), Tap(1, LENGTH))
    batch = opened(pair(slab, errors=Errors(np.array([[0.0], [1e-4]])))).between(*taps)
    wider = SideBySide(Medium(slab, FREQUENCY, [WIDTH]), [WIDTH + 1e-4] * 2, [GAP - 1e-4], LENGTH)
    for row, strips in enumerate((pair(slab), wider)):
        assert batch.scattering()[row] == pytest.approx(opened(strips).between(*taps).scattering())
