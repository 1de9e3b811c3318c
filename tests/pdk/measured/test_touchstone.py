import numpy as np
import pytest
import skrf

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.read import MAX_BYTES, parse_measurement, read_measurement
from support import shared

V2 = "[Version] 2.0\n# MHz {} RI\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
THRU = " 0 0 1 0 1 0 0 0\n"


def parse(text, name="a.s1p"):
    return parse_measurement(text.encode(), name)


def impedance(reflection):
    return reflection.impedance_at(reflection.frequency)


def outside(name):
    return read_measurement(shared("data", "touchstone", name))


@pytest.mark.parametrize(
    ("name", "ohms"),
    [
        ("hfss11_oneport.s1p", 385.68 - 153.71j),
        ("spec_v2_z.ts", 74.07 - 5.18j),
        ("spec_v1_z_r75.s1p", 74.07 - 5.18j),
    ],
)
def test_known_impedances(name, ohms):
    assert impedance(outside(name).reflection())[0] == pytest.approx(ohms, abs=0.01)


@pytest.mark.parametrize(
    "name",
    [
        "ant_vivaldi_keysight_ri.s2p",
        "ant_ring_slot_measured.s1p",
        "rs_zvr_indented_option.s2p",
        "spec_v2_noise_ref50_25.ts",
        "spec_v1_h.s2p",
        "utf8_bom.s2p",
        "latin1.s2p",
    ],
)
def test_real_files_agree_with_scikit_rf(name):
    file = skrf.io.Touchstone(shared("data", "touchstone", name))
    ours = outside(name)
    assert ours.frequency == pytest.approx(file.f)
    assert ours.s == pytest.approx(skrf.network.renormalize_s(file.s, file.z0, 50), abs=1e-6)


def test_the_antenna_warns_only_for_a_band_at_its_low_end():
    antenna = outside("ant_vivaldi_keysight_ri.s2p")
    assert antenna.reflection(1, (1.2e9, 1.7e9)).warnings == ()
    assert "calibration" in antenna.reflection(1, (10e6, 1e9)).warnings[0]


# 50 ohm in series, then 100 ohm to ground, worked by hand; version 1 is normalized to 25 ohm.
@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("# MHz Z RI R 25\n", (6, 4, 4, 4)),
        ("# MHz Y RI R 25\n", (0.5, -0.5, -0.5, 0.75)),
        ("# MHz H RI R 25\n", (2, -1, 1, 0.25)),
        ("# MHz G RI R 25\n", (1 / 6, 2 / 3, -2 / 3, 4 / 3)),
        (V2.format("Z"), (150, 100, 100, 100)),
        (V2.format("Y"), (0.02, -0.02, -0.02, 0.03)),
        (V2.format("H"), (50, -1, 1, 0.01)),
        (V2.format("G"), (1 / 150, 2 / 3, -2 / 3, 100 / 3)),
        (V2.format("Z") + "[Matrix Format] Upper\n", (150, 100, 100)),
        (V2.format("Z") + "[Matrix Format] Lower\n", (150, 100, 100)),
    ],
)
def test_every_parameter_gives_the_same_network(header, values):
    s = parse(header + "100 " + " ".join(f"{value} 0" for value in values), "a.s2p").s
    assert s[0] == pytest.approx(np.array([[0.25, 0.5], [0.5, 0]]))


def test_other_ports_end_in_the_files_references():
    thru = parse("# MHz S RI R 75\n100" + THRU, "a.s2p")
    assert thru.s[0] == pytest.approx(np.array([[0, 1], [1, 0]]))
    assert impedance(thru.reflection(2)) == pytest.approx([75])


@pytest.mark.parametrize("definition", ["power", "pseudo", "traveling"])
def test_complex_port_impedances(definition):
    z, references = np.array([[[80 + 9j, 20], [30j, 40 - 7j]]]), np.array([[30 + 10j, 70 - 20j]])
    s = skrf.network.z2s(z, references, s_def=definition)[0].T.ravel()
    text = (
        f"! S-parameter uses the {definition} definition\n# GHz S RI\n"
        f"1 {' '.join(f'{v.real} {v.imag}' for v in s)}\n! Port Impedance 30 10\n! 70 -20\n"
    )
    assert parse(text, "a.s2p").s == pytest.approx(skrf.network.z2s(z, 50))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# MHz Y RI R 50\n100 0.5 0\n200 2 0\n", "a.s1p"),
        ("# ri r 50,0 z mhz\r\n100 2,0 0\r\n200 0,5 0\r\n", "A.S1P"),
        ("# GHz Z MA\n0.2 0.5 0\n0.1 2 0 ! late\n0.2 0.5 0\n", "a.txt"),
        ("# MHz Z RI\n100, 2.0, 0\n200, 0.5, 0\n", "a.s2p"),
    ],
)
def test_ways_to_write_one_load(text, name):
    load = parse_measurement(text.encode("utf-16"), name).reflection()
    assert list(load.frequency) == [1e8, 2e8]
    assert impedance(load) == pytest.approx([100, 25])


def test_noise_is_set_apart_but_rows_out_of_order_are_kept():
    text = f"# GHz S RI\n1{THRU}3{THRU}2{THRU}1 0.7 0.6 69 0.4\n3 1 0.5 30 0.4\n"
    assert list(parse(text, "a.s2p").frequency) == [1e9, 2e9, 3e9]


def test_rows_over_several_lines():
    text = "# GHz S RI\n1 0 0 0.2 0 0 0\n0 0 0 0 0 0\n0 0 0 0 0.9 0\n"
    three = parse(text, "a.txt")
    assert (three.s[0, 0, 1], three.s[0, 2, 2]) == (0.2, 0.9)
    with pytest.raises(InputError, match="3-port"):
        three.two_port()


@pytest.mark.parametrize(
    ("rows", "name", "message"),
    [
        ("1 0 0\n2 0\n3 0 0", "a.s1p", "line 3: the row is cut off"),
        (f"1{THRU}2 0 0 1 0", "a.s2p", "line 3: the row is cut off"),
        (f"1 0 0 1 0\n2{THRU}", "a.s2p", "line 2: the row is cut off"),
        ("1 0 0\n2 x 0", "a.s1p", "line 3: 'x' is not a number"),
        ("1 0 0\n2 NaN 0", "a.s1p", "line 3: 'NaN' is not a number"),
        ("1 0 0\n2 0 0\n1 0.1 0", "a.s1p", "line 4: 1 GHz is also on line 2"),
        ("-1 0 0", "a.s1p", "line 2: the frequency is negative"),
        ("1 0 0\n# MHz S RI\n2 0 0", "a.s1p", "line 3: contradicts"),
        ("[Number of Frequencies] 2\n1 0 0", "a.ts", "line 2: states 2"),
        ("[Reference] 0\n[Network Data]\n1 0 0", "a.ts", "line 2: give one positive"),
        ("", "a.s1p", "holds no rows"),
    ],
)
def test_faults_get_the_file_and_line(rows, name, message):
    with pytest.raises(InputError, match=f"{name}: {message}"):
        parse("# GHz S RI\n" + rows, name)


def test_a_cut_last_number_warns():
    text = "# GHz S RI\n" + "\n".join(f"{f} 1.00e-01 2.50e-01" for f in range(1, 30))
    assert parse(text).warnings == ()
    assert "line 30: the last number" in parse(text[:-1]).warnings[0]


def test_a_huge_file_is_refused():
    with pytest.raises(InputError, match="100 MB"):
        parse_measurement(bytes(MAX_BYTES + 1), "a.s2p")
