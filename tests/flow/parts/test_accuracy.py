"""The circuit model against field solvers and a measurement. Sizes are in mm."""

import json
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
import skrf
from bench_em import KNOWN, STORED, error
from em_cases import BOARDS, predicted

from boards import board_of, half_power, sized
from stripflow.parts.junction import Junction
from stripflow.parts.line import Line
from stripflow.parts.medium import Errors
from stripflow.parts.model import model
from stripflow.parts.mount import Mount
from stripflow.parts.open_end import OpenEnd
from stripflow.parts.short import Short
from stripflow.parts.step import with_steps
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.pads import Footprint, Land
from stripflow.pdk.library.vias import Vias
from support import shared

FREQUENCY = np.linspace(0.05e9, 4e9, 3951)
# εr, tan δ and height.
THIN, THICK, FR4 = (3.02, 0.0016, 0.508), (3.66, 0.004, 1.524), (4.5, 0.02, 1.0)
SUBSTRATE = Substrate(4.4, 0.02, 1.6e-3)


@dataclass(frozen=True)
class IdealChip:
    kind: str
    value: float
    land = Land(0.2e-3, 1.26e-3, 0.7e-3)

    def impedance(self, frequency, factor):
        product = 2j * np.pi * frequency * self.value * factor
        return product if self.kind == "l" else 1 / product


def gap_with(kind, value):
    """A part across a bare gap of 0.5 mm."""
    return Mount(
        (IdealChip(kind, value),), (kind,), Footprint((IdealChip.land,), 0, -0.2e-3, -0.2e-3)
    )


def response_of(laminate, *elements, frequency=FREQUENCY):
    er, tand, height = laminate
    spec = sized(*elements, laminate={"er": er, "tand": tand}, height=f"{height} mm", copper=0)
    return board_of(spec).response(frequency)


def mirrored(*elements):
    return *elements, *elements[-2::-1]


def notch(response):
    return response.frequency[response.loss.argmax()]


def match(response):
    return response.frequency[abs(response.s[:, 0, 0]).argmin()]


def line(width, length):
    return "line", width, length


def stub(width, length, end="open"):
    return f"shunt_{end}_stub", width, length


# openEMS on stripflow's quick mesh. `python benchmarks/bench_em.py quick --store` writes the file
# again, and prints the errors for the table below and for docs/background/accuracy.md.
SOLVED = json.loads(STORED.read_bytes())
# The model's error in per cent, as the manual states it.
STATED = {
    "open stub": {"notch": 0.1},
    "shorted stub": {"match": -0.2},
    "steps": {"3 dB": 0.3},
    "two stubs": {"3 dB": -0.3},
    "wide stub": {"notch": 0.4},
    "short steps, FR-4": {"3 dB": 0.9},
    "short steps, er 10": {"3 dB": 0.9},
    "cross, FR-4": {"3 dB": 0.7, "notch": 0.4},
    "wide stub, er 10": {"3 dB": 0.1, "notch": 0.1},
    "wide stub, FR-4": {"3 dB": 0.0, "notch": 0.5},
    "squat stub, FR-4": {"3 dB": -0.3, "notch": -3.8},
    "shorted stub, FR-4": {"3 dB": -0.7, "match": -1.2},
    "folded stub": {"3 dB": 0.2, "notch": -0.2},
    "stub low-pass, FR-4": {"3 dB": 1.3},
    "rogers_straight": {"3 dB": 0.3},
    "rogers_meander": {"3 dB": -0.9},
}


@cache
def errors_of(name):
    """In per cent, on the very sizes that the solver was given."""
    case = BOARDS[name]
    curve = predicted(board_of(SOLVED["specs"][name] if case.designed else case.spec), case.top)
    return {
        feature: error(find(curve), SOLVED["GHz"][f"{name}: {feature}"] * 1e9)
        for feature, find in case.features.items()
    }


@pytest.mark.parametrize("name", BOARDS)
def test_each_structure_has_the_error_that_the_manual_states(name):
    """To half of the last digit shown."""
    assert errors_of(name) == pytest.approx(STATED[name], abs=0.05)


