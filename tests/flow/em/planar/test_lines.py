"""Plain lines, whose answer the line calculator has. Sizes are in mm."""

from dataclasses import replace

import klayout.db as kdb
import numpy as np
import pytest
import skrf
from em_cases import MM, from_gds, layout_with
from plain_lines import errors

from stripflow import InputError
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import LIGHT_SPEED, mode, skin_resistance

ROGERS = Substrate(3.55, 0.0027, 0.508 * MM, 35e-6)


def solved(shapes, ports, frequency, substrate=ROGERS, vias=()):
    ports = [(x * MM, y * MM, angle, width * MM) for x, y, angle, width in ports]
    layout = layout_with(shapes, vias)
    return from_gds(layout, ports, substrate, np.array(frequency), "quick", "planar").s


def straight(width, length, frequency, substrate=ROGERS):
    ports = (0, 0, 180, width), (length, 0, 0, width)
    return solved([kdb.DBox(0, -width / 2, length, width / 2)], ports, frequency, substrate)


def pucel(substrate, width):
    """α·Z/Rs of a wide strip, from Pucel, Massé and Hartwig (1968)."""
    t = substrate.copper / substrate.height
    u = width / substrate.height + t / np.pi * (np.log(2 / t) + 1)
    spread = u + 2 / np.pi * np.log(2 * np.pi * np.e * (u / 2 + 0.94))
    faces = 1 + 1 / u + (np.log(2 / t) - t) / (np.pi * u)
    return (u + u / np.pi / (u / 2 + 0.94)) * faces / spread**2 / substrate.height


@pytest.mark.parametrize("er", [2.2, 4.4, 10.8])
@pytest.mark.parametrize("copper", [0, 70e-6])
def test_impedance_and_delay_up_to_a_thirtieth_of_a_wave_of_laminate(er, copper):
    impedance, delay = errors(Substrate(er, 0.002, 0.8 * MM, copper), 55, LIGHT_SPEED / 24e-3)
    assert impedance < 1 and delay < 0.3


@pytest.mark.parametrize(
    "substrate", [ROGERS, Substrate(4.4, 0.02, 0.6 * MM, 35e-6, roughness=2e-6, wideband_at=1e9)]
)
def test_the_loss_of_rough_copper_and_of_the_laminate(substrate):
    frequency = np.array([0.5e9, 2e9, 5e9])
    s = straight(1.1, 60, frequency, substrate)
    nepers = -np.log(np.sum(abs(s[:, :, 0]) ** 2, axis=1)) / 2
    wave = mode(replace(substrate, resistivity=0), 1.1 * MM, frequency)
    copper = skin_resistance(substrate, frequency) * pucel(substrate, 1.1 * MM) / wave.z0
    assert nepers == pytest.approx(60 * MM * (wave.gamma.real + copper), 0.06)


def test_a_line_is_a_wire_and_a_via_a_short_near_dc():
    frequency = [1e3, 160e3, 1e7, 16e9]
    assert straight(1.1, 20, frequency)[:2, 1, 0] == pytest.approx(1, abs=1e-3)
    shorted = solved(
        [kdb.DBox(0, -0.55, 9, 0.55)], [(0, 0, 180, 1.1)], frequency, vias=[(8, 0, 0.5)]
    )
    assert shorted[:2, 0, 0] == pytest.approx(-1, abs=1e-3)


def test_a_slanted_stretch_delays_as_a_straight_one():
    def jog(run):
        points = [kdb.DPoint(*p) for p in ((0, 0), (6, 0), (6 + run, run / 2), (12 + run, run / 2))]
        ports = (0, 0, 180, 1.1), (12 + run, run / 2, 0, 1.1)
        return solved([kdb.DPath(points, 1.1).polygon()], ports, [1e9, 3e9])[:, 1, 0]

    phase = mode(ROGERS, 1.1 * MM, np.array([1e9, 3e9])).gamma.imag * np.hypot(8, 4) * MM
    assert np.angle(jog(6) / jog(14)) == pytest.approx(phase, 5e-3)


def test_three_ports_of_three_widths_share_the_power_as_a_node_does():
    shapes = kdb.DBox(0, -0.5, 10, 0.5), kdb.DBox(10, -1, 20, 1), kdb.DBox(6, 0, 6.4, 9)
    ports = (0, 0, 180, 1), (20, 0, 0, 2), (6.2, 9, 90, 0.4)
    s = solved(shapes, ports, np.linspace(1e6, 8e9, 21))
    assert s[0] == pytest.approx(2 / 3 - np.eye(3), abs=2e-3)
    assert s == pytest.approx(s.transpose(0, 2, 1), abs=1e-4)


@pytest.mark.parametrize("turned", [False, True])
def test_ports_side_by_side_give_the_modes_of_coupled_lines(turned):
    """The modes are those that finite differences give for this cross-section."""
    shapes = [kdb.DBox(0, y - 0.4, 18, y + 0.4) for y in (0.5, -0.5)]
    ports = [(x, y, angle, 0.8) for y in (0.5, -0.5) for x, angle in ((0, 180), (18, 0))]
    if turned:
        shapes = [kdb.DTrans.R90 * each for each in shapes]
        ports = [(-y, x, angle + 90, width) for x, y, angle, width in ports]
    frequency = np.array([0.5e9, 1.5e9, 2.5e9])
    s = solved(shapes, ports, frequency, Substrate(3.66, 0, 0.508 * MM, 0))
    for sign, z0, eps_eff in ((1, 73.19, 2.971), (-1, 44.86, 2.477)):
        (a, b), (c, _) = skrf.network.s2a(s[:, :2, :2] + sign * s[:, :2, 2:]).transpose(1, 2, 0)
        phase = 2 * np.pi * frequency * eps_eff**0.5 * 18 * MM / LIGHT_SPEED
        assert np.sqrt(b / c).real == pytest.approx(z0, 0.01)
        assert np.arccos(a.real) == pytest.approx(phase, 0.01)


def test_a_port_whose_lead_would_run_beside_other_copper_is_refused():
    shapes = kdb.DBox(0, 0.1, 18, 0.9), kdb.DBox(-5, -0.9, 18, -0.1)
    with pytest.raises(InputError, match=r"port 1.*level with any port beside it"):
        solved(shapes, [(0, 0.5, 180, 0.8), (-5, -0.5, 180, 0.8)], [1e9])
