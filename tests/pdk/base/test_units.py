import math

import pytest

from stripflow.pdk.base.units import parse, parse_complex, parse_within, show, show_band, show_mm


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
        *((text, "share", 0.05) for text in ("±5 %", "+/- 5%", "5 percent")),
        *(
            (text, "thickness", 17.5e-6)
            for text in ("1/2 oz", "½ oz", "½oz.", "half ounce", "H oz")
        ),
        *((text, "thickness", 52.5e-6) for text in ("1 1/2 oz", "1½ oz", "1-1/2 OZ", "1 ½ oz")),
        *((text, "thickness", 35e-6) for text in ("1 oz/ft²", "1 oz Cu", "35u", "35 microns")),
        *((text, "length", 1.5875e-3) for text in ('1/16"', "1/16 inch", "0.0625″", "62.5 mils")),
        *((text, "impedance", 50) for text in ("50R", "50 r", "50 Ohms", "50R0")),
        *((text, "impedance", 4700) for text in ("4k7", "4.7K", "4.7 kΩ", "4K7 ohm")),
        ("4R7", "impedance", 4.7),
        ("R47", "impedance", 0.47),
        *((text, "frequency", 2.4e9) for text in ("2.4G", "2G4", "2400M", "2 400 MHz", "“2.4GHz”")),
        *((text, "frequency", 0) for text in ("DC", "dc", "D.C.")),
        *((text, "inductance", 4.7e-9) for text in ("4n7", "4.7n", "4N7", "4n7H")),
        *((text, "capacitance", 2.2e-12) for text in ("2p2", "2.2p")),
        ("2µ2", "inductance", 2.2e-6),
        ("–180º", "angle", -math.pi),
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
        ("2m", "ambiguous; write the frequency in MHz"),
        ("50R", "not a unit of frequency"),
        *((text, "not a number") for text in ("900/1800 MHz", "10³ Hz", "1 2 GHz")),
        *((text, "not a number") for text in ("", "GHz", "1.2.3 Hz", math.nan, True, ["1 Hz"])),
    ],
)
def test_refuses_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text, "frequency")


@pytest.mark.parametrize("text", ["18/35 um", "1/1 oz", "2/2 oz", "1/0 oz", "11/2 oz"])
def test_the_copper_of_two_faces_is_no_fraction(text):
    with pytest.raises(ValueError, match="write it like"):
        parse(text, "thickness")


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (
            30 + 10j,
            ["30+j10", "30+10j", "30 + 10i", "30 Ω + j10 Ω", "j10 + 30", "30+j*10", 30 + 10j],
        ),
        (30 + 10j, ["(30 + j10) ohm", "30 + J 10", "30R+j10R", "3e+1+1e+1j", "30+10j ohms"]),
        (30.5 - 10.2j, ["30.5 - j10.2 ohm", "30,5 − j10,2", "30.5 – 10.2j"]),
        (1000 - 200j, ["1k - j200", "(1 - j0.2) kΩ", "1 kohm - j0.2 kohm"]),
        (None, ["50", "-50 ohm", "1e-3", "fifty", "j10", 50]),
    ],
)
def test_a_complex_impedance_has_many_forms(value, texts):
    assert [parse_complex(text) for text in texts] == [value] * len(texts)


def test_a_prefix_that_may_belong_to_both_parts_is_refused():
    with pytest.raises(ValueError, match="ambiguous"):
        parse_complex("1 + j2 kohm")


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