@pytest.mark.parametrize(
    ("feature", "count", "headline", "out_of_range"),
    [("3 dB", 13, 1.3, None), ("notch", 6, 0.6, "squat stub, FR-4"), ("match", 2, 1.3, None)],
)
def test_the_headline_holds_on_the_structures_that_fitted_nothing(
    feature, count, headline, out_of_range
):
    errors = [
        abs(errors_of(name)[feature])
        for name, case in BOARDS.items()
        if feature in case.features and name != out_of_range
    ]
    assert len(errors) == count
    assert headline - 0.1 < max(errors) <= headline


OPENEMS = {
    "open stub: notch": (THIN, [line(1.26, 10), stub(1.26, 15)], notch, 0.01),
    "shorted stub: match": (THIN, [line(1.26, 10), stub(1.26, 15, "short")], match, 0.01),
    "steps: 3 dB": (
        FR4,
        [line(1.9, 8), line(9, 4), line(0.4, 10), line(9, 6.5)],
        half_power,
        0.02,
    ),
    "two stubs: 3 dB": (THICK, [line(3.3, 10), stub(6, 9), line(0.8, 12)], half_power, 0.02),
    "wide stub: notch": (THICK, [line(3.3, 12), stub(8, 16)], notch, 0.03),
}


@pytest.mark.parametrize("name", OPENEMS)
def test_copper_lands_where_openems_puts_it(name):
    laminate, half, feature, tolerance = OPENEMS[name]
    response = response_of(laminate, *mirrored(*half))
    assert feature(response) == pytest.approx(KNOWN[name] * 1e9, rel=tolerance)


@pytest.mark.parametrize(
    ("er", "height", "feed", "size", "cutoff", "null"),
    [
        (10.2, 1.27, 1.2, (7, 10), 0.962, 3.119),
        (10.2, 0.635, 0.6, (7, 9), 0.602, 3.741),
        (4.4, 1.6, 3, (10, 12), 1.535, 3.655),
        (3.55, 0.508, 1.1, (8, 12), 0.904, 4.275),
        (2.2, 0.787, 2.4, (12, 14), 1.220, 4.642),
    ],
)
def test_stubs_a_quarter_wave_wide_follow_openems(er, height, feed, size, cutoff, null):
    elements = mirrored(line(feed, 10), stub(*size))
    response = response_of((er, 0, height), *elements, frequency=1.25 * FREQUENCY)
    assert half_power(response) == pytest.approx(cutoff * 1e9, rel=0.02)
    assert notch(response) == pytest.approx(null * 1e9, rel=0.03)


def test_a_cross_of_unequal_stubs_follows_openems():
    response = response_of((4.4, 0, 1.6), line(3, 10), stub(8, 14), stub(8, 10), line(3, 10))
    assert half_power(response) == pytest.approx(1.015e9, rel=0.02)
    assert notch(response) == pytest.approx(2.648e9, rel=0.03)


@pytest.mark.parametrize(
    ("laminate", "half", "cutoff"),
    [
        ((4.4, 0, 1.6), [line(3, 10), line(20, 2), line(1, 10)], 2.277e9),
        ((10.2, 0, 0.635), [line(0.6, 10), line(12, 1.2), line(0.24, 10)], 1.654e9),
    ],
)
def test_sections_ten_times_wider_than_long_follow_openems(laminate, half, cutoff):
    assert half_power(response_of(laminate, *mirrored(*half))) == pytest.approx(cutoff, rel=0.05)


@pytest.mark.parametrize("between", [2e-3, 1.37e-3], ids=["to the pad's edge", "to its middle"])
def test_parts_with_pads_and_a_via_land_where_openems_puts_them(between):
    """Ideal parts alone give 1.433 GHz."""
    width = 1.26e-3
    arm = gap_with("l", 3e-9), Short(width, Vias(0.6e-3, 1, 1.2e-3, 1.2e-3))
    chain = [gap_with("c", 2e-12), Line(width, between), Junction(width, width, width, arm)]
    cascade = model(chain, Substrate(3.02, 0.0016, 0.508e-3, copper=0), FREQUENCY)
    assert half_power(cascade.response(FREQUENCY, 50, 50, 50)) == pytest.approx(
        KNOWN["parts: 3 dB"] * 1e9, rel=0.03
    )


