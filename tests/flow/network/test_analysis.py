import numpy as np
import pytest
import skrf

from stripflow.network.analysis import (
    analyse,
    cascade_of,
    gain_surface,
    group_delay,
    input_impedance,
    unit_delay,
)
from stripflow.network.elements import Element, Network
from stripflow.network.kinds import KINDS

FREQUENCY = np.linspace(0.1e9, 5e9, 37)
TYPICAL = {"l": 5e-9, "c": 2e-12, "z": 50.0, "delay": 90e-12, "ratio": 1.0}


def random_element(kind, rng):
    return Element(
        kind, **{key: TYPICAL[key] * rng.uniform(0.4, 2.5) for key in KINDS[kind].fields}
    )


def in_skrf(element, frequency=FREQUENCY):
    """Built from scikit-rf's own lines, inductors and capacitors, on a medium of 1 m a second."""
    grid = skrf.Frequency.from_f(frequency, unit="Hz")
    media = skrf.media.DefinedGammaZ0(grid, z0_port=50, z0=50, gamma=2j * np.pi * frequency)
    if element.kind == "transformer":
        # A direct connection between ports of 50 and 50/n² ohm, taken as one between equal ports.
        ports = np.outer([50 / element.ratio**2, 50], np.ones(len(frequency)))
        return skrf.Network(frequency=grid, s=skrf.network.impedance_mismatch(*ports, "power"))
    if element.kind == "shunt_radial_stub":
        admittances = np.linspace(1, element.ratio, 17)[1::2] / element.z
        steps = [media.line(element.delay / 8, "m", z0=1 / each) for each in admittances]
        branch = skrf.network.cascade_list(steps) ** media.open()
    elif element.is_distributed:
        line = media.line(element.delay, "m", z0=element.z)
        if element.kind == "line":
            return line
        branch = line ** (media.open() if "open" in element.kind else media.short())
    else:
        branch = media.short()
        if element.l:
            branch = media.inductor(element.l) ** branch
        if element.c:
            capacitor = media.shunt_capacitor if "parallel" in element.kind else media.capacitor
            branch = capacitor(element.c) ** branch
    return media.shunt(branch) if element.is_shunt else media.resistor(branch.z[:, 0, 0])


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_agrees_with_scikit_rf(kind):
    element = random_element(kind, np.random.default_rng(1))
    ours = analyse(Network((element,)), FREQUENCY)
    np.testing.assert_allclose(ours.s, in_skrf(element).s, atol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_cascade_between_unequal_ends_agrees_with_scikit_rf(seed):
    rng = np.random.default_rng(seed)
    elements = tuple(random_element(str(kind), rng) for kind in rng.permutation(list(KINDS)))
    theirs = skrf.network.cascade_list([in_skrf(element) for element in elements])
    ours = analyse(Network(elements, source=20, load=130), FREQUENCY, reference=75)
    np.testing.assert_allclose(ours.s, skrf.network.a2s(theirs.a, 75), atol=1e-9)
    between_ends = skrf.network.a2s(theirs.a, np.tile([20, 130], (len(FREQUENCY), 1)))
    np.testing.assert_allclose(ours.reflection, between_ends[:, 0, 0], atol=1e-9)
    np.testing.assert_allclose(ours.gain, abs(between_ends[:, 1, 0]) ** 2, atol=1e-9)


def test_the_source_sees_ratio_squared_times_the_load():
    cascade = cascade_of([Element("transformer", ratio=3)], FREQUENCY)
    assert cascade.input_impedance(50) == pytest.approx(450)


@pytest.mark.parametrize("kind", KINDS)
def test_a_batch_equals_its_networks_one_by_one(kind):
    rng = np.random.default_rng(2)
    rows = [random_element(kind, rng) for _ in range(3)]
    columns = {key: np.array([[row.values[key]] for row in rows]) for key in KINDS[kind].fields}
    line = Element("line", z=70, delay=1e-10)
    _, batch = cascade_of([line, Element(kind, **columns)], FREQUENCY).waves(50, 50)
    singles = [analyse(Network((line, row)), FREQUENCY).s[:, 1, 0] for row in rows]
    np.testing.assert_allclose(batch, singles, atol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_dc_and_exact_resonances_stay_finite_and_lossless(kind):
    values = {"l": 1.0, "c": 1.0, "z": 1.0, "delay": np.pi / 2, "ratio": 1.1}
    element = Element(kind, **{key: values[key] for key in KINDS[kind].fields})
    network = Network((element, Element("line", z=2, delay=1)) * 40, 1, 1)
    response = analyse(network, np.array([0, 1, 2]) / (2 * np.pi), reference=1)
    np.testing.assert_allclose(response.gain + abs(response.reflection) ** 2, 1)
    assert np.isfinite(response.loss).all()
    assert np.isfinite(input_impedance(network, response.frequency)).all()
    assert (group_delay(network, response.frequency) > 0).all()


@pytest.mark.parametrize("seed", range(4))
def test_input_impedance_and_group_delay_agree_with_scikit_rf(seed):
    rng = np.random.default_rng(seed)
    elements = tuple(random_element(str(kind), rng) for kind in rng.permutation(list(KINDS))[:8])
    triples = np.outer(FREQUENCY, [1 - 1e-5, 1, 1 + 1e-5]).ravel()
    theirs = skrf.network.cascade_list([in_skrf(element, triples) for element in elements])
    theirs.s = skrf.network.a2s(theirs.a, np.tile([20, 130], (len(triples), 1)))
    network, s11 = Network(elements, source=20, load=130), theirs.s[1::3, 0, 0]
    np.testing.assert_allclose(
        input_impedance(network, FREQUENCY), 20 * (1 + s11) / (1 - s11), rtol=1e-6
    )
    np.testing.assert_allclose(
        group_delay(network, FREQUENCY), theirs.group_delay[1::3, 1, 0].real, rtol=1e-4
    )


def test_group_delay_at_dc_and_at_a_zero_is_the_limit():
    # S21 = (1 + p²) / (1 + p/2 + p²), and p·2C / (1 + p·2C).
    notch = Network((Element("shunt_lc_series", l=1, c=1),), 1, 1)
    assert group_delay(notch, [0, 1 / (2 * np.pi)]) == pytest.approx([0.5, 4])
    assert group_delay(Network((Element("series_c", c=3),), 1, 1), 0) == pytest.approx([6])
    assert group_delay(Network((Element("transformer", ratio=-2),)), [0, 1e9]).tolist() == [0, 0]


def test_the_gain_surface_varies_the_lines_apart_from_the_parts():
    def mixed(delay, multiple=2):
        line, stub = Element("line", z=90, delay=delay), "shunt_open_stub"
        return Network(
            (Element("shunt_c", c=2e-12), line, Element(stub, z=40, delay=multiple * delay))
        )

    surface = gain_surface(mixed(1e-10), [1e9, 3e9], [0.3, 0.7, 2.0])
    assert surface.shape == (3, 2)
    assert surface[2, 1] == pytest.approx(analyse(mixed(2.0 / (2 * np.pi * 3e9)), 3e9).gain[0])
    assert (unit_delay(mixed(1e-10)), unit_delay(mixed(1e-10, 1.5))) == (1e-10, None)
