import numpy as np
import pytest
import skrf

from stripflow.pdk.measured.read import read_measurement

ROWS = "1 .5 .1 3 1 .04 0 .6 0\n9 .4 .2 1 1 .1 0 .5 0\n"
FIRST = f"# GHz S RI R 75\n{ROWS}2 .7 .64 69 .4\n8 2.7 .46 -33 .2\n"
SECOND = (
    "[Version] 2.0\n# GHz S RI R 75\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
    f"[Network Data]\n{ROWS}[Noise Data]\n2 .7 .64 69 30\n8 2.7 .46 -33 15\n[End]\n"
)


def saved(folder, text, name="a.s2p"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize("text", [FIRST, SECOND, FIRST.replace(".", ",")])
def test_both_versions_give_the_noise_that_scikit_rf_reads(tmp_path, text):
    frequency = np.linspace(2e9, 8e9, 7)
    judge = skrf.Network(saved(tmp_path, FIRST, "judge.s2p"))
    judge.frequency = skrf.Frequency.from_f(frequency, unit="Hz")
    noise = read_measurement(saved(tmp_path, text)).noise.at(frequency)
    assert noise.least == pytest.approx(judge.nfmin)
    assert noise.admittance == pytest.approx(judge.y_opt)
    assert noise.factor(np.full(7, 20 + 30j)) == pytest.approx(judge.nf(20 + 30j))


@pytest.mark.parametrize("row", ["8 2.7 1.2 -33 15", "8 2.7 .4", "1 2.7 .4 0 9", "8 x .4 0 9"])
def test_faulty_noise_data_leave_the_s_parameters(tmp_path, row):
    data = read_measurement(saved(tmp_path, SECOND.replace("8 2.7 .46 -33 15", row)))
    assert data.noise is None and len(data.s) == 2
    assert "line 10: the noise data are left out" in data.warnings[0]
