import math

import pytest

from stripflow.pdk.base.units import parse, parse_within, show, show_band, show_mm


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("1ghz", "frequency", 1e9),
        (" 2,4\xa0GHz ", "frequency", 2.4e9),
        ("0.9 GHz", "frequency", 900e6),
        (0, "frequency", 0),
        ("20mil", "length", 0.508e-3),
        ("17 µm", "length", 17e-6),
        ("0,508 mm", "length", 0.508e-3),
        (".5 oz", "thickness", 17.5e-6),
        ("180°", "angle", math.pi),
        ("−180 degrees", "angle", -math.pi),
        ("50 \u2126", "impedance", 50),
        (50, "impedance", 50),
        ("1.2e-12 F", "capacitance", 1.2e-12),
        ("0,1 dB", "level", 0.1),
        ("5%", "share", 0.05),
    ],
)
def test_reads_what_people_write(text, kind, value):
    assert parse(text, kind) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (1e9, "has no unit"),
        ("1 mm", "not a unit of frequency; use GHz"),
        ("1,000 MHz", "write 1000 or 1.000"),
        ("1e999 Hz", "too large"),
        *((text, "not a number") for text in ("", "GHz", "1.2.3 Hz", math.nan, True, ["1 Hz"])),
    ],
)
def test_refuses_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text, "frequency")


def test_a_range_includes_its_ends():
    assert parse_within("1000 um", "length", "0 mm", "1 mm") == 1e-3
    with pytest.raises(ValueError, match="give 0 mm to 1 mm"):
        parse_within("1001 um", "length", "0 mm", "1 mm")


def test_shows_values_with_a_fitting_prefix():
    assert show(2.4e9, "Hz") == "2.4 GHz"
    assert show(999.99e6, "Hz") == "1 GHz"
    assert show(473e6, "Hz", digits=2) == "470 MHz"
    assert show(-2.2e-12, "F") == "-2.2 pF"
    assert show_mm(0.076, 0.039) == "76 × 39 mm"
    assert show_band(0, 9e8) == "0 Hz to 900 MHz"
    assert show_band(1e9, math.inf) == "1 GHz and up"
