import numpy as np
import pytest
from scipy.optimize import brentq

from networks import impedances
from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import ReflectanceTable
from stripflow.synthesis.filters.reflectance import reflectance_filter
from stripflow.synthesis.responses.prototype import lowpass_prototype

PAPER = {"lines": 6, "angle": "0.7933 rad", "fit": ["0 Hz", "0.9 GHz"], "points": 10}


def design(order=5, **keys):
    table = ReflectanceTable.model_validate({"ripple": 0.1, "cutoff": "1 GHz"} | keys)
    return reflectance_filter(table, order, ZRange())


def test_published_filter():
    network = design(**PAPER, refine=False)
    assert impedances(network) == pytest.approx([30.62, 77.99, 23.13, 82.82, 28.4, 64.98], abs=0.02)
    assert network.elements[0].delay * 2e9 * np.pi == pytest.approx(0.7933)
    assert network.passbands == ((0, 1e9),)
    assert "0.015 rms and 0.027 at worst" in network.notes[0]


def test_refining_reaches_the_least_squares_optimum():
    assert impedances(design(**PAPER)) / 50 == pytest.approx(
        [0.59927983, 1.5422881, 0.45761392, 1.6018387, 0.57424741, 1.2419348], rel=1e-3
    )


def loss(network, omega):
    return analyse(network, np.asarray(omega) / (2 * np.pi)).loss


def half_power(network, low, high):
    return brentq(lambda omega: loss(network, omega)[0] - 10 * np.log10(2), low, high)


def test_published_response():
    printed = (0.6125, 1.5597, 0.4625, 1.6564, 0.568, 1.2997)
    lines = Network(tuple(Element("line", z=z, delay=0.7933) for z in printed), 1, 1)
    assert loss(lines, np.linspace(0, 0.9, 2001)).max() == pytest.approx(0.10270558, rel=1e-5)
    assert loss(lines, [1, 1.5, 2, 1.9800786]) == pytest.approx(
        [0.12739169, 14.996645, 20.380198, 20.388988], rel=1e-5
    )
    edges = [half_power(lines, *span) for span in ((1, 2), (2, 4), (4, 6))]
    assert edges == pytest.approx([1.1429272, 2.8172299, 5.1030844], rel=1e-5)
    # The reference ladder has its values rounded to four places.
    lumped = lowpass_prototype("chebyshev", 5, 0.1)
    assert [half_power(lumped, 1, 2), *loss(lumped, [1.5, 2])] == pytest.approx(
        [1.1347254, 19.498322, 34.847434], rel=1e-4
    )


@pytest.mark.parametrize("first", ["shunt", "series"])
@pytest.mark.parametrize(
    ("order", "ripple", "terminations"),
    [
        (3, 0.5, "equal"),
        (4, 0.1, "natural"),
        (6, 0.01, "equal"),
        (9, 0.2, "equal"),
        (40, 0.1, "equal"),
    ],
)
def test_chosen_lines_hold_the_ripple_reject_and_can_be_etched(order, ripple, terminations, first):
    network = design(order, ripple=ripple, first=first, terminations=terminations, impedance=75)
    assert analyse(network, np.linspace(0, 1e9, 4001)).loss.max() < 1.15 * ripple
    lumped = lowpass_prototype("chebyshev", order, ripple, first, terminations)
    assert analyse(network, [1.4e9]).loss > 0.5 * loss(lumped, 1.4)
    assert network.load == pytest.approx(75 * lumped.load)
    assert impedances(network) / 75 == pytest.approx(np.clip(impedances(network) / 75, 0.3, 2.4))


def test_butterworth_has_half_power_at_the_cutoff():
    network = design(7, response="butterworth", ripple=None)
    assert analyse(network, [1e9]).loss == pytest.approx(3.01, abs=0.1)


def test_a_poor_fit_says_so():
    assert "The fit is poor" in design(9, fit=["0 Hz", "1.5 GHz"], lines=5).notes[-1]
    assert not any("poor" in note for note in design().notes)


def test_a_fixed_point_past_the_reach_of_floats_is_refused():
    with pytest.raises(DesignError, match="fixed point breaks down"):
        design(39, refine=False, angle="30 deg", lines=60)


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"angle": "45 deg", "fit": ["0 Hz", "2 GHz"]}, "fit"),
        ({"fit": ["1.2 GHz", "2 GHz"]}, "fit"),
        ({"lines": 6, "points": 3}, "points"),
    ],
)
def test_refusals_name_the_key(keys, key):
    with pytest.raises(InputError) as refusal:
        design(**keys)
    assert refusal.value.key == f"filter.{key}"
