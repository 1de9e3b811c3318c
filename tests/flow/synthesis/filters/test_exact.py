"""The lumped, lines and stubs methods against closed forms that share no code with them."""

import random
from dataclasses import replace

import numpy as np
import pytest

import stripflow
from stripflow.network.analysis import analyse
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.synthesis.responses.verify import verified

BANDS = ["lowpass", "bandstop", "highpass", "bandpass"]
GHZ = np.linspace(0.003, 6.1, 1500)


def design(**keys):
    where = {"edges": ["1 GHz", "2 GHz"]} if "band" in keys.get("band", "") else {"cutoff": "1 GHz"}
    return stripflow.synthesize({"filter": {"ripple": 0.1} | where | keys}).network


def random_keys(seed, method):
    """The lower edge is at 1 GHz. Also gives the upper one, or a line's angle in radians."""
    rng = random.Random(seed)
    band = BANDS[seed % (2 if method == "lines" else 4)]
    keys = {
        "method": method,
        "band": band,
        "order": 40 if seed < 4 else rng.randint(1, 39),
        "response": rng.choice(["chebyshev", "chebyshev", "butterworth"]),
        "ripple": 10 ** rng.uniform(-2.5, 0.5),
        "first": rng.choice(["shunt", "series"]),
        "terminations": rng.choice(["equal", "natural"]),
    }
    upper, angle = rng.uniform(1.05, 5), rng.uniform(0.2, 1.3)
    if "band" in band:
        keys["edges"], angle = ["1 GHz", f"{upper} GHz"], np.pi / (1 + upper)
    elif method != "lumped":
        keys["angle"] = f"{angle} rad"
    if method == "stubs":
        keys["stubs"] = rng.choice([1, (keys["order"] + 1) // 2, rng.randint(1, keys["order"])])
    return keys, upper, angle


def is_modified(keys):
    return (keys["response"], keys["terminations"], keys["order"] % 2) == ("chebyshev", "equal", 0)


def assert_closed_form(network, keys, *factors):
    """Each factor is a count of elements and their frequency variable."""
    if is_modified(keys):
        shift = np.sin(np.pi / (2 * keys["order"])) ** 2
        factors = [(count, np.sqrt(x**2 * (1 - shift) + shift)) for count, x in factors]
    if keys["response"] == "chebyshev":
        k = np.cos(sum(count * np.arccos(abs(x) + 0j) for count, x in factors))
    else:
        k = np.prod([x**count for count, x in factors], axis=0)
    loss = 20 * np.log10(np.hypot(1, np.sqrt(10 ** (keys["ripple"] / 10) - 1) * abs(k)))
    assert analyse(network, GHZ[loss < 120] * 1e9).loss == pytest.approx(loss[loss < 120], abs=1e-3)
    assert keys["terminations"] == "natural" or network.load == network.source


@pytest.mark.parametrize("seed", range(16))
def test_lumped(seed):
    keys, upper, _ = random_keys(seed, "lumped")
    x = (GHZ - upper / GHZ) / (upper - 1) if "edges" in keys else GHZ
    x = 1 / x if keys["band"] in ("highpass", "bandstop") else x
    assert_closed_form(design(**keys), keys, (keys["order"], x))


@pytest.mark.parametrize("seed", range(12))
def test_lines(seed):
    keys, _, angle = random_keys(seed, "lines")
    network = design(**keys)
    assert [element.kind for element in network.elements] == ["line"] * keys["order"]
    assert_closed_form(network, keys, (keys["order"], np.sin(GHZ * angle) / np.sin(angle)))


@pytest.mark.parametrize("seed", range(32))
def test_stubs(seed):
    keys, _, angle = random_keys(seed, "stubs")
    network = design(**keys)
    x, y = np.tan(GHZ * angle) / np.tan(angle), np.sin(GHZ * angle) / np.sin(angle)
    if keys["band"] in ("highpass", "bandpass"):
        x, y = 1 / x, np.cos(GHZ * angle) / np.cos(angle)
    if not is_modified(keys):
        assert_closed_form(network, keys, (keys["stubs"], x), (keys["order"] - keys["stubs"], y))
        return
    loss = analyse(network, np.linspace(*network.passbands[0], 20001)).loss
    peaks = loss[1:-1][(loss[1:-1] > loss[:-2]) & (loss[1:-1] > np.maximum(loss[2:], 1e-6))]
    assert len(peaks) >= keys["order"] / 2 - 1
    assert [*peaks, loss[-1]] == pytest.approx([keys["ripple"]] * (len(peaks) + 1), abs=0.01)
    assert network.load == network.source
    assert any("modified" in note for note in network.notes)


@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("order", range(1, 9))
def test_default_counts_give_shunt_stubs_parted_by_lines(band, order):
    network = design(method="stubs", band=band, order=order)
    stub = "shunt_short_stub" if band in BANDS[2:] else "shunt_open_stub"
    assert {element.kind for element in network.elements[::2]} == {stub}
    assert {element.kind for element in network.elements[1::2]} <= {"line"}
    assert network.load == 50


@pytest.mark.parametrize(("stubs", "lines", "added"), [(3, 0, 2), (5, 1, 3), (1, 4, 0), (2, 5, 0)])
def test_any_low_pass_counts_give_shunt_stubs(stubs, lines, added):
    kinds = [e.kind for e in design(method="stubs", stubs=stubs, lines=lines).elements]
    assert sorted(kinds) == ["line"] * (lines + added) + ["shunt_open_stub"] * stubs


@pytest.mark.parametrize(
    ("method", "band", "edges"),
    [
        ("lumped", "highpass", [1, np.inf]),
        ("lumped", "bandstop", [0, 1, 2, np.inf]),
        ("stubs", "highpass", [1, 3]),
        ("stubs", "bandpass", [1, 2]),
        ("lines", "bandstop", [0, 1, 2, 4]),
    ],
)
def test_pass_bands(method, band, edges):
    passbands = design(method=method, band=band, order=3).passbands
    assert np.ravel(passbands) / 1e9 == pytest.approx(edges)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "lines", "band": "highpass"}, 'band: .*"lumped" or "stubs" or "mixed-stubs"'),
        ({"method": "lumped", "weight": 1}, 'weight: .*"mixed-stubs" or "mixed-lines"'),
        ({"method": "stubs", "terminations": "single"}, 'terminations: .*"lumped"'),
        ({"method": "stubs", "lines": 3, "stubs": 3}, "order: is 5"),
        ({"band": "bandpass", "angle": "30 deg"}, "angle: follows from the edges"),
        ({"method": "reflectance", "band": "highpass"}, "band: the reflectance method cannot"),
        ({"terminations": "single"}, "terminations: the reflectance method cannot"),
        ({"lines": 0}, "lines: 0 is out of range"),
    ],
)
def test_keys_that_do_not_apply(keys, message):
    with pytest.raises(InputError, match=message):
        design(order=5, **keys)


def test_lines_alone_make_no_high_pass():
    with pytest.raises(DesignError, match="at least one stub"):
        design(band="highpass", order=3, lines=3)


@pytest.mark.parametrize(("factor", "message"), [(1.01, "misses"), (-1, "not positive")])
def test_a_wrong_network_is_refused(factor, message):
    good = design(method="lumped", order=3)
    bad = replace(good, elements=(good.elements[0].scaled(factor), *good.elements[1:]))
    with pytest.raises(DesignError, match=message):
        verified(bad, lambda x: analyse(good, x * 1e9).loss, lambda x: x * 1e9)
