"""Files as other editors, instruments and spreadsheets save them give the same result."""

import io
import re

import numpy as np
import pytest

from stripflow.pdk.measured.read import read_measurement
from stripflow.serve.app import make_app
from support import EXAMPLES, ROOT, run

pytestmark = pytest.mark.usefixtures("shared_steps")

_SPEC = """# 35 µm
[network]
elements = [{ kind = "line", z = "40 ohm", angle = "30°", at = "2.4 GHz" }]
load = "load.s1p"
[board]
laminate = "laminate.toml"
rules = "rules.toml"
connector = "connector.toml"
tune = false
[sweep]
edges = ["2.3 GHz", "2.6 GHz"]
points = 21
"""
_DATA = ROOT / "pdk" / "data"
_FILES = {
    "spec.toml": _SPEC,
    "laminate.toml": (_DATA / "laminates" / "ro4003c.toml").read_text(encoding="utf-8"),
    "rules.toml": (_DATA / "rules" / "jlcpcb.toml").read_text(encoding="utf-8"),
    "connector.toml": (_DATA / "connectors" / "samtec_em1.toml").read_text(encoding="utf-8"),
    "load.s1p": (EXAMPLES / "data" / "antenna.s1p").read_text(encoding="utf-8"),
}


def _shouted(text):
    return re.sub(r"(?m)^\[?\w+|\b(GHz|mm|ohm|um)\b", lambda word: word[0].upper(), text)


_WAYS = {
    "mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: (text + "\x1a").encode("cp1252", errors="replace"),
    "capitals": lambda text: _shouted(text).encode(),
    "pasted": lambda text: (
        text.replace(" = ", "\xa0=\u202f").replace("\n[b", "\n\u200b[b").encode()
    ),
}


def _results(folder, save, monkeypatch):
    monkeypatch.chdir(folder)
    for name, text in _FILES.items():
        (folder / name).write_bytes(save(text))
    outcomes = [run(*line.split(), "--json") for line in (
        "synth spec.toml",
        "em spec.toml --no-run",
        "check gds_out/spec/spec.gds --rules rules.toml",
        "linecalc --freq 1GHz --z0 50 --laminate laminate.toml",
    )]  # fmt: skip
    measured = folder / "gds_out" / "spec" / "spec.s2p"
    measured.write_bytes(save(measured.read_text(encoding="utf-8")))
    outcomes.append(run("compare", "spec.toml", measured, "--json"))
    client = make_app().test_client()
    for name in reversed(_FILES):
        answer = client.post("/api/a/upload", data={"file": (io.BytesIO(save(_FILES[name])), name)})
    page = client.post("/api/a/preview", json={"toml": answer.json["toml"]}).json
    assert [each.code for each in outcomes] == [0] * 5 and "error" not in page
    return [each.json for each in outcomes], page["html"]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    with pytest.MonkeyPatch.context() as monkeypatch:
        return _results(tmp_path_factory.mktemp("clean"), str.encode, monkeypatch)


@pytest.mark.parametrize("way", _WAYS)
def test_every_file_saved_another_way(way, clean, tmp_path, monkeypatch):
    assert _results(tmp_path, _WAYS[way], monkeypatch) == clean


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ",")])
def test_a_load_from_a_spreadsheet(separator, mark, tmp_path):
    load = read_measurement(EXAMPLES / "data" / "antenna.s1p")
    rows = [("FREQ (HZ)", "S11 RE", "S11 IM")]
    rows += np.column_stack([load.frequency, load.s[:, 0].view(float)]).astype(str).tolist()
    text = "\r\n".join(separator.join(row).replace(".", mark) for row in rows)
    (tmp_path / "LOAD.CSV").write_text(f"Antenna\r\n\r\n{text}\r\n", encoding="utf-16")
    assert np.allclose(read_measurement(tmp_path / "LOAD.CSV").s, load.s, atol=1e-12, rtol=0)


@pytest.mark.parametrize("column", ["Return Loss (dB)", "VSWR", "S11 (dB)", "SWR,RL (dB)"])
def test_a_load_without_its_phase(column, tmp_path):
    cells = ",2" * len(column.split(","))
    (tmp_path / "a.csv").write_text(f"Freq (GHz),{column}\n1{cells}\n2{cells}\n")
    (tmp_path / "a.toml").write_text('[match]\nload = "a.csv"\nedges = ["1 GHz", "2 GHz"]')
    outcome = run("synth", tmp_path / "a.toml")
    assert outcome.code == 2 and "phase is missing" in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"14 dB"',
            '"-14 dB"',
            "min_return_loss: '-14 dB' is negative, but losses count upward; write \"14 dB\"",
        ),
        ('"series_l", l = "1.8 nH"', '"series_r", r = 10', "elements[3].kind: a resistor is no"),
        ('"series_l", l = "1.8 nH"', '"diode", v = 1', "elements[3].kind: 'diode' is not known"),
    ],
)
def test_a_common_slip_is_named(old, new, message, tmp_path):
    text = (EXAMPLES / "network.toml").read_text(encoding="utf-8")
    (tmp_path / "a.toml").write_text(text.replace(old, new), encoding="utf-8")
    outcome = run("synth", tmp_path / "a.toml")
    assert outcome.code == 2 and message in outcome.err
