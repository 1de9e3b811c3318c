import subprocess
import sys

import numpy as np
import pytest
import skrf

import stripflow
from support import EXAMPLES

QUARTER_WAVE = {"kind": "line", "z": 100, "angle": "90 deg", "at": "2 GHz"}
SIZED = {"kind": "line", "width": "0.4 mm", "length": "20 mm"}
FILTER = {"ripple": "0.1 dB", "cutoff": "1 GHz"}


def test_a_quarter_wave_line_matches_unequal_ends():
    result = stripflow.synthesize(
        {
            "network": {"elements": [QUARTER_WAVE], "load": 200},
            "require": [
                {"edges": ["2 GHz", "2 GHz"], "min_return_loss": 100},
                {"edges": ["0 Hz", "2 GHz"], "max_loss": 1},
            ],
        }
    )
    assert result.network.elements[0].delay == pytest.approx(125e-12)
    assert result.network.at == 2e9
    assert [verdict.met for verdict in result.verdicts] == [True, False]
    assert result.verdicts[1].worst == pytest.approx(-10 * np.log10(0.64))
    assert not result.passed


def test_a_line_given_by_size_agrees_with_scikit_rf():
    network = stripflow.synthesize(
        {
            "network": {"elements": [SIZED]},
            "board": {"laminate": {"er": 9.8}, "height": "0.635 mm", "copper": "17 um"},
            "require": [{"edges": ["0 Hz", "12 GHz"], "max_loss": 3}],
        }
    ).network
    theirs = skrf.media.MLine(
        skrf.Frequency(12, 12, 1, "GHz"), w=0.4e-3, h=0.635e-3, t=17e-6, ep_r=9.8, tand=0
    )
    (line,) = network.elements
    assert (line.size, network.at) == ((0.4e-3, 20e-3), 12e9)
    assert line.z == pytest.approx(theirs.z0_characteristic[0].real, rel=1e-3)
    assert line.delay == pytest.approx(0.02 * theirs.gamma[0].imag / (2 * np.pi * 12e9), rel=1e-3)


def test_a_size_needs_a_board():
    with pytest.raises(stripflow.InputError, match=r"elements\[2\].width: needs a laminate"):
        stripflow.synthesize({"network": {"elements": [QUARTER_WAVE, SIZED]}})


def test_the_sweep_and_reference_are_the_specs():
    ideal = stripflow.synthesize(
        {
            "network": {"elements": [QUARTER_WAVE], "impedance": 100},
            "sweep": {"edges": ["0 Hz", "2 GHz"], "points": 3},
        }
    ).ideal
    assert list(ideal.f) == [0, 1e9, 2e9]
    np.testing.assert_allclose(ideal.s[:, 1, 0], np.exp(-0.25j * np.pi * np.arange(3)))


def test_an_overflow_is_refused_instead_of_giving_nan():
    elements = [QUARTER_WAVE | {"z": z} for z in (1e-6, 1e9)] * 50
    with pytest.raises(stripflow.DesignError, match="too far apart"):
        stripflow.synthesize({"network": {"elements": elements}})


def test_a_filter_without_an_order_gets_the_lowest_that_passes():
    require = [{"edges": ["1.6 GHz", "2 GHz"], "min_loss": 15}]
    results = [
        stripflow.synthesize({"filter": FILTER | {"order": order}, "require": require})
        for order in range(1, 8)
    ]
    lowest = next(result for result in results if result.passed)
    chosen = stripflow.synthesize({"filter": FILTER, "require": require})
    assert chosen.network.elements == lowest.network.elements


def test_synthesis_does_not_load_gdsfactory():
    script = (
        "import sys, stripflow.cli.main; "
        "stripflow.synthesize(sys.argv[1]); assert 'gdsfactory' not in sys.modules"
    )
    command = [sys.executable, "-c", script, EXAMPLES / "rogers_straight.toml"]
    assert subprocess.run(command, check=False).returncode == 0
