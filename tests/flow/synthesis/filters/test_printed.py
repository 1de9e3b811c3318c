"""The stepped and traps methods, as ideal networks."""

import numpy as np
import pytest
import skrf

import stripflow
from boards import example
from stripflow.methods import analyse, design_filter
from stripflow.pdk import load_laminate, width_for
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.methods import filter_table
from stripflow.synthesis.filters.stepped import stepped_filter

BAND = np.linspace(1e6, 1e9, 1500)


def loss_by_skrf(network):
    """Of lines and open stubs, on a medium of 1 m a second."""
    grid = skrf.Frequency.from_f(BAND, unit="Hz")
    media = skrf.media.DefinedGammaZ0(grid, z0_port=50, z0=50, gamma=2j * np.pi * BAND)
    pieces = [media.line(each.delay, "m", z0=each.z) for each in network.elements]
    for at, each in enumerate(network.elements):
        if each.is_shunt:
            pieces[at] = media.shunt(pieces[at] ** media.open())
    whole = skrf.network.cascade_list(pieces)
    whole.renormalize([network.source, network.load])
    return -whole.s_db[:, 1, 0]


def ripples(loss):
    return loss[1:-1][(loss[1:-1] > loss[:-2]) & (loss[1:-1] > loss[2:])]


def zeros_of(network):
    frequency = np.linspace(1e9, 12e9, 22001)
    loss = analyse(network, frequency).loss
    return frequency[np.isin(loss, ripples(loss)) & (loss > 80)]


@pytest.mark.parametrize("seed", range(16))
def test_stepped_lines_have_the_ripple_and_the_cutoff(seed):
    rng = np.random.default_rng(seed)
    order, ripple = 2 + seed % 12, float(10 ** rng.uniform(-2, -0.2))
    first, ohms = str(rng.choice(["shunt", "series"])), float(rng.uniform(30, 90))
    keys = {"order": order, "ripple": ripple, "first": first, "impedance": ohms}
    network = design_filter(method="stepped", cutoff=1e9, **keys)
    assert [each.kind for each in network.elements] == ["line"] * order
    assert [each.z < ohms for each in network.elements[:2]] == [first == "shunt", first != "shunt"]
    assert network.source == network.load == pytest.approx(ohms)
    loss = loss_by_skrf(network)
    assert loss[-1] == pytest.approx(ripple, rel=1e-4) and loss[:-1].max() < ripple
    assert ripples(loss) == pytest.approx([ripple] * ((order - 1) // 2), rel=3e-3)


@pytest.mark.parametrize("order", [1, 4, 7])
def test_a_butterworth_one_rises_steadily_to_half_power(order):
    loss = loss_by_skrf(
        design_filter(method="stepped", response="butterworth", order=order, cutoff=1e9)
    )
    assert loss[-1] == pytest.approx(3.0103, abs=1e-3) and np.diff(loss).min() > -1e-5


@pytest.mark.parametrize("order", [5, 11, 17])
def test_lines_of_little_contrast_still_give_equal_ripples(order):
    table = filter_table({"method": "stepped", "ripple": 0.02, "cutoff": "1 GHz"})
    network = stepped_filter(table, order, ZRange(22, 110))
    assert ripples(loss_by_skrf(network)) == pytest.approx([0.02] * (order // 2), rel=5e-3)


def test_natural_terminations_keep_the_textbook_load():
    network = design_filter(
        method="stepped", order=4, ripple=0.5, cutoff=1e9, terminations="natural"
    )
    assert network.load == pytest.approx(50 / 1.9841, rel=1e-4)
    assert loss_by_skrf(network)[[0, -1]] == pytest.approx([0.5, 0.5], abs=1e-3)


def test_no_wide_line_resonates_across_in_a_required_band():
    spec = example("stepped_lowpass", require=[{"edges": ["9 GHz", "11 GHz"], "min_loss": 1}])
    lowest = min(each.z for each in stripflow.synthesize(spec).network.elements)
    substrate = load_laminate("RO4003C").substrate(height=0.813e-3)
    assert width_for(substrate, lowest, 2e9) < 3e8 / 11e9 / substrate.er**0.5 / 2


def test_the_order_of_a_stepped_filter_is_the_lowest_that_does():
    spec = example("stepped_lowpass")
    del spec["filter"]["order"]
    chosen = stripflow.synthesize(spec)
    assert chosen.passed and len(chosen.network.elements) == 5
    assert not stripflow.synthesize(example("stepped_lowpass", filter={"order": 4})).passed


@pytest.mark.parametrize(
    ("order", "first"), [(3, "shunt"), (4, "series"), (5, "series"), (7, "shunt")]
)
def test_traps_with_no_requirement_keep_the_ripple_and_say_where_the_zeros_are(order, first):
    network = design_filter(method="traps", order=order, ripple=0.1, cutoff=1e9, first=first)
    assert len(network.elements) == order and network.elements[0].is_shunt == (first == "shunt")
    loss = loss_by_skrf(network)
    assert (loss[-1], loss.max()) == pytest.approx((0.1, 0.1), rel=0.01)
    assert all(1.7e9 < 0.25 / each.delay < 3.3e9 for each in network.elements if each.is_shunt)
    assert "1.8 GHz to 3.2 GHz" in " ".join(network.notes)


def test_traps_lie_on_the_harmonics_and_a_requirement_outranks_the_ripple():
    synthesis = stripflow.synthesize(example("traps_lowpass", filter={"ripple": "0.5 dB"}))
    assert synthesis.passed and "come first" in " ".join(synthesis.network.notes)
    zeros = zeros_of(synthesis.network)
    assert all(abs(zeros / harmonic - 1).min() < 0.05 for harmonic in (4.9e9, 7.35e9))


def test_a_wide_stop_band_is_free_of_spikes():
    wide = [{"edges": ["4.8 GHz", "12 GHz"], "min_loss": "30 dB"}]
    network = stripflow.synthesize(example("traps_lowpass", require=wide)).network
    assert analyse(network, np.linspace(4.8e9, 12e9, 50001)).loss.min() > 30


@pytest.mark.parametrize("method", ["stepped", "traps"])
def test_what_cannot_be_made_is_refused_with_its_cause(method):
    table = {"method": method, "ripple": 0.1, "cutoff": "1 GHz"}
    with pytest.raises(InputError, match=r"filter\.order: is missing"):
        stripflow.synthesize({"filter": table})
    inside = [{"edges": ["0.5 GHz", "2 GHz"], "min_loss": 30}]
    with pytest.raises(DesignError, match="wrong side of the cutoff"):
        stripflow.synthesize({"filter": table, "require": inside})
    thin = {"filter": table | {"order": 5, "impedance": 150}, "board": {"laminate": "RO4003C"}}
    with pytest.raises(DesignError, match="laminate"):
        stripflow.synthesize(thin)
