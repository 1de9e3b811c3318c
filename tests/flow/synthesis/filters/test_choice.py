import pytest

import stripflow
from stripflow.pdk import load_laminate, mode

STOP = {"edges": ["1.6 GHz", "2.2 GHz"], "min_loss": 30}
METHODS = ["lumped", "reflectance", "lines", "stubs", "mixed-stubs", "mixed-lines"]


def low_pass(require=(STOP,), **keys):
    return {"filter": {"ripple": 0.1, "cutoff": "1 GHz"} | keys, "require": list(require)}


@pytest.mark.parametrize("method", METHODS)
def test_the_order_is_the_lowest_that_meets_the_mask(method):
    chosen = stripflow.synthesize(low_pass(method=method))
    order = int(
        next(
            note for note in chosen.network.notes if "lowest" in note and note.startswith("Order")
        ).split()[1]
    )
    assert chosen.passed
    assert not stripflow.synthesize(low_pass(method=method, order=order - 1)).passed


@pytest.mark.parametrize(("level", "order"), [(6, 1), (30, 5), (30.2, 6)])
def test_a_butterworth_order_is_the_textbook_one(level, order):
    stop = {"edges": ["2 GHz", "3 GHz"], "min_loss": level}
    spec = low_pass([stop], method="lumped", response="butterworth", ripple=None)
    assert len(stripflow.synthesize(spec).network.elements) == order


def test_the_angle_moves_the_next_pass_band_out_of_the_stop_band():
    stop = {"edges": ["2 GHz", "5.5 GHz"], "min_loss": 20}
    assert stripflow.synthesize(low_pass([stop], method="lines", order=7)).passed


def test_the_angle_keeps_lines_etchable():
    spec = low_pass([], method="reflectance", order=5, ripple=0.2, impedance=75)
    network = stripflow.synthesize(spec | {"board": {"laminate": "FR4"}}).network
    highest = mode(load_laminate("FR4").substrate(), 0.15e-3, 1e9).z0
    assert max(each.z for each in network.elements) <= highest


@pytest.mark.parametrize(
    ("require", "words"),
    [
        ({"edges": ["1.001 GHz", "2 GHz"], "min_loss": 90}, "Order .* comes nearest"),
        ({"edges": ["0 Hz", "900 GHz"], "max_loss": 1}, "outside the pass band"),
    ],
)
def test_a_mask_that_no_order_meets_is_named(require, words):
    with pytest.raises(stripflow.DesignError, match=f"no order up to .*40.*{words}"):
        stripflow.synthesize(low_pass([require], method="lumped"))


def test_without_requirements_the_order_is_needed():
    with pytest.raises(stripflow.InputError, match=r"filter\.order"):
        stripflow.synthesize(low_pass([]))
