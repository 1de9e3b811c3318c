import numpy as np
import pytest
import skrf
from skrf.media import MLine

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.laminates import Laminate, Substrate, load_laminate, shipped_laminates


def test_a_substrate_has_the_usual_sizes_unless_given_others():
    laminate = load_laminate("RO3203")
    usual, other = laminate.substrate(), laminate.substrate(1e-3, 0)
    assert (usual.height, usual.copper, other.height, other.copper) == (0.508e-3, 17e-6, 1e-3, 0)
    assert usual.dielectric(30e9) == (3.02, 0.0016)


def test_the_usual_height_is_a_stocked_one():
    assert all(laminate.height in laminate.heights for laminate in shipped_laminates())


def test_a_laminate_without_a_height_asks_for_one():
    with pytest.raises(InputError, match=r"^height: "):
        Laminate(er=3).substrate()


def test_fr4_disperses_as_in_scikit_rf():
    frequencies = np.geomspace(1e8, 4e10, 9)
    theirs = MLine(skrf.Frequency.from_f(frequencies, unit="Hz"), ep_r=4.5, tand=0.02)
    er, tand = load_laminate("FR4").substrate().dielectric(frequencies)
    assert er == pytest.approx(theirs.ep_r_f.real)
    assert tand == pytest.approx(theirs.tand_f)


def test_a_very_lossy_wideband_dielectric_stays_passive():
    er, tand = Substrate(2, 0.2, 1e-3, wideband_at=1e5).dielectric(np.geomspace(1, 1e12, 50))
    assert er.min() >= 1
    assert tand.min() > 0
