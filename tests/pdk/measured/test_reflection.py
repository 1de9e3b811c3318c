import numpy as np
import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.read import parse_measurement

DATA = parse_measurement(b"# GHz S MA\n1 1.5 0\n2 1.02 0\n3 0.5 0\n4 0.2 0\n", "a.s1p")


@pytest.mark.parametrize(
    ("port", "band", "message"),
    [
        (1, (3e9, 5e9), "covers 1 GHz to 4 GHz"),
        (1, None, "1.5 at 1 GHz, so the load is active"),
        (1, (1.2e9, 1.3e9), "active"),
        (2, None, "has no port 2"),
    ],
)
def test_refusals(port, band, message):
    with pytest.raises(InputError, match=message):
        DATA.reflection(port, band)


def test_only_the_band_is_checked_but_every_point_is_passive():
    assert "1.02 at 2 GHz" in DATA.reflection(1, (2e9, 4e9)).warnings[0]
    load = DATA.reflection(1, (3e9, 4e9))
    assert load.warnings == ()
    assert len(load.frequency) == 4
    assert (load.impedance_at(np.linspace(0, 5e9, 99)).real > 0).all()
    assert load.impedance_at(9e9) == pytest.approx(75)


def test_interpolation_follows_a_resonator():
    def resonator(f):
        return 30 + 100j * (f / 1.5e9 - 1.5e9 / f)

    rows = "".join(f"{f} {resonator(f).real} {resonator(f).imag}\n" for f in np.linspace(1e9, 2e9))
    load = parse_measurement(f"# Hz Z RI R 1\n{rows}".encode(), "a.s1p").reflection()
    between = np.linspace(1e9, 2e9, 333)
    assert load.impedance_at(between) == pytest.approx(resonator(between), rel=1e-4)