def stepped_line(band, errors=None):
    """As modelled and as measured."""
    measured = skrf.Network(shared("data", "lines", "MSL_Stepped_140.s2p"))[band]
    sizes = (3, 50), (8, 20), (1, 20), (3, 50)
    chain = with_steps(Line(width * 1e-3, length * 1e-3) for width, length in sizes)
    substrate = Substrate(4.413, 0.0182, 1.55e-3, 50e-6, 0.15e-6, 1.7e-8, wideband_at=1e9)
    return model(chain, substrate, measured.f, errors).response(measured.f, 50, 50, 50), measured


@pytest.mark.parametrize(
    ("band", "errors", "stated", "digit"),
    [
        ("0.1-4ghz", None, 0.34, 0.01),
        ("0.1-4ghz", Errors(steps=0), 0.38, 0.01),
        ("5-6ghz", None, 4, 1),
        ("6-10ghz", None, 10, 1),
    ],
    ids=["to 4 GHz", "with no step model", "5 to 6 GHz", "above 6 GHz"],
)
def test_a_stepped_line_s_loss_is_as_near_its_measurement_as_stated(band, errors, stated, digit):
    ours, measured = stepped_line(band, errors)
    assert stated - digit < abs(ours.loss + measured.s_db[:, 1, 0]).max() <= stated


@pytest.mark.parametrize(("errors", "stated"), [(None, 3.66e9), (Errors(steps=0), 3.76e9)])
def test_the_step_model_moves_a_stepped_line_s_match_to_where_it_was_measured(errors, stated):
    """The file has a point every 10 MHz."""
    ours, measured = stepped_line("3-4ghz", errors)
    assert measured.f[abs(measured.s[:, 0, 0]).argmin()] == pytest.approx(3.64e9, abs=5e6)
    assert match(ours) == pytest.approx(stated, abs=5e6)


def every_part(stub_width=6e-3, facing=2e-3, after=0.5e-3, section=2e-3):
    opened = Line(stub_width, 9e-3), OpenEnd(stub_width)
    shorted = Line(facing, 7e-3), Short(facing, Vias(0.3e-3, 2, 0.8e-3, 0.7e-3))
    return with_steps(
        [
            Line(3e-3, 5e-3),
            Junction(3e-3, after, max(3e-3, after), opened, shorted),
            Line(after, 1e-3),
            Line(20e-3, section),
            Line(1e-3, 4e-3),
            Junction(1e-3, 1e-3, 1e-3, opened),
            gap_with("l", 3e-9),
        ]
    )


def test_every_part_is_passive_from_dc_to_far_past_its_range():
    frequency = np.linspace(0, 40e9, 4001)
    s = model(every_part(), SUBSTRATE, frequency).response(frequency, 50, 50, 50).s
    assert np.linalg.svd(s, compute_uv=False).max() <= 1 + 1e-9


def test_a_batch_of_boards_equals_its_single_boards():
    rows = np.array([[4.2, 1.5e-3, -30e-6], [4.6, 1.7e-3, 40e-6]])

    def waves(er, height, etch):
        substrate = replace(SUBSTRATE, er=er, height=height)
        return model(every_part(), substrate, FREQUENCY[::50], Errors(etch)).waves(50, 50)[1]

    np.testing.assert_allclose(waves(*rows.T[:, :, None]), [waves(*row) for row in rows])


@pytest.mark.parametrize(("size", "at"), [("facing", 6e-3), ("after", 3e-3), ("section", 10e-3)])
def test_the_response_has_no_jump_where_a_model_changes_form(size, at):
    below, on, above = (
        model(every_part(**{size: at + step}), SUBSTRATE, FREQUENCY[::50]).waves(50, 50)[0]
        for step in (-1e-8, 0, 1e-8)
    )
    assert max(abs(below - on).max(), abs(above - on).max()) < 1e-3


def test_wider_copper_is_the_same_as_drawing_it_wider():
    def first_notch(grown, errors):
        width, arm = 3e-3 + grown, 6e-3 + grown
        chain = [Junction(width, width, width, (Line(arm, 15e-3), OpenEnd(arm)))]
        fine = np.linspace(2e9, 3.5e9, 15001)
        return notch(model(chain, SUBSTRATE, fine, errors).response(fine, 50, 50, 50))

    assert first_notch(0, Errors(0.2e-3)) == pytest.approx(first_notch(0.2e-3, None), rel=5e-4)
