from dataclasses import replace
from math import pi

import numpy as np
import pytest

from stripflow.board.process import Process
from stripflow.board.realize import realize
from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.limits import Limit, judge
from stripflow.network.span import design_frequency
from stripflow.pdk.base.errors import DesignError
from stripflow.rewrite.forms import buildable_forms
from stripflow.spec.board import BoardTable
from stripflow.synthesis.jobs import design_filter

SWEEP = np.linspace(1e7, 5e9, 700)
EIGHTH = 125e-12
BANDS = {
    "lowpass": {"cutoff": 1e9},
    "highpass": {"cutoff": 1e9},
    "bandpass": {"edges": [0.8e9, 1.2e9]},
    "bandstop": {"edges": [0.7e9, 1.3e9]},
}
STOPPED = {"lowpass": 1.5e9, "highpass": 0.6e9, "bandpass": 1.45e9, "bandstop": 0.85e9}


def filter_of(method, band, order=5, **keys):
    return design_filter(method=method, band=band, order=order, ripple=0.1, **BANDS[band] | keys)


def process_for(network, **board):
    table = BoardTable(**{"laminate": "RO4003C"} | board)
    return Process(table.substrate, table.rules, design_frequency(network), table.stock)


def best(network, ports=50.0, limits=(), **board):
    process = process_for(network, **board)
    form = next(buildable_forms(network, process, ports, limits))
    assert len(realize(form, process)) == len(form.elements)
    assert (form.source, form.load) == ((ports, ports) if ports else (network.source, network.load))
    assert (form.passbands, form.at) == (network.passbands, network.at)
    return form


def assert_exact(form, network):
    assert analyse(form, SWEEP).gain == pytest.approx(analyse(network, SWEEP).gain, abs=1e-9)
    assert not form.warnings


def worst_loss(form):
    inside = [np.linspace(low, min(high, 4e9), 400) for low, high in form.passbands]
    return analyse(form, np.concatenate(inside)).loss.max()


def line(z, delay=EIGHTH, **more):
    return Element("line", z=z, delay=delay, **more)


def test_a_buildable_network_is_left_alone():
    network = filter_of("stubs", "lowpass")
    form = best(network)
    assert (form.elements, form.notes) == (network.elements, ())


@pytest.mark.parametrize("band", BANDS)
def test_a_filter_of_series_stubs_has_an_exact_form(band):
    network = filter_of("stubs", band, first="series")
    form = best(network)
    assert_exact(form, network)
    assert form.notes


def test_series_stubs_without_lines_get_them_from_the_ports():
    stub = Element("series_short_stub", z=60, delay=EIGHTH)
    network = Network((stub, Element("shunt_open_stub", z=45, delay=EIGHTH), stub), at=1e9)
    form = best(network)
    assert_exact(form, network)
    assert "Kuroda" in form.notes[-1]


def test_kuroda_works_among_lumped_parts():
    stub = Element("series_short_stub", z=40, delay=EIGHTH)
    network = Network((Element("shunt_c", c=2e-12), stub, line(30), line(60, 70e-12)), at=1e9)
    form = best(network)
    assert_exact(form, network)
    assert [each.kind for each in form.elements] == ["shunt_c", "line", "shunt_open_stub", "line"]


@pytest.mark.parametrize("first", ["shunt", "series"])
def test_norton_makes_the_ends_of_a_band_pass_equal(first):
    network = filter_of("lumped", "bandpass", 4, terminations="natural", first=first)
    form = best(network, package="0402")
    assert_exact(form, network)
    assert "Norton" in form.notes[-1]


def test_kuroda_makes_the_ends_of_a_high_pass_equal():
    network = filter_of("stubs", "highpass", 4, terminations="natural")
    assert network.load != pytest.approx(50)
    assert_exact(best(network), network)


def test_a_transformer_is_absorbed_and_the_level_scaled():
    elements = (line(40), Element("transformer", ratio=2.0), line(25))
    network = Network(elements, source=75, load=75 / 4, at=1e9)
    assert_exact(best(network), network)


def test_the_dual_keeps_unequal_ends():
    network = Network((line(190), line(60)), source=50, load=75, at=1e9)
    form = best(network, ports=None)
    assert_exact(form, network)
    assert "dual" in form.notes[0]


