import subprocess

import numpy as np
import pytest
import skrf
from skrf.circuit import Circuit

import stripflow
from boards import example
from stripflow.export.spice import spice_text
from stripflow.methods import (
    Network,
    analyse,
    belevitch,
    dual,
    group_delay,
    input_impedance,
    shunt_only,
)
from stripflow.pdk.base.errors import DesignError, InputError
from support import tool

SWEEP = np.linspace(0.02e9, 3e9, 150)


def diplexer(**keys):
    return stripflow.synthesize({"diplexer": {"crossover": "1 GHz"} | keys}).network


def band(low, high, **limits):
    return {"edges": [f"{low} MHz", f"{high} MHz"]} | limits


@pytest.mark.parametrize("order", [2, 3, 6, 15])
@pytest.mark.parametrize("impedance", [50, 75])
def test_butterworth_arms_are_complementary(order, impedance):
    network = diplexer(response="butterworth", order=order, impedance=impedance)
    s, power = analyse(network, SWEEP).s, (SWEEP / 1e9) ** (2 * order)
    assert abs(s[:, 0, 0]).max() < 1e-5
    assert abs(s[:, 1, 0]) ** 2 == pytest.approx(1 / (1 + power), rel=1e-4)
    assert abs(s[:, 2, 0]) ** 2 == pytest.approx(power / (1 + power), rel=1e-4)
    assert input_impedance(network, SWEEP) == pytest.approx(impedance, rel=1e-4)


@pytest.mark.parametrize("method", ["lumped", "stubs", "lines"])
@pytest.mark.parametrize("order", [3, 4, 7])
def test_the_arms_cross_where_asked_and_are_matched(method, order):
    network = diplexer(method=method, order=order, ripple=0.1)
    response = analyse(network, SWEEP[SWEEP < 2e9])
    assert response.return_loss.min() > (22 if method == "lumped" else 15)
    assert abs(analyse(network, [1e9]).s[0, 1:, 0]) ** 2 == pytest.approx(0.5, abs=0.03)
    kinds = {each.kind for each in network.elements if each.traits.is_lumped}
    assert (kinds == {"series_c"}) == (method != "lumped")


def test_the_three_ports_are_those_of_scikit_rf():
    network = diplexer(method="stubs", order=4, impedance=75)
    lower, upper = (
        analyse(Network(arm), SWEEP, 75).to_skrf(name)
        for arm, name in zip(network.arms, "lu", strict=True)
    )
    one, two, three = (Circuit.Port(lower.frequency, f"p{n}", 75) for n in (1, 2, 3))
    joined = Circuit(
        [[(one, 0), (lower, 0), (upper, 0)], [(lower, 1), (two, 0)], [(upper, 1), (three, 0)]]
    ).network
    assert analyse(network, SWEEP).s == pytest.approx(joined.s, abs=1e-9)
    joined.renormalize(50)
    assert analyse(network, SWEEP, 50).s == pytest.approx(joined.s, abs=1e-7)
    close = np.linspace(0.5e9, 0.501e9, 3)
    path = skrf.Network(f=close, s=analyse(network, close).s[:, 1, 0], f_unit="Hz")
    assert group_delay(network, close)[1] == pytest.approx(path.group_delay[1, 0, 0].real, rel=1e-4)


