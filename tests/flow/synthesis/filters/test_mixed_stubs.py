from math import pi, radians

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.network.spurious import spurious_bands
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import MixedTable
from stripflow.synthesis.filters.mixed_stubs import mixed_stub_ladder, mixed_stubs_filter
from stripflow.synthesis.responses.prototype import lowpass_prototype

BANDS = {
    "lowpass": {"cutoff": "1 GHz"},
    "highpass": {"cutoff": "1 GHz"},
    "bandpass": {"edges": ["0.7 GHz", "1 GHz"]},
    "bandstop": {"edges": ["0.7 GHz", "1 GHz"]},
}


def design(order, band="lowpass", **keys):
    table = MixedTable(method="mixed-stubs", band=band, **BANDS[band], **keys)
    return mixed_stubs_filter(table, order, ZRange())


def test_the_seventh_order_example_of_the_thesis():
    prototype = lowpass_prototype("butterworth", 7, terminations="single")
    ladder = mixed_stub_ladder(prototype, 1, 1, 0.5)
    parts = [1.5576465, 1.7988277, 1.6588336, 1.3971668, 1.0549581, 0.65597056, 0.22252093]
    stubs = [1.5576465, 0.55591761, 1.6588336, 0.71573417, 1.0549581, 1.5244587, 0.22252093]
    kinds = ["series_l", "series_short_stub", "shunt_c", "shunt_open_stub"] * 4
    assert [e.kind for e in ladder.elements] == kinds[:14]
    assert [e.l or e.c for e in ladder.elements[::2]] == pytest.approx(parts)
    assert [e.z for e in ladder.elements[1::2]] == pytest.approx(stubs)
    loss = analyse(ladder, np.array([0.5, 1.7, 3.4641377]) / (2 * pi)).loss
    assert loss == pytest.approx([0.084636145, 63.428864, 60])
    assert 2 * pi * ladder.passbands[0][1] == pytest.approx(0.65837994)
    (band,) = spurious_bands(ladder, 1.5)
    assert 2 * pi * np.array(band.edges) == pytest.approx([3.5722345, 3.8225704], abs=1e-4)


@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("order", [1, 2, *range(3, 11), 40])
@pytest.mark.parametrize(("response", "ripple"), [("chebyshev", 0.1), ("butterworth", 1.0)])
def test_every_band_holds_its_ripple(band, order, response, ripple):
    first = "series" if order % 3 else "shunt"
    network = design(order, band, response=response, ripple=ripple, first=first)
    assert all(value > 0 for e in network.elements for value in e.values.values())
    assert network.elements[0].kind.startswith(first)
    for passband in network.passbands:
        loss = analyse(network, np.linspace(*passband, 500)).loss
        assert loss.max() == pytest.approx(ripple, abs=1e-6)
    edges = [0.7e9, 1e9] if band.startswith("band") else [1e9]
    assert analyse(network, edges).loss == pytest.approx(ripple, abs=1e-6)
    stopped = {"lowpass": 1.5e9, "highpass": 0.5e9, "bandpass": 0.4e9, "bandstop": 0.85e9}
    assert analyse(network, stopped[band]).loss > 2 * ripple


def test_the_weight_is_the_share_of_the_stubs():
    network = design(5, response="butterworth", weight=0.3, angle="40 deg")
    omega = np.linspace(0.1, 2, 50)
    x = 0.7 * omega + 0.3 * np.tan(omega * radians(40)) / np.tan(radians(40))
    assert analyse(network, omega * 1e9).loss == pytest.approx(10 * np.log10(1 + x**10), abs=1e-9)


def test_a_band_that_hugs_a_transmission_zero_is_reported():
    network = design(7, ripple=0.1, weight=0.01, angle="2 deg")
    (band,) = spurious_bands(network, 90e9)
    assert 45e9 < band.edges[0] < band.edges[1] < 45.3e9
    assert band.loss < 0.01
    assert any(note.startswith("Spurious pass band from 45.") for note in network.notes)


@pytest.mark.parametrize("order", range(3, 11))
def test_chosen_stubs_can_be_etched(order):
    assert all(20 <= e.z <= 130 for e in design(order, ripple=0.1).elements if e.z)


def test_a_bandstop_takes_no_angle():
    with pytest.raises(InputError, match="quarter wave at its notch"):
        design(3, "bandstop", ripple=0.1, angle="30 deg")


@pytest.mark.parametrize("weight", [1.0, 1.5])
def test_the_stubs_cannot_have_more_than_a_share(weight):
    with pytest.raises(InputError, match="between 0 and 1"):
        design(3, ripple=0.1, weight=weight)
