import pytest

import stripflow
from stripflow.methods import design_filter
from stripflow.spec.spec import load_spec

BAND = {"band": "bandpass", "method": "lumped", "order": 3, "return_loss": "20 dB"}


@pytest.mark.parametrize("bandwidth", ["5 %", "5%", "100 MHz", "0,1 GHz"])
def test_a_centre_and_a_bandwidth_give_the_edges(bandwidth):
    job = load_spec({"filter": BAND | {"centre": "2 GHz", "bandwidth": bandwidth}}).job
    assert job.edges == pytest.approx((1.95e9, 2.05e9))
    assert job.ripple == pytest.approx(0.043648, abs=1e-6)


def test_python_takes_them_as_numbers():
    network = design_filter(method="hairpin", order=3, centre=2e9, bandwidth=1e8)
    assert network.passbands == ((1.95e9, 2.05e9),)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"centre": "2 GHz"}, "bandwidth: is missing"),
        ({"bandwidth": "5 %"}, "centre: is missing"),
        ({"centre": "2 GHz", "bandwidth": "5"}, 'bandwidth: .* like "5 %"'),
        ({"centre": "2 GHz", "bandwidth": "4 GHz"}, "bandwidth: reaches down to 0 Hz"),
        ({"centre": "2 GHz", "edges": ["1 GHz", "2 GHz"]}, "centre: and edges both set the band"),
        ({"centre": "2 GHz", "bandwidth": "5 %", "band": "lowpass"}, "centre: does not apply"),
        ({"edges": ["1 GHz", "2 GHz"], "ripple": 0.1}, "return_loss: and ripple set the same"),
        ({"method": "hairpin", "order": 10}, "order: 10 is out of range; give 2 to 9"),
        ({"method": "hairpin"}, r"edges: is missing; .* \[\[require\]\]"),
        ({"method": "notch"}, "the notch method cannot make a bandpass"),
    ],
)
def test_a_slip_is_named(keys, message):
    with pytest.raises(stripflow.InputError, match=message):
        stripflow.synthesize({"filter": BAND | keys})
