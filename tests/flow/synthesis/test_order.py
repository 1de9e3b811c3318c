import math

import pytest

from stripflow import DesignError, InputError
from stripflow.network.elements import Element, Network
from stripflow.network.mask import Limit
from stripflow.synthesis.order import lowest_order


def butterworth(order):
    """With its 3 dB point at 1 Hz, so that it loses 10·log10(1 + 4ⁿ) dB at 2 Hz."""
    g = [2 * math.sin((2 * k + 1) * math.pi / (2 * order)) for k in range(order)]
    ladder = [
        Element("series_l", l=value) if k % 2 else Element("shunt_c", c=value)
        for k, value in enumerate(g)
    ]
    return Network(tuple(ladder), 1, 1).scaled(omega=2 * math.pi)


def stop(level):
    return [Limit("min_loss", level, (2, 3))]


@pytest.mark.parametrize(("level", "order"), [(6, 1), (30.1, 5), (30.2, 6), (240, 40)])
def test_the_lowest_order_is_found(level, order):
    network = lowest_order(butterworth, stop(level))
    assert len(network.elements) == order
    assert f"Order {order} " in network.notes[-1]


def test_orders_that_a_method_refuses_are_passed_over():
    def odd_only(order):
        if order % 2 == 0:
            raise DesignError("even")
        return butterworth(order)

    assert len(lowest_order(odd_only, stop(30.2)).elements) == 7


def test_a_mask_out_of_reach_names_the_nearest_order():
    with pytest.raises(DesignError, match=r"Order 40 comes nearest.*240\.824 dB at 2 Hz"):
        lowest_order(butterworth, stop(250))


def test_without_requirements_the_order_is_needed():
    with pytest.raises(InputError, match=r"filter\.order: is missing"):
        lowest_order(butterworth, [])
