"""Tuning finds the ideal response behind large strays, and gives away no band on the way."""

import numpy as np
import pytest

from boards import board_of, example

MHZ = 1e6


def lumped(board, require=(), **job):
    spec = {"filter": {"method": "lumped", "ripple": 0.1} | job, "board": board}
    return spec | {"require": list(require)}


def loss(board, *megahertz):
    return board.response(MHZ * np.array(megahertz, float)).loss


def test_a_cutoff_that_the_strays_pull_down_by_a_third_is_brought_back():
    spec = lumped({"laminate": "RO4350B", "height": "0.762 mm"}, order=7, cutoff="2.1 GHz")
    untuned = board_of(spec | {"board": spec["board"] | {"tune": False}})
    assert loss(board_of(spec), 2100)[0] < 2 and loss(untuned, 2100)[0] > 20


def test_a_notch_that_the_strays_move_out_of_its_band_is_brought_back():
    job = {"band": "bandstop", "order": 3, "edges": ["1200 MHz", "1600 MHz"]}
    below, centre, above = loss(board_of(lumped({"laminate": "FR-4"}, **job)), 1150, 1386, 1650)
    assert centre > 20 and max(below, above) < 3


def test_a_pass_band_is_kept_where_no_requirement_names_it():
    """A high ripple would put a dip on the one band that is named."""
    require = [{"edges": ["116 MHz", "120 MHz"], "max_loss": 0.7}]
    board = board_of(lumped({"laminate": "FR-4"}, require, order=7, cutoff="140 MHz"))
    assert loss(board, *range(5, 116, 5)).max() < 1.6


@pytest.mark.parametrize("name", ["stubs_lowpass", "stubs_bandpass", "lumped_bandstop"])
def test_a_symmetric_filter_stays_symmetric(name):
    sections = [each.to_json() for each in board_of(example(name)).design.sections]
    assert sections == sections[::-1]


def test_given_values_stay_where_tuning_gains_nothing():
    elements = [
        {"kind": "shunt_c", "c": "33 pF"},
        {"kind": "series_lc_parallel", "l": "100 nH", "c": "10 pF"},
        {"kind": "shunt_c", "c": "56 pF"},
        {"kind": "series_lc_parallel", "l": "82 nH", "c": "27 pF"},
        {"kind": "shunt_c", "c": "22 pF"},
    ]
    spec = {"network": {"elements": elements}, "board": {"laminate": "FR-4", "height": "0.4 mm"}}
    tuned, untuned = board_of(spec), board_of(spec | {"board": spec["board"] | {"tune": False}})
    assert tuned.design.sections == untuned.design.sections
