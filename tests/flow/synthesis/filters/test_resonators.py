import numpy as np
import pytest
from scipy.signal import buttap, cheb1ap, freqs_zpk

import stripflow
from boards import example
from stripflow.methods import analyse, belevitch, design_filter, dual
from support import EXAMPLES, run


@pytest.mark.parametrize("order", range(2, 10))
@pytest.mark.parametrize("response", ["chebyshev", "butterworth"])
def test_a_band_pass_has_scipys_response(response, order):
    ripple = {"ripple": 0.2} if response == "chebyshev" else {}
    network = design_filter(
        method="interdigital", response=response, order=order, edges=[1.9e9, 2.1e9], **ripple
    )
    frequency = np.linspace(1.6e9, 2.5e9, 91)
    x = (frequency - 1.9e9 * 2.1e9 / frequency) / 0.2e9
    _, wanted = freqs_zpk(*(cheb1ap(order, 0.2) if ripple else buttap(order)), x)
    assert network.source == network.load == 50
    assert analyse(network, frequency).gain == pytest.approx(abs(wanted) ** 2, rel=1e-6)


def test_the_couplings_are_hong_and_lancasters():
    """Their five hairpins, in section 5.2.3 of the first edition: 0.1 dB, and 20 % of 2 GHz."""
    edges = 2e9 * (np.sqrt(1.01) + np.array([-0.1, 0.1]))
    network = design_filter(method="hairpin", order=5, ripple=0.1, edges=edges.tolist())
    (element,) = network.to_json()["elements"]
    assert element["couplings"] == pytest.approx([0.160, 0.122, 0.122, 0.160], abs=6e-4)
    assert element["external_q"] == pytest.approx([5.734] * 2, abs=1e-3)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_notch_is_the_lumped_band_stop(order):
    keys = {"band": "bandstop", "order": order, "ripple": 0.1, "edges": [1.95e9, 2.05e9]}
    frequency = np.linspace(1.8e9, 2.2e9, 40)
    notch, ladder = (
        analyse(design_filter(method=m, **keys), frequency) for m in ("notch", "lumped")
    )
    assert notch.s == pytest.approx(ladder.s, abs=1e-9)


def test_the_algebra_takes_a_bank_as_its_ladder():
    network = design_filter(method="hairpin", order=2, ripple=0.1, edges=[1.9e9, 2.1e9])
    frequency = np.linspace(1.8e9, 2.2e9, 9)
    assert analyse(dual(network), frequency).gain == pytest.approx(analyse(network, frequency).gain)
    assert len(belevitch(network, at=2e9).g) == 5


def test_synth_prints_the_couplings_and_cohns_loss():
    printed = run("synth", EXAMPLES / "hairpin.toml").out
    assert "coupling 1–2" in printed and "external Q" in printed
    network = stripflow.synthesize(example("hairpin", board=None)).network
    cohn = 4.343 * sum(network.bank.prototype) / network.bank.width / 200
    assert float(network.notes[0].split("costs ")[1].split()[0]) == pytest.approx(cohn, rel=0.02)


def test_the_requirements_choose_the_band_and_the_order():
    result = stripflow.synthesize(EXAMPLES / "interdigital.toml")
    ((low, high),) = result.network.passbands
    assert result.passed and low < 1.396e9 and high > 1.431e9
    steeper = example("interdigital")
    steeper["require"][2]["edges"][0] = "1560 MHz"
    assert stripflow.synthesize(steeper).network.bank.order > result.network.bank.order


def test_too_little_q_is_refused_with_a_laminate_that_has_enough():
    spec = example("interdigital", board={"laminate": "FR-4", "height": "1.6 mm"})
    spec["require"][2]["edges"][0] = "1560 MHz"
    with pytest.raises(stripflow.DesignError, match=r"a Q of about \d+, and 1.6 mm FR-4 has") as no:
        stripflow.synthesize(spec)
    height, laminate = str(no.value).split("; ")[1].split(" has about")[0].split(" mm ")
    assert stripflow.synthesize(spec | {"board": {"laminate": laminate, "height": f"{height} mm"}})


@pytest.mark.parametrize(("method", "width"), [("hairpin", "60 %"), ("notch", "30 %")])
def test_a_wide_band_is_sent_to_another_method(method, width):
    with pytest.raises(stripflow.DesignError, match=f'this one is {width}; use method = "stubs"'):
        design_filter(method=method, order=3, centre=2e9, bandwidth=width)


def test_bands_that_overlap_are_refused():
    spec = example("interdigital")
    spec["require"][2]["edges"][0] = "1420 MHz"
    with pytest.raises(stripflow.DesignError, match="even with no loss"):
        stripflow.synthesize(spec)
