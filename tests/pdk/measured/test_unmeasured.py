import numpy as np
import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.chip_data import read_chip
from stripflow.pdk.measured.read import parse_measurement

F = np.linspace(1e6, 900e6, 60)
COIL = 0.4 + 2j * np.pi * F * 82e-9
FILLERS = [0, 1e-10, 1]


def touchstone(*columns, ohms=50):
    """In dB, from S11, S21, S12 and S22."""
    s = np.array([np.broadcast_to(each, F.shape) for each in columns], complex).T
    pairs = np.stack([20 * np.log10(abs(s) + 1e-99), np.angle(s, deg=True)], -1).reshape(len(F), -1)
    rows = (" ".join(f"{x:.12g}" for x in row) for row in np.column_stack([F, pairs]))
    return "\n".join([f"# Hz S DB R {ohms}", *rows, ""]).encode()


def coil_waves(fixture, ohms=50):
    through = 2 * ohms / (COIL + 2 * ohms) if fixture == "series" else 2 * COIL / (2 * COIL + ohms)
    return (1 - through if fixture == "series" else through - 1), through


@pytest.mark.parametrize("ohms", [50, 75])
@pytest.mark.parametrize("filler", FILLERS)
@pytest.mark.parametrize("fixture", ["series", "shunt"])
@pytest.mark.parametrize("kept", ["rt--", "--tr", "r---", "---r", "rtt-"])
def test_a_part_is_the_same_whichever_columns_were_measured(tmp_path, kept, fixture, filler, ohms):
    waves = dict(zip("rt-", (*coil_waves(fixture, ohms), filler), strict=True))
    (file := tmp_path / "a.s2p").write_bytes(touchstone(*map(waves.get, kept), ohms=ohms))
    assert read_chip(file, None).impedance(F) == pytest.approx(COIL, rel=1e-5)


@pytest.mark.parametrize("fixture", ["series", "shunt"])
def test_transmission_alone_needs_the_fixture(tmp_path, fixture):
    (file := tmp_path / "a.s2p").write_bytes(touchstone(0, coil_waves(fixture)[1], 0, 0))
    assert read_chip(file, fixture).value == pytest.approx(82e-9, rel=1e-3)
    with pytest.raises(InputError, match=r"only S21, .* add fixture"):
        read_chip(file, None)


@pytest.mark.parametrize("filler", FILLERS)
def test_a_port_that_was_not_measured_is_no_load(filler):
    s11, s21 = coil_waves("series")
    data = parse_measurement(touchstone(s11, s21, filler, filler), "a.s2p")
    assert data.reflection(1).s11 == pytest.approx(s11)
    with pytest.raises(InputError, match=r"port 2 was not measured.* S12 and S22; use port 1"):
        data.reflection(2)


LINE = np.exp(-1j * F / 1e9)


@pytest.mark.parametrize("ideal", [(0, 1, 1, 0), (1, 0, 0, 1), (LINE, 0, 0, 1), (0, LINE, LINE, 0)])
def test_ideal_throughs_and_opens_are_data(ideal):
    data = parse_measurement(touchstone(*ideal), "a.s2p")
    assert data.s[:, 1, 0] == pytest.approx(ideal[1])
    assert data.reflection(2).s11 == pytest.approx(ideal[3], abs=1e-8)