@pytest.mark.parametrize("keys", [{"order": 5}, {"order": 4, "method": "stubs"}], ids=str)
def test_the_netlist_agrees_with_ngspice(keys, tmp_path):
    network = diplexer(**keys)
    (tmp_path / "dut.cir").write_text(spice_text("dut", network))
    for driven in range(3):
        ends = "".join(f"R{n} {'s' if n == driven else 0} p{n} 50\n" for n in range(3))
        (tmp_path / "bench.cir").write_text(
            f"bench\n.include dut.cir\nV1 s 0 dc 1 ac 1\n{ends}X1 p0 p1 p2 dut\n.control\n"
            "set numdgt=15\nop\nac lin 41 1e7 4.01e9\nwrdata out.txt v(p0) v(p1) v(p2)\nquit\n"
            ".endc\n.end\n"
        )
        command = [tool("ngspice"), "-n", "-b", "bench.cir"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert "singular" not in run.stdout + run.stderr
        data = np.loadtxt(tmp_path / "out.txt")
        column = 2 * (data[:, 1::3] + 1j * data[:, 2::3]) - np.eye(3)[driven]
        assert column == pytest.approx(analyse(network, data[:, 0]).s[:, :, driven], abs=1e-7)


def test_requirements_alone_choose_the_crossover_and_the_lowest_order():
    spec = example("diplexer", diplexer=None, board=None)
    chosen = stripflow.synthesize(spec)
    order = chosen.to_json()["network"]["order"]
    assert chosen.passed and 52e6 < chosen.network.crossover < 144e6
    assert not stripflow.synthesize(spec | {"diplexer": {"order": order - 1}}).passed
    assert [entry["port"] for entry in chosen.to_json()["requirements"]] == [2, 2, 3, 3]


def test_the_isolation_is_the_least_loss_between_the_outputs():
    result = stripflow.synthesize(example("diplexer", board=None))
    found = result.to_json()["isolation"]
    assert [each["edges"] for each in found] == [[1e6, 52e6], [144e6, 440e6]]
    for each in found:
        s = analyse(result.network, np.linspace(*each["edges"], 2001)).s
        assert each["worst"] == pytest.approx(-20 * np.log10(abs(s[:, 2, 1]).max()), abs=0.01)


LOW, HIGH = band(100, 200, max_loss=1), band(400, 500, max_loss=1, port=3)


@pytest.mark.parametrize(
    ("spec", "key", "words"),
    [
        ({"diplexer": {"response": "bessel"}}, "diplexer.response", "too slowly"),
        ({"diplexer": {"response": "cauer", "method": "stubs"}}, "diplexer.response", "lumped"),
        ({"diplexer": {"order": 5}}, "diplexer.crossover", "is missing"),
        ({"require": [HIGH]}, "diplexer.crossover", "each of the two bands"),
        ({"diplexer": {"crossover": "1 GHz"}}, "diplexer.order", "is missing"),
        (
            {"require": [LOW, HIGH, band(400, 500, max_delay_ripple="1 ns")]},
            "require[3].max_delay_ripple",
            "set port = 3",
        ),
        (
            {"require": [LOW | {"port": 3}, HIGH | {"port": 2}]},
            "require[2]",
            "Port 2 passes the lower",
        ),
        ({"require": [LOW | {"port": 1}]}, "require[1].port", "no output"),
        (example("lumped_lowpass", require=[LOW, HIGH]), "require[2].port", "has two ports"),
        ({"diplexer": {"ripple": 0.1, "return_loss": 20}}, "diplexer.return_loss", "keep one"),
    ],
)
def test_bad_input_names_its_key(spec, key, words):
    with pytest.raises(InputError, match=words) as error:
        stripflow.synthesize(spec)
    assert error.value.key == key


def test_a_band_on_the_wrong_side_of_the_crossover_is_named():
    stop = band(400, 500, min_loss=30)
    spec = {"diplexer": {"crossover": "450 MHz"}, "require": [LOW, stop]}
    with pytest.raises(InputError, match=r"crossover: lies beyond 400 MHz.*put it between"):
        stripflow.synthesize(spec)


def test_an_output_with_no_stated_loss_must_still_pass():
    stops = [band(400, 500, min_loss=30), band(100, 200, min_loss=30, port=3)]
    result = stripflow.synthesize({"require": [*stops, HIGH], "board": {"laminate": "FR-4"}})
    assert {(limit.kind, limit.port) for limit in result.implied} == {("max_loss", 2)}


def test_a_delay_is_that_of_its_own_port():
    limits = [band(800, 1200, max_delay_ripple="1 ns", port=port) for port in (2, 3)]
    result = stripflow.synthesize(
        {"diplexer": {"crossover": "1 GHz", "order": 5}, "require": limits}
    )
    ideal = analyse(result.network, np.linspace(0.8e9, 1.2e9, 4001)).to_skrf()
    ripples = np.ptp(ideal.group_delay.real[:, 1:, 0], axis=0)
    assert [each.worst for each in result.verdicts] == pytest.approx(ripples, rel=2e-3)


def test_the_steps_for_a_cascade_refuse_it():
    network = diplexer(order=3)
    assert network.scaled(omega=2).crossover == 2e9
    for step in (dual, shunt_only, belevitch):
        with pytest.raises(InputError, match="three ports"):
            step(network)


def test_the_one_limit_that_cannot_be_met_is_named():
    spec = example("diplexer", board=None)
    spec["require"].append(band(144, 440, max_delay_ripple="1 ps", port=3))
    with pytest.raises(DesignError, match="misses delay ripple to port 3"):
        stripflow.synthesize(spec)


def test_elliptic_arms_need_a_lower_order():
    spec = example("diplexer", board=None)
    plain = stripflow.synthesize(spec)
    steep = stripflow.synthesize(spec | {"diplexer": spec["diplexer"] | {"response": "elliptic"}})
    assert steep.passed and any("a rejection of" in note for note in steep.network.notes)
    assert len(steep.network.elements) < len(plain.network.elements)


def test_inverse_chebyshev_arms_keep_their_rejection_and_a_match():
    network = diplexer(response="inverse-chebyshev", order=5, rejection=40)
    response = analyse(network, SWEEP)
    assert response.loss[SWEEP > 1.8e9].min() > 37 < response.to(3).loss[SWEEP < 0.55e9].min()
    assert response.return_loss.min() > 20
