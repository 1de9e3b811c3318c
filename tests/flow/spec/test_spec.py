import math
from dataclasses import replace

import pytest

from stripflow import DesignError, InputError
from stripflow.network.limits import Limit
from stripflow.pdk.library.connectors import shipped_connectors
from stripflow.spec.spec import load_spec, naming_file

CLEAN = """\
[filter]
band = "lowpass"
response = "chebyshev"
order = 5
ripple = "0.1 dB"
cutoff = "1 GHz"
angle = "45 deg"

[board]
laminate = "RO3203"
copper = "17 µm"

[[require]]
edges = ["0 Hz", "0.9 GHz"]
max_loss = "0.6 dB"
min_return_loss = 14
"""
FILTER = {"order": 3, "ripple": 0.1, "cutoff": "1 GHz"}


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "lpf.toml").write_bytes(text.encode(encoding))
        return load_spec(tmp_path / "lpf.toml")

    return load


def test_values_are_si_and_defaults_are_filled_in(load):
    spec = load(CLEAN)
    assert (spec.name, spec.job.cutoff, spec.job.impedance) == ("lpf", 1e9, 50)
    assert spec.job.angle == pytest.approx(math.pi / 4)
    assert (spec.board.substrate.er, spec.board.substrate.copper) == (3.02, 17e-6)
    assert (spec.board.rules.name, spec.board.connector) == ("standard", "sma")
    assert spec.limits == (
        Limit("max_loss", 0.6, (0, 0.9e9)),
        Limit("min_return_loss", 14, (0, 0.9e9)),
    )
    assert spec.job.summary().startswith("0.1 dB Chebyshev low-pass of order 5, 1 GHz, 50 Ω")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_other_encodings_read_like_the_clean_file(load, encoding):
    assert load(CLEAN.replace("\n", "\r\n"), encoding) == load(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("chebyshev", "Chebyshev"),
        ("lowpass", "Low-pass"),
        ("1 GHz", "1ghz"),
        ("1 GHz", "1000 MHz"),
        ("0.1 dB", "0,1 dB"),
        ("RO3203", "ro 3203"),
        ("[filter]\nband", "[Filter]\nBand"),
        ("[[require]]", "[require]"),
        ("order = 5", 'order = "5"'),
        *(("lowpass", name) for name in ("LPF", "LP", "low-pass filter")),
        *(("chebyshev", name) for name in ("Chebychev", "Tchebysheff", "Tschebyscheff", "cheby1")),
        *(("chebyshev", name) for name in ("Čebyšev", "Tchebychev", "Chebyshev type I")),
        ('"0 Hz", "0.9 GHz"', "“DC”, “900M”"),
        ('"RO3203"', "3203"),
        ("lowpass", "ｌｏｗｐａｓｓ"),
        (CLEAN, f"```toml\n{CLEAN}```\n"),
    ],
)
def test_other_spellings_read_like_the_clean_file(load, clean, typed):
    assert load(CLEAN.replace(clean, typed)) == load(CLEAN)


@pytest.mark.parametrize(
    ("clean", "bad", "key", "words"),
    [
        ('"1 GHz"', "1", "filter.cutoff", "has no unit"),
        ("1 GHz", "1 mm", "filter.cutoff", "not a unit of frequency"),
        ("1 GHz", "-1 GHz", "filter.cutoff", "out of range"),
        ('"1 GHz"', "1 GHz", "line 6", "in quotes"),
        ("cutoff", "cutof", "filter.cutof", "did you mean 'cutoff'"),
        ('cutoff = "1 GHz"', "", "filter.cutoff", "is missing"),
        ("lowpass", "bandpass", "filter.cutoff", "does not apply to a bandpass"),
        ("order = 5", 'edges = ["1 GHz", "2 GHz"]', "filter.edges", "does not apply"),
        ("chebyshev", "Legendre", "filter.response", "is not known"),
        ("order = 5", "order = 41", "filter.order", "give 1 to 40"),
        ("order = 5", "order = true", "filter.order", "should be a number"),
        ("order = 5", 'fit = ["1 GHz", "1 GHz"]', "filter.fit", "are the same"),
        ('ripple = "0.1 dB"', "", "filter.ripple", "is missing"),
        ('"0.1 dB"', "nan", "filter.ripple", "not a number"),
        ("45 deg", "90 deg", "filter.angle", "out of range"),
        ("RO3203", "RO3230", "board.laminate", "did you mean 'RO3203'"),
        ('"RO3203"', "3.5", "board.laminate", "not a name in quotes"),
        ('"RO3203"', '"gone.toml"', "board.laminate", "gone.toml: cannot be read"),
        ('"RO3203"', "{ er = 3 }", "board.height", "no usual height"),
        ('"RO3203"', "{ er = 0.5 }", "board.laminate.er", "greater than or equal to 1"),
        ('copper = "17 µm"', 'max_size = "5 cm"', "board.max_size", "not a list of two"),
        ('copper = "17 µm"', 'connector = "bnc"', "board.connector", "not among the connectors"),
        ("0 Hz", "2 GHz", "require[1].edges", "lower one first"),
        ("0.9 GHz", "0.9", "require[1].edges[2]", "has no unit"),
        ("0.6 dB", "-0.6 dB", "require[1].max_loss", 'write "0.6 dB"'),
        ("min_return_loss", "min_loss", "require[1]", "above max_loss"),
        ('max_loss = "0.6 dB"\nmin_return_loss = 14', "", "require[1]", "sets no limit"),
        ("[filter]", "", "band", "put it under [filter]"),
        ("[board]", "[bord]", "bord", "did you mean 'board'"),
        ("[board]", "[sweep]\npoints = 1\n[board]", "sweep.points", "out of range"),
        (CLEAN, "", "", "has no job"),
        ("[board]", '[network]\nelements=[{kind="series_l",l="1nH"}]\n[board]', "", "keep one job"),
    ],
)
def test_bad_input_names_the_file_the_key_and_the_cause(load, clean, bad, key, words):
    with pytest.raises(InputError) as caught:
        load(CLEAN.replace(clean, bad))
    assert caught.value.file.endswith("lpf.toml")
    assert caught.value.key == key
    assert words in caught.value.cause


