import math
import re
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.network.elements import Element, Network
from stripflow.network.figures import shown_sweep
from stripflow.network.span import default_sweep
from stripflow.network.terminations import Circuit, Measured
from stripflow.pdk.measured.reflection import Reflection
from stripflow.report.ideal import ideal_html
from stripflow.report.smith import Locus, smith_svg
from stripflow.results import Synthesis
from support import run

BAND = (0.9e9, 1.1e9)
DATA = Measured(Reflection("<b>R&D.s1p", np.linspace(0.85e9, 1.5e9, 9), np.full(9, 0.6 + 0j)))
# A quarter wave of 100 Ω matches those 200 Ω.
MATCH = Network((Element("line", z=100, delay=0.25e-9),), passbands=(BAND,), load_model=DATA)


def synthesis_of(network):
    return Synthesis("match", "", network, analyse(network, default_sweep(network)), (), ())


def test_the_figures_are_those_of_a_quarter_wave_transformer():
    # Pozar, Microwave Engineering, section 5.4.
    reflected = 1 / (1 + 4 * 50 * 200 / 150**2 / math.cos(0.9 * math.pi / 2) ** 2)
    result = synthesis_of(MATCH)
    assert result.to_json()["match"] == pytest.approx(
        {
            "gain_before": 0.64,
            "gain_after": 1 - reflected,
            "return_loss_before": -20 * math.log10(0.6),
            "return_loss_after": -10 * math.log10(reflected),
            "fano_limit": None,
        }
    )
    assert result.match.rows()[0] == ("before", "4.44 dB", "4.00", "0.6400")


@pytest.mark.parametrize("passbands", [(BAND,), ()])
def test_nothing_is_shown_beyond_the_data(passbands):
    result = synthesis_of(replace(MATCH, passbands=passbands))
    listed = result.to_json()["response"]
    assert len(listed["gain"]) == len(listed["group_delay"]) == len(listed["frequency"])
    for frequency in (listed["frequency"], shown_sweep(result.network, result.response.frequency)):
        assert 0.85e9 <= min(frequency) < BAND[0] and BAND[1] < max(frequency) <= 1.5e9
    page = ideal_html(result)
    assert ("Smith chart" in page) == ("match" in result.to_json()) == bool(passbands)
    assert "<b>" not in page and "ZL: S11 of &lt;b&gt;R&amp;D.s1p" in page


def test_the_lower_limit_of_the_two_ends_is_plotted_and_listed():
    source, load = Circuit(1, (Element("series_l", l=4),)), Circuit(1, (Element("shunt_c", c=3),))
    band = (0, 1 / (2 * math.pi))
    result = synthesis_of(Network((), 1, 1, (band,), source_model=source, load_model=load))
    page = ideal_html(result)
    assert result.match.fano_limit == pytest.approx(0.7921, abs=5e-5)
    assert ">0.7921<" in page and 'class="curve fano"' in page


@pytest.mark.parametrize("band", [(0, 1e9), (1e9, 1e9)])
def test_a_blocked_or_single_frequency_gives_finite_figures(band):
    load = Circuit(50, (Element("series_c", c=1e-12),))
    result = synthesis_of(replace(MATCH, passbands=(band,), load_model=load))
    assert result.match.fano_limit == (1 if band[0] else 0)
    assert not re.search(r"\b(nan|inf)\b", ideal_html(result) + str(result.to_json()))


def test_the_terminal_and_the_json_agree(tmp_path, monkeypatch):
    monkeypatch.setattr(
        import_module("stripflow.pipeline.synthesize"), "network_for", lambda _: MATCH
    )
    spec = tmp_path / "match.toml"
    spec.write_text('[match]\nload = 200\nedges = ["0.9 GHz", "1.1 GHz"]\nmethod = "lines"\n')
    figures, text = run("synth", spec, "--json").json["match"], run("synth", spec).out
    for when in ("before", "after"):
        gain, return_loss = figures[f"gain_{when}"], figures[f"return_loss_{when}"]
        assert re.search(f"{when} +{return_loss:.2f} dB +[0-9.]+ +{gain:.4f}", text)


def test_the_smith_chart_puts_points_where_they_belong():
    svg = smith_svg([Locus("load", np.array([-1, 0.5j]), "load")], BAND, [20])

    def circle(style):
        found = re.search(f'class="{style}" cx="(.*?)" cy="(.*?)" r="(.*?)"', svg)
        return tuple(map(float, found.groups()))

    x, y, radius = circle("frame")
    assert circle("limit s11") == pytest.approx((x, y, radius / 10))
    assert circle("edge low load")[:2] == (x - radius, y)
    assert circle("edge high load")[:2] == (x, y - radius / 2)
