import pytest

import stripflow
from stripflow.pdk import load_laminate, mode
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.spec import load_spec
from stripflow.synthesis.filters import order_search
from stripflow.synthesis.filters.attempts import Attempts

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


def test_a_search_that_was_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(order_search, "_MOST_EFFORT", 100)
    tight = {"edges": ["0 Hz", "1 GHz"], "max_loss": 0.06}
    with pytest.raises(stripflow.DesignError, match=r"no order that was tried .* of those tried"):
        stripflow.synthesize(low_pass([STOP, tight], method="reflectance"))


@pytest.mark.parametrize("method", ["lumped", "lines", "stubs", "mixed-stubs"])
@pytest.mark.parametrize("level", [30, 300])
def test_an_exact_method_makes_no_filter_of_another_order(method, level):
    spec = load_spec(
        low_pass([{"edges": ["1.02 GHz", "1.1 GHz"], "min_loss": level}], method=method)
    )
    attempts = Attempts(spec.job, spec.limits, ZRange())
    found = order_search.lowest(attempts) or order_search.nearest(attempts)
    assert {plan.order for plan in attempts.made} == {found.plan.order}
    assert (found.shortfall == 0) == (level == 30)


@pytest.mark.parametrize("method", ["lumped", "lines", "stubs", "mixed-stubs"])
@pytest.mark.parametrize(
    "require",
    [
        # Met by an odd order, and missed by the next even one.
        [STOP, {"edges": ["0 Hz", "50 MHz"], "max_loss": 0.05}],
        # Met only where a reflection zero happens to lie.
        [STOP, {"edges": ["600 MHz", "610 MHz"], "min_return_loss": 28}],
    ],
)
def test_the_order_is_the_one_that_making_every_filter_finds(method, require):
    spec = load_spec(low_pass(require, method=method, terminations="natural"))
    every = Attempts(spec.job, spec.limits, ZRange())
    made = (every.make(plan) for order in order_search.ORDERS for plan in every.plans(order))
    first = next(attempt for attempt in made if attempt and not attempt.shortfall)
    assert dict(stripflow.synthesize(spec).network.figures)["order"] == first.plan.order
