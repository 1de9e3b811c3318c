from pkgutil import resolve_name

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.methods import METHODS, filter_table
from stripflow.synthesis.algebra.line_row import LineRow

FREQUENCY = np.linspace(0, 7.03e9, 301)
EXACT = [
    (name, band, terminations)
    for name in ("lumped", "lines", "stubs", "mixed-stubs")
    for band in METHODS[name].bands
    for terminations in ("equal", "natural", "single")
    if METHODS[name].can(band, terminations)
]


def losses(order, band="lowpass", **keys):
    """The filter's, and its forecast."""
    edges = {"edges": ["1 GHz", "1.7 GHz"]} if band.startswith("band") else {"cutoff": "1 GHz"}
    table = filter_table({"ripple": 0.2, "band": band} | edges | keys)
    method = METHODS[table.method]
    network, forecast = (
        resolve_name(name)(table, order, ZRange()) for name in (method.function, method.forecast)
    )
    return analyse(network, FREQUENCY).loss, forecast


@pytest.mark.parametrize(("method", "band", "terminations"), EXACT)
@pytest.mark.parametrize("response", ["chebyshev", "butterworth"])
@pytest.mark.parametrize("order", [4, 7])
def test_an_exact_forecast_is_the_filters_loss(method, band, terminations, response, order):
    loss, forecast = losses(
        order, band, method=method, terminations=terminations, response=response
    )
    assert forecast.leeway == 0
    expected = np.minimum(forecast.loss(FREQUENCY), 100)
    assert np.minimum(loss, 100) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("method", ["reflectance", "mixed-lines"])
@pytest.mark.parametrize("angle", [None, "22 deg", "37 deg"])
@pytest.mark.parametrize("order", [5, 8])
def test_a_fit_rejects_no_more_than_its_forecast_allows(method, angle, order):
    loss, forecast = losses(order, method=method, angle=angle)
    skirt = (FREQUENCY > 1e9) & (FREQUENCY < 2e9)
    assert np.all(loss[skirt] < forecast.loss(FREQUENCY[skirt]) + forecast.leeway)


def test_a_rows_slopes_are_those_of_its_reflection():
    row, logs = LineRow(np.linspace(0, 1.2, 9), 1.3), np.log([0.4, 2.2, 0.7, 1.6])
    step = 1e-6 * np.eye(len(logs))
    differences = (row.reflection(logs + step) - row.reflection(logs - step)) / 2e-6
    assert row.slopes(logs) == pytest.approx(differences, abs=1e-8)
