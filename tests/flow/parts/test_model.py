from dataclasses import replace

import numpy as np
import pytest
import skrf
from skrf.media import MLine

from boards import board_of, example
from stripflow.parts.bend import Bend
from stripflow.parts.line import Line
from stripflow.parts.model import model, model_variants
from stripflow.parts.step import with_steps
from stripflow.pdk import load_laminate

FREQUENCY = np.linspace(0.05e9, 4e9, 201)
RO3203 = load_laminate("RO3203").substrate()


@pytest.mark.filterwarnings("ignore:Conductor loss")
def test_lines_cascade_as_in_scikit_rf():
    lines = [Line(2.6e-3, 22e-3), Line(0.6e-3, 24e-3), Line(3.7e-3, 9e-3)]
    expected = skrf.network.cascade_list(
        [
            MLine(
                skrf.Frequency.from_f(FREQUENCY, unit="Hz"),
                z0_port=50,
                w=line.width,
                h=RO3203.height,
                t=RO3203.copper,
                ep_r=RO3203.er,
                tand=RO3203.tand,
                rho=RO3203.resistivity,
                rough=RO3203.roughness,
                diel="frequencyinvariant",
            ).line(line.length, "m")
            for line in lines
        ]
    )
    ours = model(lines, RO3203, FREQUENCY).response(FREQUENCY, 50, 50, 50)
    assert abs(ours.s - expected.s).max() < 2e-3


@pytest.mark.parametrize("width", [0.5e-3, 1.25e-3, 2.5e-3])
def test_a_mitred_bend_is_matched_and_shorter_than_its_centre_line(width):
    bend = Bend.of(width, RO3203.height, track=0.15e-3)
    at = np.array([4e9])
    line, bent, square = (
        model([part], RO3203, at)
        for part in (Line(width, bend.length), bend, replace(bend, mitre=0.0, length=width))
    )
    z0 = np.sqrt(line.b / line.c).real
    assert abs(bent.waves(z0, z0)[0]) < 0.6 * abs(square.waves(z0, z0)[0])
    delay = np.angle(bent.waves(z0, z0)[1]) / np.angle(line.waves(z0, z0)[1])
    assert 0.4 < delay < 0.95


def test_a_mitre_leaves_a_neck_that_can_be_etched():
    bend = Bend.of(0.3e-3, 0.813e-3, track=0.15e-3)
    assert 0.15e-3 <= (1 - bend.mitre) * 2**0.5 * 0.3e-3 < 0.16e-3


def test_variants_equal_their_own_models():
    base = [Line(1e-3, 5e-3), Line(3e-3, 7e-3), Line(0.4e-3, 9e-3), Line(2e-3, 4e-3)]
    changed = [[*base[:n], Line(1e-3, 6e-3), *base[n + 1 :]] for n in range(len(base))]
    chains = [with_steps(parts) for parts in (base, *changed)]
    batch = model_variants(chains[0], chains, RO3203, FREQUENCY).waves(50, 75)
    for row, chain in enumerate(chains):
        alone = model(chain, RO3203, FREQUENCY).waves(50, 75)
        np.testing.assert_allclose([batch[0][row], batch[1][row]], alone, atol=1e-12)


def test_a_board_is_passive_from_dc_up():
    response = board_of(example("rogers_meander")).response(np.linspace(0, 20e9, 401))
    assert np.linalg.svd(response.s, compute_uv=False).max() <= 1 + 1e-9
    assert response.loss[0] < 0.05