@pytest.mark.parametrize(
    ("element", "message"),
    [
        ({"kind": "lin"}, "kind: 'lin' is not known; did you mean 'line'"),
        ({"kind": "line", "z": 50}, "delay: is missing"),
        ({"kind": "line", "z": 50, "angle": "45 deg"}, "at: is missing"),
        ({"kind": "line", "width": "1 mm", "length": "9 mm", "z": 50}, "z: does not apply"),
        ({"kind": "shunt_c", "l": "1 nH"}, "l: does not apply"),
        ({"kind": "shunt_c", "c": "1 nH"}, "c: 'nH' is not a unit of capacitance"),
        ({"kind": "transformer", "ratio": 0}, "ratio: 0 is out of range"),
    ],
)
def test_a_bad_element_is_named_by_its_place(element, message):
    with pytest.raises(InputError) as caught:
        load_spec({"network": {"elements": [{"kind": "series_l", "l": "1 nH"}, element]}})
    assert str(caught.value).startswith(f"network.elements[2].{message}")


@pytest.mark.parametrize("ripple", [None, 0.5])
def test_butterworth_may_have_an_edge_loss(ripple):
    spec = load_spec({"filter": FILTER | {"response": "butterworth", "ripple": ripple}})
    assert (spec.name, spec.board, spec.job.ripple) == ("design", None, ripple)


def test_paths_are_relative_to_the_spec(load, tmp_path):
    (tmp_path / "mine.toml").write_text('er = 4.1\nheight = "1 mm"')
    (tmp_path / "fab.toml").write_text('track = "8 mil"')
    board = load(CLEAN.replace('"RO3203"', '"mine.toml"\nrules = "fab.toml"')).board
    assert (board.substrate.er, board.substrate.height, board.rules.track) == (4.1, 1e-3, 203.2e-6)


@pytest.mark.parametrize(
    ("typed", "band"),
    [("HPF", "highpass"), ("BPF", "bandpass"), ("BSF", "bandstop"), ("Band-reject", "bandstop")],
)
def test_a_bands_other_names_give_the_same_filter(typed, band):
    keys = FILTER if band == "highpass" else {"order": 3, "ripple": 0.1, "edges": ["1G", "2G"]}
    assert load_spec({"filter": keys | {"band": typed}}) == load_spec(
        {"filter": keys | {"band": band}}
    )


def test_a_windows_path_leads_into_its_folders(load, tmp_path):
    (tmp_path / "pdk" / "new").mkdir(parents=True)
    (tmp_path / "pdk" / "new" / "thin.toml").write_text('Dk = "4,1"\nheight = "1 mm"')
    assert load(CLEAN.replace("RO3203", r"pdk\new\thin.toml")).board.substrate.er == 4.1
    match = load('[match]\nedges = ["1G", "2G"]\n' + r'load = "data\new\ant.s1p"').job
    assert match.load == tmp_path / "data" / "new" / "ant.s1p"
    assert load("[model]\n" + r"data = 'data\ant.s1p'").job.data == tmp_path / "data" / "ant.s1p"


def _matching(load):
    return {"match": {"edges": ["1 GHz", "2 GHz"], "load": load}}


@pytest.mark.parametrize("typed", ["30 - j10.5 ohm", "30-10.5j", {"r": "30R", "x": "-j10.5"}])
def test_a_load_may_be_a_complex_number(typed):
    assert load_spec(_matching(typed)) == load_spec(_matching({"r": 30, "x": -10.5}))


@pytest.mark.parametrize(
    ("key", "most", "tables"),
    [
        ("require", 100, lambda items: {"filter": FILTER, "require": items}),
        ("network.elements", 500, lambda items: {"network": {"elements": items}}),
        ("match.load.elements", 50, lambda items: _matching({"r": 50, "elements": items})),
        ("board.parts", 500, lambda items: {"board": {"laminate": "FR4", "parts": items}}),
        (
            "board.layout.sections",
            1000,
            lambda items: {"board": {"laminate": "FR4", "layout": {"sections": items}}},
        ),
    ],
)
def test_a_list_past_its_limit_is_refused_before_it_is_read(key, most, tables):
    with pytest.raises(InputError, match=rf"^{key}: lists {most + 1} \w+; give at most {most}$"):
        load_spec(tables(["unread"] * (most + 1)))
    with pytest.raises(InputError, match="should be a table"):
        load_spec(tables(["unread"] * most))


def test_connectors_by_word_and_by_name():
    shipped = shipped_connectors()[0]
    for given, expected in (("SMA", "sma"), ("None", "none"), (shipped.name, shipped)):
        spec = load_spec({"filter": FILTER, "board": {"laminate": "FR4", "connector": given}})
        assert spec.board.connector == expected


@pytest.mark.parametrize("kind", [InputError, DesignError])
def test_later_errors_name_the_file_once(kind):
    spec = replace(load_spec({"filter": FILTER}), file="a.toml")
    with pytest.raises(kind, match=r"^a\.toml: why$"), naming_file(spec), naming_file(spec):
        raise kind("why")
