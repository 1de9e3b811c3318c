import numpy as np
import pytest
from numpy.polynomial import Chebyshev

from networks import values
from stripflow.network.analysis import analyse
from stripflow.synthesis.responses.prototype import lowpass_prototype


def test_published_tables():
    assert values(lowpass_prototype("chebyshev", 5, 0.1)) == pytest.approx(
        [1.1468, 1.3712, 1.975, 1.3712, 1.1468], abs=1e-4
    )
    assert values(lowpass_prototype("butterworth", 3)) == pytest.approx([1, 2, 1])
    natural = lowpass_prototype("chebyshev", 4, 1.0, "series", "natural")
    assert values(natural) == pytest.approx([2.0990513, 1.0644408, 2.8311172, 0.78919935])
    assert natural.load == pytest.approx(2.6597226)


@pytest.mark.parametrize("terminations", ["equal", "natural", "single"])
@pytest.mark.parametrize("first", ["shunt", "series"])
@pytest.mark.parametrize("response", ["chebyshev", "butterworth"])
@pytest.mark.parametrize(("order", "ripple"), [(1, 3), (2, 0.5), (7, 1), (12, 1e-4), (40, 0.1)])
def test_loss_is_the_closed_form(order, ripple, response, first, terminations):
    network = lowpass_prototype(response, order, ripple, first, terminations)
    omega = np.linspace(0, 1.3, 200)
    even = response == "chebyshev" and order % 2 == 0
    modified = even and terminations == "equal"
    shift = np.sin(np.pi / (2 * order)) ** 2 * modified
    x = np.sqrt(omega**2 * (1 - shift) + shift)
    k = Chebyshev.basis(order)(x) if response == "chebyshev" else x**order
    loss = 10 * np.log10(1 + (10 ** (ripple / 10) - 1) * k**2)
    if even and terminations == "single":
        loss -= ripple
    assert analyse(network, omega / (2 * np.pi)).loss == pytest.approx(loss, abs=1e-8)
    assert bool(network.notes) == modified
    assert network.elements[0].is_series == (first == "series" or terminations == "single")
    assert (network.load == 1) == (not even or terminations != "natural")
