from dataclasses import replace

import numpy as np
import pytest
import skrf
from skrf.media import MLine

from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.library.laminates import Substrate, load_laminate
from stripflow.pdk.models.microstrip import mode, range_warnings, static, width_for
from support import shared

RO3203 = Substrate(3.02, 0.0016, 0.508e-3, 17e-6)
TEST_BOARD = Substrate(4.413, 0.0182, 1.55e-3, 35e-6, 0.15e-6, 1.7e-8, wideband_at=1e9)


def mline(substrate, width, frequencies):
    return MLine(
        skrf.Frequency.from_f(frequencies, unit="Hz"),
        w=width,
        h=substrate.height,
        t=substrate.copper,
        ep_r=substrate.er,
        tand=substrate.tand,
        rho=substrate.resistivity,
        rough=substrate.roughness,
        diel="djordjevicsvensson" if substrate.wideband_at else "frequencyinvariant",
    )


@pytest.mark.parametrize("er", [2, 3.02, 4.5, 6.15, 9.8, 11])
@pytest.mark.parametrize("height", [0.127e-3, 0.508e-3, 1.6e-3])
@pytest.mark.parametrize(("tand", "wideband_at"), [(0.002, None), (0.02, 1e9)])
def test_agrees_with_scikit_rf(er, height, tand, wideband_at):
    substrate = Substrate(er, tand, height, 17e-6, 0.4e-6, wideband_at=wideband_at)
    frequencies = np.geomspace(0.2e9, 30e9, 40)
    for z0 in (15, 30, 50, 90, 130):
        width = width_for(substrate, z0, 1e9)
        ours, theirs = mode(substrate, width, frequencies), mline(substrate, width, frequencies)
        assert ours.z0 == pytest.approx(theirs.z0.real, rel=1e-3)
        assert ours.eps_eff == pytest.approx(theirs.ep_reff_f.real, rel=1e-3)
        assert ours.gamma.real == pytest.approx(theirs.gamma.real, rel=1e-3)
        assert ours.gamma.imag == pytest.approx(theirs.gamma.imag, rel=1e-3)


@pytest.mark.parametrize(("name", "wideband_at"), [("const", None), ("djordjevic", 1e9)])
def test_transmission_agrees_with_ads(name, wideband_at):
    ads = skrf.Network(shared("data", "lines", f"ads_mlin_{name}_kirschning.s2p"))
    line = mode(replace(TEST_BOARD, wideband_at=wideband_at), 3e-3, ads.f)
    turn, z = line.gamma * 25e-3, line.z0 / 50
    ratio = 2 / (2 * np.cosh(turn) + (z + 1 / z) * np.sinh(turn)) / ads.s[:, 1, 0]
    assert np.abs(20 * np.log10(np.abs(ratio))).max() < 0.1
    assert np.abs(np.angle(ratio, deg=True)).max() < 1


def test_permittivity_agrees_with_two_measured_lines():
    short, long = (skrf.Network(shared("data", "lines", f"MSL{mm}.s2p")) for mm in (100, 200))
    beta = np.unwrap(np.angle(short.s[:, 1, 0] / long.s[:, 1, 0])) / 0.1
    measured = (beta * 299_792_458 / (2 * np.pi * short.f)) ** 2
    band = short.f >= 0.1e9
    line = mode(replace(TEST_BOARD, copper=50e-6), 3e-3, short.f[band])
    assert line.eps_eff == pytest.approx(measured[band], rel=0.02)


# The impedances of Şengül, Yarman, Volmer and Hein (2008), sized with scikit-rf.
@pytest.mark.parametrize(
    ("z0", "width_mm", "length_mm"),
    [
        (30.6242, 2.534669, 23.644152),
        (77.9855, 0.56114432, 25.058327),
        (23.1267, 3.6385808, 23.309661),
        (82.8195, 0.49371049, 25.16187),
        (28.4021, 2.7994884, 23.550005),
        (64.9835, 0.80017344, 24.750026),
    ],
)
def test_sizes_the_published_filter(z0, width_mm, length_mm):
    width = width_for(RO3203, z0, 1e9)
    assert width * 1e3 == pytest.approx(width_mm, rel=1e-4)
    assert 793.3 / mode(RO3203, width, 1e9).gamma.imag == pytest.approx(length_mm, rel=1e-4)


@pytest.mark.parametrize("z0", [0.5, 15, 50, 130, 250])
@pytest.mark.parametrize("frequency", [1e3, 30e9])
def test_width_gives_back_its_impedance(z0, frequency):
    width = width_for(RO3203, z0, frequency)
    assert mode(RO3203, width, frequency).z0 == pytest.approx(z0, rel=1e-6)