def test_given_sizes_stay_and_the_transformer_becomes_lines():
    drawn = line(25, size=(3e-3, 20e-3))
    network = Network(
        (Element("transformer", ratio=2**0.5), drawn), load=25, passbands=((0.8e9, 1.2e9),)
    )
    form = best(network, ports=None)
    assert form.elements[-1] == drawn
    assert {each.kind for each in form.elements} == {"line"}
    assert worst_loss(form) < 0.1


@pytest.mark.parametrize("order", [3, 6, 9])
@pytest.mark.parametrize("band", BANDS)
def test_mixed_stubs_keep_their_response(band, order):
    network = filter_of("mixed-stubs", band, order)
    form = best(network)
    at = [STOPPED[band]]
    assert worst_loss(form) < 0.21
    assert analyse(form, at).loss[0] > 0.89 * min(analyse(network, at).loss[0], 40) - 0.1
    assert "series" in " ".join(form.notes) and not form.warnings


@pytest.mark.parametrize(("band", "order"), [("bandstop", 7), ("bandstop", 9), ("highpass", 9)])
def test_a_refit_does_not_hang_on_the_last_bits(band, order):
    network = filter_of("mixed-stubs", band, order)
    nudged = (each.scaled(1 + 1e-15 * (n % 3)) for n, each in enumerate(network.elements))
    one, other = best(network), best(replace(network, elements=tuple(nudged)))
    assert analyse(one, SWEEP).gain == pytest.approx(analyse(other, SWEEP).gain, abs=1e-3)


def test_required_rejection_is_kept():
    network = filter_of("mixed-stubs", "lowpass", 7)
    band = (1.7e9, 2.2e9)
    level = analyse(network, np.linspace(*band, 200)).loss.min() - 7
    limits = [Limit("min_loss", level, band)]
    form = best(network, limits=limits)
    assert level > 45 and judge(limits, lambda f: analyse(form, f))[0].met


@pytest.mark.parametrize(("order", "stubs"), [(5, 2), (5, 3), (7, 4)])
def test_a_high_pass_of_several_stubs_builds(order, stubs):
    form = best(filter_of("stubs", "highpass", order, stubs=stubs))
    assert worst_loss(form) < 0.21


def test_an_unequal_low_pass_is_refitted():
    form = best(filter_of("lumped", "lowpass", 4, terminations="natural"))
    assert worst_loss(form) < 0.21 and "refitted" in form.notes[-1]


@pytest.mark.parametrize(("kind", "longer"), [("shunt_open_stub", 0), ("shunt_short_stub", 1)])
def test_a_thin_stub_becomes_a_wider_one(kind, longer):
    stub = Element(kind, z=250, delay=pi / 6 / (2 * pi * 1e9))
    network = Network((line(50), stub, line(20), line(50)), passbands=((0.9e9, 1.1e9),))
    process = process_for(network)
    forms = buildable_forms(network, process, 50.0, ())
    form = next(each for each in forms if each.elements[1].kind == kind)
    assert (form.elements[1].delay > stub.delay) == longer
    near = np.linspace(0.9e9, 1.1e9, 21)
    assert analyse(form, near).loss == pytest.approx(analyse(network, near).loss, abs=0.2)


def test_lines_a_little_too_thin_are_clamped():
    network = filter_of("lines", "lowpass", 7, angle=0.5)
    process = process_for(network)
    scale = 1.08 * process.lines.high / max(e.z for e in network.elements)
    form = best(network.scaled(scale), ports=50 * scale)
    assert worst_loss(form) < 0.21
    assert any("into range" in note for note in form.notes)


def test_a_departure_is_warned_of_with_its_figure():
    # No lossless network between equal ends loses anything at DC.
    network = Network((line(60), line(70)), load=90, at=1e9)
    form = best(network)
    assert "is 0.00 dB where the ideal network has 0.37 dB" in form.warnings[0]


def test_what_stays_impossible_is_refused():
    narrow = filter_of("stubs", "bandpass", edges=[0.95e9, 1.05e9])
    with pytest.raises(DesignError, match=r"element 1, a shunt short stub of .* too wide"):
        best(narrow)
    with pytest.raises(DesignError, match="too thin to etch"):
        best(filter_of("lines", "lowpass", angle=0.5), laminate="alumina", height="0.254 mm")
    with pytest.raises(DesignError, match="load of 500 Ω is not the port's 50 Ω"):
        best(replace(filter_of("lumped", "lowpass"), load=500.0, passbands=(), at=1e9))
