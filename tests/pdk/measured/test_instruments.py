import numpy as np
import pytest
import skrf

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.read import MAX_ROWS, parse_measurement, read_measurement
from support import shared

# S11 is j0.5 at 1.1 GHz and -0.2 at 1.2 GHz.
OHMS = "1100,30,40\n1200,33.333333,0\n"
PARTS = "1100000000,0,0.5,\n1200000000,-0.2,0,\n"
POLAR = "1100000000,-6.0206,90\n1200000000,-13.9794,180\n"
CITI = "CITIFILE A.01.00\n#NA VERSION 1\nNAME DATA\nVAR FREQ MAG 2\n"
LISTED = "VAR_LIST_BEGIN\n1.1e9\n1.2e9\nVAR_LIST_END\n"
EXPORTS = [
    "#Frequency(MHz);R;X\n" + OHMS,
    '/"Freq(MHz)" "Rs" "Xs"/\n' + OHMS.replace(",", " "),
    "Frequency,S11_Real,S11_Imaginary,\n" + PARTS,
    "Frequency,S11_Magnitude,S11_Phase\n" + POLAR,
    "Frequency,S11_Resistance,S11_Reactance,S21_Resistance,S21_Reactance\n"
    "1.1e9,30,40,1,2\n1.2e9,33.333333,0,3,4\n",
    "freq;reTrc1_S11;imTrc1_S11;\n" + PARTS.replace(",", ";"),
    "% Version 1.00\n%freq,dbTrc1_S11,angTrc1_S11\n" + POLAR,
    "freq;reMem2[Trc1]_S11;imMem2[Trc1]_S11;reTrc1_S11;imTrc1_S11\n1.1e9;1;1;0;0.5\n"
    "1.2e9;1;1;-0.2;0\n",
    CITI + "DATA S[1,1] RI\n" + LISTED + "BEGIN\n0,0.5\n-0.2, 0\nEND\n",
    CITI + "DATA E[1] RI\nDATA S DBANGLE\nSEG_LIST_BEGIN\nSEG 1.1e9 1.2e9 2\nSEG_LIST_END\n"
    "BEGIN\n9,9\n9,9\nEND\nBEGIN\n-6.0206,90\n-13.9794,180\nEND\n",
    'f (MHz),R,X,Note\n1100,30,40,"one\n2,3"\n1200,33.333333,0,5" lead\n',
    '"Frequency\n(MHz)",R,X\n-,-,-\n' + OHMS,
    "Frequency,R,X,Note\nMHz,kohm,ohm,text\n1100,0.03,40,a\n1200,0.033333333,0,b\n",
    "```csv\nf (MHz),R,X\n" + OHMS.replace("3.", "３．") + "```\n",
    "f (MHz),R1 (ohm),X1 (ohm)\n" + OHMS,
]


@pytest.mark.parametrize("text", EXPORTS)
def test_every_export_gives_the_same_load(text):
    load = parse_measurement(text.encode(), "a.dat").reflection()
    assert (list(load.frequency), load.warnings) == ([1.1e9, 1.2e9], ())
    assert load.s11 == pytest.approx([0.5j, -0.2], abs=1e-6)


@pytest.mark.parametrize("name", ["antscope.csv", "librevna_ri.csv", "pna.cti"])
def test_the_shared_exports(name):
    load = read_measurement(shared("faults", name)).reflection()
    assert load.impedance_at(2.45e9) == pytest.approx(30 + 15.17j, abs=0.01)


@pytest.mark.parametrize(
    "names",
    ['"R1,1(REAL)","R1,1(IMAG)"', "R(REAL),R(IMAG)", "A/R1(DB),A/R1(DEG)", "R1,X1", "R (V),X (V)"],
)
def test_a_receiver_is_not_ohms(names):
    with pytest.raises(InputError, match="cannot be told"):
        parse_measurement(f"Freq(Hz),{names}\n{OHMS}".encode(), "a.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CITI + "DATA S[1,1] RI\nBEGIN\n0,0\n0,0\nEND\n", "lists no frequencies"),
        (CITI + "DATA S[1,1] RI\n" + LISTED + "BEGIN\n0,0\nEND\n", "line 5: has 1 values"),
        (CITI + "DATA S[1,1] MAG\n" + LISTED + "BEGIN\n0\n0\nEND\n", "line 5: .* no phase"),
        ("f (MHz),R,X,Note\n1,2,(3),a\n", r"line 2: '\(3\)' is not a number"),
        (CITI + "VAR Bias MAG 3\n", "line 5: sweeps 'BIAS'"),
        (CITI.replace("MAG 2", "MAG 999999999"), "limit of 250,000 rows"),
        ('f (MHz),R,X,Note\n1,2,3,"a\nb"\n2,x,3,c\n', "line 4: 'x'"),
    ],
)
def test_faults_are_explained(text, message):
    with pytest.raises(InputError, match=message):
        parse_measurement(text.encode(), "a.dat")


@pytest.mark.parametrize("head", [b"# Hz S RI R 50\n", b"f (Hz) R X\n"])
def test_rows_past_the_limit_are_refused_unread(head):
    with pytest.raises(InputError, match="limit of 250,000 rows"):
        parse_measurement(head + b"1 x y\n" * (MAX_ROWS + 1), "a.dat")


def test_a_bare_r_from_scikit_rf(tmp_path):
    frequency = skrf.Frequency(1, 2, 2, "GHz")
    skrf.Network(frequency=frequency, s=[0, 0], z0=75).write_touchstone(
        str(tmp_path / "a"), write_z0=True
    )
    load = read_measurement(tmp_path / "a.s1p").reflection()
    assert (load.impedance_at(1e9), load.warnings) == (pytest.approx(75), ())


def test_the_band_settles_a_missing_unit_only_if_one_fits():
    data = parse_measurement(f"Frequency,R,X\n{OHMS}".encode(), "a.csv", (1.12e9, 1.15e9))
    assert data.frequency[0] == 1.1e9 and "read in MHz" in data.warnings[0]
    for rows, message in ((OHMS, "no likely unit"), ("1,2,3\n9000,2,3\n", "MHz and in GHz")):
        with pytest.raises(InputError, match=message):
            parse_measurement(f"Frequency,R,X\n{rows}".encode(), "a.csv", (2e9, 3e9))


def test_a_hair_is_covered_and_more_is_shown():
    data = parse_measurement(b"# MHz S RI\n144 0 0\n147.9999 0.1 0\n", "a.s1p")
    assert np.array_equal(data.reflection(1, (144e6, 148e6)).frequency, [144e6, 148e6])
    with pytest.raises(InputError, match=r"to 148 MHz, but the band is 144 MHz to 148\.04 MHz"):
        data.reflection(1, (144e6, 148.04e6))