@pytest.mark.parametrize("z0", [0.01, 900, np.nan])
def test_impedance_out_of_reach_names_the_range(z0):
    with pytest.raises(DesignError, match=r"from 0\.2\d* to \d{3} ohm"):
        width_for(RO3203, z0, 1e9)


def test_static_is_the_low_frequency_limit():
    slow = mode(RO3203, 1e-3, 1.0)
    assert static(RO3203, 1e-3) == pytest.approx((slow.z0, slow.eps_eff))


def test_loss_at_dc_is_that_of_the_strips_resistance():
    line = mode(RO3203, 1e-3, 1e-9)
    assert 2 * line.z0 * line.gamma.real == pytest.approx(1.72e-8 / (1e-3 * 17e-6))


@pytest.mark.parametrize("wideband_at", [None, 1e9])
def test_a_batch_equals_its_members(wideband_at):
    ers, heights = np.array([[3.0], [9.8]]), np.array([[0.5e-3], [0.6e-3]])
    batch = Substrate(ers, ers / 1000, heights, wideband_at=wideband_at)
    widths, frequencies = np.linspace(0.2e-3, 3e-3, 6).reshape(3, 2, 1), np.linspace(0, 2e10, 5)
    table = mode(batch, widths, frequencies)
    last = mode(Substrate(9.8, 0.0098, 0.6e-3, wideband_at=wideband_at), 3e-3, frequencies)
    assert table.z0.shape == table.gamma.shape == (3, 2, 5)
    assert table.z0[-1, -1] == pytest.approx(last.z0)
    assert table.gamma[-1, -1] == pytest.approx(last.gamma)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("er", [1, 1.03, 2.2, 20, 130])
@pytest.mark.parametrize(("copper", "tand"), [(0, 0), (1e-3, 0.2)])
@pytest.mark.parametrize("wideband_at", [None, 1e3])
def test_stays_finite_and_passive_at_the_extremes(er, copper, tand, wideband_at):
    substrate = Substrate(er, tand, 1e-3, copper, wideband_at=wideband_at)
    line = mode(substrate, np.geomspace(1e-7, 1, 30)[:, None], np.geomspace(1e-9, 1e13, 60))
    assert np.isfinite(line.z0 * line.gamma).all()
    assert (line.z0 > 0).all()
    assert (line.gamma.real >= 0).all()


def test_foam_has_next_to_no_impedance_dispersion():
    foams = Substrate(np.linspace(1, 1.1, 500), 0, 1e-3)
    assert mode(foams, 4e-3, 5e9).z0 == pytest.approx(static(foams, 4e-3)[0], rel=0.005)


@pytest.mark.parametrize(
    ("substrate", "widths", "frequency", "phrases"),
    [
        (RO3203, [], 1e12, []),
        (RO3203, [0.06e-3, 3e-3], 20e9, []),
        (RO3203, [0.01e-3, 0.02e-3, 60e-3], 1e8, ["not 0.0197 or 118"]),
        (replace(RO3203, er=38), [1e-3], 1e9, ["εr up to 20"]),
        (RO3203, [1e-3, 9e-3, 10e-3], 10e9, ["10 mm wide line resonates"]),
        (RO3203, [0.1e-3], 80e9, ["up to 76.7 GHz"]),
        (RO3203, [0.1e-3], 120e9, ["up to 76.7 GHz", "surface waves from 117 GHz"]),
    ],
)
def test_warns_once_for_each_kind_of_breach(substrate, widths, frequency, phrases):
    for warning, phrase in zip(range_warnings(substrate, widths, frequency), phrases, strict=True):
        assert phrase in warning


@pytest.mark.parametrize("name", ["FR-4", "RO3203", "alumina"])
def test_a_long_sweep_is_within_a_millionth_of_its_single_frequencies(name):
    substrate = load_laminate(name).substrate()
    widths = substrate.height * np.array([[0.1], [1.0], [30.0]])
    sweep = np.linspace(1e3, 12.9e6 / substrate.height, 101)
    whole, single = mode(substrate, widths, sweep), mode(substrate, widths, sweep[None])
    np.testing.assert_allclose([whole.z0, whole.eps_eff], [single.z0, single.eps_eff], rtol=1e-6)
    np.testing.assert_allclose(whole.gamma.real, single.gamma.real, rtol=1e-3)
