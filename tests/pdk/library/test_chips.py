import numpy as np
import pytest

from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.library.chips import Chip
from stripflow.pdk.library.stock import Stock


def test_a_0603_inductor_has_the_q_of_makers_files():
    for value in (2.2e-9, 10e-9, 22e-9):
        assert 50 < Chip("l", value, "0603").q(1e9) < 74


@pytest.mark.parametrize(("kind", "value"), [("l", 10e-9), ("c", 10e-12)])
def test_the_reactance_changes_sign_at_the_self_resonance(kind, value):
    chip = Chip(kind, value, "0402")
    assert chip.q(chip.self_resonance) < 0.05 < 1 < chip.q(0.9 * chip.self_resonance)


def test_a_capacitor_leaves_the_gaps_inductance_to_the_board():
    omega = 2 * np.pi * 1e9
    inductance = (Chip("c", 1e-11, "0402").impedance(1e9).imag + 1e11 / omega) / omega
    assert inductance / 1e-9 == pytest.approx(0.24 - 0.35 * 0.4)


@pytest.mark.parametrize(("kind", "value"), [("l", 10e-9), ("c", 1e-12)])
def test_a_batch_of_factors_is_a_batch_of_values(kind, value):
    frequency = np.array([1e-9, 1e6, 1e9, 1e11])
    z = Chip(kind, value, "0603").impedance(frequency, np.array([[1.0], [1.1]]))
    assert np.isfinite(z).all()
    assert (z.real > 0).all()
    assert z[1] == pytest.approx(Chip(kind, 1.1 * value, "0603").impedance(frequency))


def test_small_values_have_absolute_tolerances():
    assert Chip("c", 0.5e-12, "0603").tolerance == pytest.approx(0.1)
    assert Chip("c", 0.5e-12, "0603").tolerance_label == "0.05 pF"
    assert Chip("l", 47e-9, "0603").tolerance_label == "2 %"


def test_the_series_are_those_of_iec_60063():
    def decade(series):
        return [round(v * 1e12, 1) for v in Stock(series=series).values("c") if 1e-11 <= v < 1e-10]

    assert decade("E6") == [10, 15, 22, 33, 47, 68]
    assert decade("E12") == [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82]
    assert decade("E48")[:5] == [10, 10.5, 11, 11.5, 12.1]
    assert decade("E96")[-3:] == [93.1, 95.3, 97.6]
    assert decade("exact") == []


def test_listed_parts_replace_only_their_own_kind():
    part = Chip("l", 10e-9, "0603", "mine")
    stock = Stock(listed=(part,))
    assert stock.values("l") == (10e-9,)
    assert stock.chip("l", 10e-9 * (1 + 1e-12)) is part
    assert not stock.chip("l", 11e-9).name
    assert stock.nearest("c", 2.25e-12) == 2.2e-12
    with pytest.raises(DesignError, match=r"listed inductors cover 10 nH\. Other"):
        stock.require("l", 47e-9, "element 1")


def test_a_value_out_of_reach_names_the_range_of_the_package():
    with pytest.raises(DesignError, match="0201 inductors cover 500 pH to 33 nH"):
        Stock("0201").require("l", 200e-9, "element 1")
