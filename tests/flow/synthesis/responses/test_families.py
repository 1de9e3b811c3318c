"""The elliptic, inverse Chebyshev and Bessel ladders, against SciPy's prototypes."""

import re
from itertools import permutations

import numpy as np
import pytest
from scipy import optimize, signal

from networks import values
from stripflow import DesignError, InputError
from stripflow.methods import analyse, design_filter, lowpass_prototype
from stripflow.network.response import HALF_POWER_DB
from stripflow.network.zeros import trap_zeros

RESPONSES = ("elliptic", "inverse-chebyshev", "bessel")
BANDS = {
    "lowpass": lambda f: f / 3e8,
    "highpass": lambda f: 3e8 / f,
    "bandpass": lambda f: abs(f - 6e16 / f) / 1e8,
    "bandstop": lambda f: 1e8 / abs(f - 6e16 / f),
}


def scipys_loss(response, order, ripple, rejection, terminations, x):
    if response == "elliptic":
        zpk = signal.ellipap(order, ripple, rejection)
    elif response == "bessel":
        zpk = signal.besselap(order, "mag")
    else:
        zpk = signal.cheb2ap(order, rejection)

    def loss(omega):
        return -20 * np.log10(abs(signal.freqs_zpk(*zpk, np.atleast_1d(omega))[1]))

    edge = 1.0
    if response != "elliptic":
        edge = optimize.brentq(lambda w: loss(w)[0] - ripple, 1e-9, 1 + 9 * (response == "bessel"))
    if order % 2 or response == "bessel":
        return loss(edge * x)
    top, dc = (max(abs(zpk[0])) / edge) ** 2, 0.0
    if response == "elliptic" and terminations == "equal":
        # Each reflection zero mirrors a transmission zero about the stop band's edge.
        stop = optimize.brentq(lambda w: loss(w)[0] - rejection, 1, min(abs(zpk[0])) * (1 - 1e-13))
        dc = stop**2 / top
    stretched = x**2 * (1 - dc) / (top - 1)
    lift = loss(0.0) if terminations == "single" else 0.0
    return loss(edge * np.sqrt((dc + top * stretched) / (1 + stretched))) - lift


@pytest.mark.parametrize("order", range(1, 16))
@pytest.mark.parametrize("response", RESPONSES)
def test_a_seeded_ladder_has_scipys_loss(response, order):
    random = np.random.default_rng([order, RESPONSES.index(response)])
    band = list(BANDS)[(order + RESPONSES.index(response)) % 4]
    ripple, rejection = 10 ** random.uniform(-1.5, 0.3), random.uniform(30, 60)
    rejection += order * (6 if response == "inverse-chebyshev" else 2)
    terminations = str(random.choice(["equal", "equal", "natural", "single"]))
    network = design_filter(
        band=band,
        response=response,
        order=order,
        ripple=ripple,
        first=str(random.choice(["shunt", "series"])),
        terminations=terminations,
        **({"edges": [2e8, 3e8]} if band.startswith("band") else {"cutoff": 3e8}),
        **({} if response == "bessel" else {"rejection": rejection}),
    )
    frequency = np.concatenate([np.geomspace(1e7, 1e10, 1500), np.linspace(1.5e8, 4e8, 1500)])
    wanted = scipys_loss(response, order, ripple, rejection, terminations, BANDS[band](frequency))
    shallow = wanted < 100
    assert analyse(network, frequency).loss[shallow] == pytest.approx(wanted[shallow], abs=0.01)
    is_modified = order % 2 == 0 and response != "bessel"
    assert any("modified" in note for note in network.notes) == is_modified
    is_unequal = is_modified and (response, terminations) == ("elliptic", "natural")
    assert (network.load != pytest.approx(50)) == is_unequal


def test_both_forms_have_scipys_zeros():
    wanted = np.unique(abs(signal.ellipap(5, 0.1, 40)[0]).round(12)) * 1e9
    for first, kind in (("shunt", "series_lc_parallel"), ("series", "shunt_lc_series")):
        network = design_filter(
            response="elliptic", order=5, ripple=0.1, rejection=40, cutoff=1e9, first=first
        )
        assert [each.kind for each in network.elements[1::2]] == [kind, kind]
        assert trap_zeros(network) == pytest.approx(wanted, rel=1e-9)


def test_the_bessel_ladder_is_the_published_one():
    ladder = lowpass_prototype("bessel", 5)
    assert values(ladder) == pytest.approx([0.1743, 0.5072, 0.8040, 1.1110, 2.2582], abs=1e-4)


@pytest.mark.parametrize(("response", "rejection"), [("bessel", None), ("inverse-chebyshev", 40)])
def test_a_flat_response_has_half_power_at_its_edge(response, rejection):
    ladder = lowpass_prototype(response, 4, rejection=rejection)
    assert analyse(ladder, np.array([0.5 / np.pi])).loss == pytest.approx(HALF_POWER_DB)


def by_zero_shifting(ladder, zeros):
    """Its values with the zeros in this order, from its input admittance in plain floats."""

    def admittance(omega):
        reflection = analyse(ladder, np.array([omega / (2 * np.pi)])).reflection[0]
        return (1 - reflection) / (1 + reflection)

    def behind(y, c, l, partner):
        return lambda w: 1 / (1 / (y(w) - 1j * w * c) - 1j * w * l / (1 - w**2 * l * partner))

    found, y = [], admittance
    for zero in zeros:
        below, above = (y(zero * (1 + step)).imag for step in (-1e-5, 1e-5))
        c = (below + above) / (2 * zero)
        partner = ((above - below) / (2e-5 * zero) - c) / 2
        found += [c, 1 / (zero**2 * partner), partner]
        y = behind(y, *found[-3:])
    return [*found, y(0.5).imag / 0.5]


def test_no_other_order_of_the_zeros_has_less_spread():
    ladder = lowpass_prototype("elliptic", 9, 0.05, rejection=45)
    others = [by_zero_shifting(ladder, one) for one in permutations(2 * np.pi * trap_zeros(ladder))]
    spreads = [max(each) / min(each) for each in others if min(each) > 0]
    own = [value for each in ladder.elements for value in each.values.values()]
    assert 1 < len(spreads) < len(others)
    assert max(own) / min(own) == pytest.approx(min(spreads), rel=1e-3)


def test_what_a_refusal_offers_works():
    with pytest.raises(DesignError, match="negative value") as refusal:
        lowpass_prototype("inverse-chebyshev", 7, rejection=30)
    rejection, order = map(int, re.findall(r'= "?(\d+)', str(refusal.value)))
    assert min(values(lowpass_prototype("inverse-chebyshev", 7, rejection=rejection))) > 0
    assert min(values(lowpass_prototype("inverse-chebyshev", order, rejection=30))) > 0
    with pytest.raises(DesignError):
        lowpass_prototype("inverse-chebyshev", 7, rejection=rejection - 1)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("elliptic", 5, None, "shunt", "equal", 40), InputError, "ripple"),
        (("elliptic", 5, 0.1), InputError, "rejection"),
        (("bessel", 5, None, "shunt", "equal", 40), InputError, "no zeros"),
        (("eliptic", 5, 0.1), InputError, "elliptic"),
        (("elliptic", 17, 0.1, "shunt", "equal", 90), DesignError, "up to order 16"),
        (("elliptic", 16, 3, "shunt", "equal", 6), DesignError, "no room"),
    ],
)
def test_a_prototype_that_cannot_be_made_says_why(arguments, error, words):
    with pytest.raises(error, match=words):
        lowpass_prototype(*arguments)
