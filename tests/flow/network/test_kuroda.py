import random

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.kinds import KINDS
from stripflow.network.kuroda import absorb_transformers, dual, kuroda, shunt_only
from stripflow.pdk.base.errors import InputError

FREQUENCY = np.linspace(0.1e9, 4e9, 37)
TYPICAL = {"l": 7e-9, "c": 2e-12, "z": 70.0, "delay": 1e-10, "ratio": 1.3}
EVERY_KIND = tuple(
    Element(kind, **{name: TYPICAL[name] for name in KINDS[kind].fields})
    for kind in sorted(KINDS)[::-1]
    if KINDS[kind].dual
)


def piece(kind, z=70.0):
    return Element(kind, z=z, delay=1e-10)


def assert_same_gain(first, second):
    assert analyse(first, FREQUENCY).loss == pytest.approx(analyse(second, FREQUENCY).loss)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if KINDS[kind].is_stub])
@pytest.mark.parametrize("direction", [1, -1])
def test_identities_keep_the_two_port(kind, direction):
    pair = (piece(kind), piece("line", 31.0))[::direction]
    after = kuroda(*pair)
    assert (after[0].kind == "line") == (direction == 1)
    before = analyse(Network(pair), FREQUENCY).s
    assert analyse(Network(after), FREQUENCY).s == pytest.approx(before)


def test_identities_need_a_line_and_a_stub():
    with pytest.raises(InputError, match="one line and one stub"):
        kuroda(piece("line"), piece("line"))


def test_a_radial_stub_has_neither_an_identity_nor_a_dual():
    fan = Element("shunt_radial_stub", z=50, delay=1e-10, ratio=4)
    with pytest.raises(InputError, match="one line and one stub"):
        kuroda(fan, piece("line"))
    with pytest.raises(InputError, match="has no dual"):
        dual(Network((fan,)))


def test_transformers_fold_into_the_load():
    network = Network(EVERY_KIND, 50, 20)
    plain = absorb_transformers(network)
    assert plain.load == pytest.approx(20 * 1.3**2)
    assert len(plain.elements) == len(EVERY_KIND) - 1
    assert_same_gain(plain, network)


@pytest.mark.parametrize("element", EVERY_KIND, ids=lambda element: element.kind)
def test_the_dual_negates_the_reflection(element):
    network = Network((element,), 50, 20)
    reflection = analyse(network, FREQUENCY).reflection
    assert analyse(dual(network), FREQUENCY).reflection == pytest.approx(-reflection)


@pytest.mark.parametrize("seed", range(40))
def test_every_low_pass_has_a_shunt_form(seed):
    rng = random.Random(seed)
    kinds = rng.choices(["line", "shunt_open_stub", "series_short_stub"], k=rng.randint(1, 9))
    network = Network(tuple(piece(kind, rng.uniform(20, 120)) for kind in kinds), 50, 75)
    form = shunt_only(network)
    assert {element.kind for element in form.elements} <= {"line", "shunt_open_stub"}
    assert (form.source, form.load) == (50, 75)
    assert_same_gain(form, network)


def test_a_series_stub_among_shorted_ones():
    kinds = ["line", "shunt_short_stub", "line", "series_short_stub", "shunt_short_stub", "line"]
    network = Network(tuple(map(piece, kinds)))
    form = shunt_only(network)
    assert not any(element.is_series for element in form.elements)
    assert_same_gain(form, network)


@pytest.mark.parametrize("ratio", [0.8, 1.2])
def test_a_shorted_stub_takes_up_a_transformer(ratio):
    line, transformer = piece("line"), Element("transformer", ratio=ratio)
    network = Network((line, piece("shunt_short_stub"), line, transformer))
    form = shunt_only(network)
    assert {element.kind for element in form.elements} == {"line", "shunt_short_stub"}
    assert form.load == 50
    assert_same_gain(form, network)


@pytest.mark.parametrize(
    "other", [piece("series_open_stub"), Element("transformer", ratio=2), Element("shunt_c", c=1)]
)
def test_some_networks_have_no_shunt_form(other):
    assert shunt_only(Network((piece("line"), other))) is None
