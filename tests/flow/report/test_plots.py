import math

import numpy as np
import pytest

from stripflow.network.limits import Limit
from stripflow.network.response import Response
from stripflow.report.chart import chart_svg
from stripflow.report.plots import response_plots

# Uneven, and fine enough to resolve the narrow band at 2 GHz.
SWEEP = np.union1d(np.geomspace(1e6, 8e9, 3001), np.linspace(1.95e9, 2.05e9, 200))


def butterworth(omega, frequency=SWEEP):
    gain = 1 / (1 + omega**10)
    s = np.zeros((len(frequency), 2, 2), complex)
    return Response(frequency, s, 50.0, (np.sqrt(1 - gain), np.sqrt(gain)))


LOWPASS = butterworth(SWEEP / 1e9)


def test_the_sweep_shows_both_parameters_of_every_response():
    other = butterworth(SWEEP[::3] / 2e9, SWEEP[::3])
    (sweep,) = response_plots({"ideal": LOWPASS, "predicted": other}, [], {2: []})
    assert (sweep.x.title, sweep.x.low, sweep.x.high) == ("Frequency (GHz)", 0, 8)
    at_1_ghz = {curve.style: np.interp(1, curve.x, curve.y) for curve in sweep.curves}
    assert at_1_ghz == pytest.approx(
        {"s21 ideal": -3.01, "s11 ideal": -3.01, "s21 predicted": 0, "s11 predicted": -30.1},
        abs=0.02,
    )


def test_masks_forbid_the_right_side_and_are_in_view():
    limits = [
        Limit("max_loss", 0.5, (0, 0.7e9)),
        Limit("min_loss", 85, (3e9, 8e9)),
        Limit("min_return_loss", 15, (0, 0.5e9)),
    ]
    sweep, close = response_plots({"ideal": LOWPASS}, limits, {2: [(0, 1e9)]})
    assert [(zone.style, zone.side, zone.level, zone.span) for zone in sweep.zones] == [
        ("s21", "below", -0.5, (0, 0.7)),
        ("s21", "above", -85, (3, 8)),
        ("s11", "above", -15, (0, 0.5)),
    ]
    assert sweep.y.low < -85
    assert {each.style.split()[0] for each in close.zones + close.curves} == {"s21"}


@pytest.mark.parametrize(
    ("omega", "passbands", "span"),
    [
        (SWEEP / 1e9, [(0, 1e9)], (0, 1.15)),
        (SWEEP / 1e8, [(0, 1e8)], (0, 115)),
        (1e9 / SWEEP, [(1e9, math.inf)], (0.85, 2.15)),
        ((SWEEP - 2e9) / 2e7, [(1.98e9, 2.02e9)], (1.974, 2.026)),
        (0.5e9 / (SWEEP - 2e9), [(0, 1.5e9), (2.5e9, math.inf)], (0, 5.75)),
    ],
    ids=["lowpass", "megahertz", "highpass", "narrow", "bandstop"],
)
def test_the_close_up_frames_the_pass_band(omega, passbands, span):
    _, close = response_plots({"ideal": butterworth(omega)}, [], {2: passbands})
    assert (close.x.low, close.x.high) == pytest.approx(span)
    assert -5 <= close.y.low < -3.01 and close.y.high == 0
    assert "nan" not in chart_svg(close)


def test_a_high_pass_is_shown_as_far_as_it_is_required():
    limits = [Limit("max_loss", 1, (1.3e9, 5e9))]
    _, close = response_plots({"ideal": butterworth(1e9 / SWEEP)}, limits, {2: [(1e9, math.inf)]})
    assert close.x.high == pytest.approx(5.6)


@pytest.mark.parametrize("edges", [(0.2e9, 0.6e9), (0.5e9, 0.5e9)])
def test_without_a_pass_band_the_limits_say_where_to_look(edges):
    _, close = response_plots({"ideal": LOWPASS}, [Limit("max_loss", 0.2, edges)], {2: []})
    assert 100 < close.x.low < edges[0] / 1e6 <= edges[1] / 1e6 < close.x.high < 700
    assert -0.4 < close.y.low < -0.2


def test_a_shifted_edge_does_not_flatten_the_close_up():
    _, close = response_plots({"ideal": LOWPASS}, [], {2: [(0, 1.9e9)]})
    assert close.y.low >= -8


@pytest.mark.parametrize("band", [(9e9, 10e9), (0, 1e5), (0, 1e6), (8e9, math.inf)])
def test_a_pass_band_outside_the_sweep_has_no_close_up(band):
    assert [plot.title for plot in response_plots({"ideal": LOWPASS}, [], {2: [band]})] == [
        "S21 and S11"
    ]
