import random
from contextlib import suppress

import numpy as np
import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.read import parse_measurement

# S11 is j0.5 at 1.1 GHz and -0.2 at 1.2 GHz.
HEADER = "Frequency (MHz),R (ohm),X (ohm)\n"
FORMS = [
    HEADER + "1100,30,40\n1200,33.333333,0\n",
    "sep=;\nAntenne 3;;\n;;\nFrequenz [GHz];R [Ω];X [Ω]\n1,2;33,333333;0\n;;\n1,1;30;40\n",
    '"f/GHz","Re(Z)","Im(Z)"\n"1,1","30","40"\n"1,2","33,333333","0"\n',
    "!CSV A.01.01\n\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG)\n"
    "1100000000,-6.0206,90\n1200000000,-13.9794,180\nEND\n",
    "# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;\n1.1E9;0;0.5;\n1.2E9;-0.2;0;\n",
    "Freq\t|S11|\tPhase\nMHz\t\t°\n1100\t0.5\t90\n1200\t0.2\t-180\n",
    "# freq_ghz ReS11 ImS11\n1.1  0 0.5\n! remark\n1.2 -0.2 0\n",
    "n,Freq (GHz),Return Loss (dB),Phase (rad),Note\n1,1.1,6.0206,1.5707963,a\n"
    "2,1.2,13.9794,3.1415927,\n",
    'Hz,R (kohm),X (ohm)\n"1,100,000,000",0.03,40\n"1,200,000,000",0.033333333,0\n',
    "f (MHz);R;X\n1.100,0;30;40\n1.200,0;33,333333;0\n",
    "f (MHz);R;X\n1\xa0100;30;40\n1\xa0200;33,333333;0\n",
    "Z0 = 100 ohm\nf (GHz),S11 re,S11 im\n1.1,-0.40540541,0.43243243\n1.2,-0.5,0\n",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", FORMS)
def test_every_form_gives_the_same_load(text, encoding):
    load = parse_measurement(text.replace("\n", "\r\n").encode(encoding), "a.csv").reflection()
    assert list(load.frequency) == [1.1e9, 1.2e9]
    assert load.s11 == pytest.approx([0.5j, -0.2], abs=1e-6)


def test_a_two_port():
    names = ",".join(f"S{ports}({part})" for ports in (11, 21, 12, 22) for part in ("REAL", "IMAG"))
    data = parse_measurement(f"Freq(Hz),{names}\n1e9,1,0,2,0,3,0,4,0".encode(), "a.csv")
    assert data.two_port().s.tolist() == [[[1, 3], [2, 4]]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n", "line 1: no header"),
        ("Title\nFrequency,R,X\n1,2,3\n", "line 2: column 'Frequency' gives no unit"),
        ("f (GHz),re,im\n1,0,0\n", "line 1: the columns cannot be told"),
        ("f (GHz),S21 (dB),S21 (deg)\n1,0,0\n", "line 1: the columns cannot be told"),
        ("f (GHz),S11 mag,S11 phase\n1,0.5,2\n", "line 1: column 'S11 phase' gives no unit"),
        ("f (GHz),S11 mag,S11 deg\n1,-9,2\n", "line 1: .* negative magnitudes"),
        (HEADER + "1,2,3\n2,3\n", "line 3: the row has 2 cells"),
        (HEADER + "1,5,2,5,3,5\n", "line 2: the row has 6 cells"),
        (HEADER + "1,n/a,n/a\n2,3,4\n", "line 2: 'n/a' is not a number"),
        (HEADER + "1,2,3\n2,nan,4\n", "line 3: 'nan' is not a number"),
        (HEADER + "1,2,3\n1,2,4\n", "line 3: 1 MHz is also on line 2"),
        (HEADER + '"1,200",2.5,3\n', "line 2: .* decimal mark"),
        (HEADER + "#DIV/0!,2,3\n2,3,4\n", "line 2: '#DIV/0!' is not a number"),
        (HEADER, "holds no rows"),
    ],
)
def test_faults_get_the_file_and_line(text, message):
    with pytest.raises(InputError, match=f"a.csv: {message}"):
        parse_measurement(text.encode(), "a.csv")


TOUCHSTONE = [
    "# GHz S DB R 75\n1 -3 10\n! Port Impedance 40 2\n2 -4 20\n! Port Impedance 41 2\n",
    "# GHz Y RI\n1 1 0 2 0 2 0 1 0\n2 1 0 2 0 2 0 1 1\n1 1 1 1 1\n",
    "[Version] 2.0\n# MHz H MA\n[Number of Ports] 2\n[Number of Frequencies] 1\n[Reference] 50\n"
    "25\n[Matrix Format] Upper\n[Network Data]\n1 5 0 1 0 2 0\n[End]\n",
]


@pytest.mark.filterwarnings("error")
def test_damaged_files_give_a_passive_load_or_a_message():
    rng = random.Random(1)
    scraps = ["", "nan", "1e999", "1e300", "-1", "END", *'\n\t ,;."#![]-09eé²\0']
    read = 0
    for _ in range(4000):
        text = rng.choice(FORMS + TOUCHSTONE * 3)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(scraps) + text[at + rng.choice([0, 1, 1, 4, 30]) :]
        with suppress(InputError):
            name = rng.choice(["a.csv", "a.csv", "a.s1p", "a.s2p", "a.ts"])
            load = parse_measurement(text.encode(), name).reflection()
            assert (np.abs(load.s11) < 1).all()
            assert np.isfinite(load.impedance_at(1.15e9))
            read += 1
    assert read > 200
