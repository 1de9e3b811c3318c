import numpy as np
import pytest
from scipy.optimize import lsq_linear

from stripflow.pdk.base.least_squares import least_squares


def rosenbrock(x):
    return np.hstack([10 * (x[:, 1:] - x[:, :-1] ** 2), 1 - x[:, :-1]])


def test_follows_a_curved_valley():
    assert least_squares(rosenbrock, [-1.2, 1], -np.inf, np.inf) == pytest.approx([1, 1], abs=1e-8)


@pytest.mark.parametrize("size", [10, 40, 80])
def test_active_bounds_agree_with_scipy_and_are_never_crossed(size):
    random = np.random.default_rng(size)
    matrix = random.normal(size=(2 * size, size)) + 2
    target = matrix @ random.normal(size=size)

    def residuals(x):
        assert np.abs(x).max() <= 0.5
        return x @ matrix.T - target

    expected = lsq_linear(matrix, target, (-0.5, 0.5), method="bvls").x
    assert np.sum(np.abs(expected) > 0.499) > 2
    assert least_squares(residuals, np.zeros(size), -0.5, 0.5) == pytest.approx(expected, abs=1e-4)


def test_hinges_are_met_and_an_idle_variable_stays():
    found = least_squares(lambda x: np.maximum(2 - np.exp(x[:, :2]), 0), [0, -1, 0.3], -5, 5)
    assert np.all(np.exp(found[:2]) > 2 - 1e-9)
    assert found[2] == 0.3


def test_steps_back_from_a_trial_with_no_value():
    assert least_squares(lambda x: np.log(x) + 5, [10.0], -100, 100) == pytest.approx(np.exp(-5))


def test_a_start_with_no_value_comes_back():
    assert least_squares(np.log, [-1.0], -2, 2) == [-1.0]


def test_equal_bounds_hold_a_variable():
    assert least_squares(rosenbrock, [0, 0], [2, -9], [2, 9]) == pytest.approx([2, 4])
