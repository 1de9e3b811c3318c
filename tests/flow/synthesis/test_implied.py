"""The limits that a job sets where the requirements are silent."""

import pytest

import stripflow
from boards import example, sized

BOARD = {"board": {"laminate": "RO4003C"}}


def implied(spec):
    return [str(limit) for limit in stripflow.synthesize(BOARD | spec).implied]


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ({"cutoff": "1 GHz"}, ["loss ≤ 6.5 dB, 0 Hz to 1 GHz", "loss ≥ 10 dB, 2.923 GHz"]),
        (
            {"band": "highpass", "cutoff": "1 GHz"},
            ["loss ≤ 6.5 dB, 1 GHz to 2 GHz", "loss ≥ 10 dB, 342.1 MHz"],
        ),
        (
            {"band": "bandpass", "edges": ["1 GHz", "2 GHz"]},
            ["loss ≤ 6.5 dB, 1 GHz to 2 GHz", "loss ≥ 10 dB, 573 MHz", "loss ≥ 10 dB, 3.49 GHz"],
        ),
        (
            {"band": "bandstop", "edges": ["1 GHz", "4 GHz"]},
            [
                "loss ≤ 6.5 dB, 0 Hz to 1 GHz",
                "loss ≤ 6.5 dB, 4 GHz to 6 GHz",
                "loss ≥ 10 dB, 2 GHz",
            ],
        ),
    ],
)
def test_a_filters_bands(keys, limits):
    assert implied({"filter": {"method": "lumped", "order": 3, "ripple": 0.5} | keys}) == limits


def test_a_stated_loss_takes_its_band_out_but_a_return_loss_does_not():
    job = {"method": "lumped", "order": 3, "response": "butterworth", "cutoff": "1 GHz"}
    require = [
        {"edges": ["0.4 GHz", "0.5 GHz"], "max_loss": 20},
        {"edges": ["0.9 GHz", "1.5 GHz"], "max_loss": 20},
        {"edges": [0, "0.2 GHz"], "min_return_loss": 10},
    ]
    assert implied({"filter": job, "require": require}) == [
        "loss ≤ 9 dB, 0 Hz to 400 MHz",
        "loss ≤ 9 dB, 500 MHz to 900 MHz",
        "loss ≥ 10 dB, 3.163 GHz",
    ]


def test_a_listed_trap_has_its_notch():
    trap = {"kind": "shunt_lc_series", "l": "25.33 nH", "c": "1 pF"}
    passing, notch = stripflow.synthesize(BOARD | {"network": {"elements": [trap]}}).implied
    assert passing.edges[0] == 0 and 0.7e9 < passing.edges[1] < 0.9e9
    assert notch.kind == "min_loss" and notch.edges[0] == pytest.approx(1e9, rel=2e-3)


def test_polynomials_have_a_band_and_sizes_that_the_user_gave_have_none():
    assert implied(example("polynomials", require=None))
    assert not implied(sized(("line", 3, 10), ("line", 0.3, 10), laminate="RO4003C"))


def test_a_stop_band_typed_over_the_pass_band_does_not_lift_its_limit():
    job = {"method": "lumped", "order": 3, "ripple": 0.5, "cutoff": "1 GHz"}
    require = [{"edges": ["0.5 GHz", "3 GHz"], "min_loss": 15}]
    assert "loss ≤ 6.5 dB, 0 Hz to 1 GHz" in implied({"filter": job, "require": require})
