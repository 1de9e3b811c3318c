"""Takes the sources and the leads out of a solution, by a thru and a line of the same leads.

The two standards give the line's propagation constant, and the error box against the line's own
impedance. That follows from the line's capacitance (Marks and Williams 1991).
"""

from dataclasses import replace
from functools import lru_cache

import klayout.db as kdb
import numpy as np

from stripflow.board.board import Port
from stripflow.em import cross_section
from stripflow.em.planar.sweep import Reduced, reduced
from stripflow.em.planar.system import System, slab_for
from stripflow.em.planar.task import Lead, Task, meshed
from stripflow.em.problem import strip_from
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.measured.waves import REFERENCE
from stripflow.pdk.models import microstrip
from stripflow.pdk.models.microstrip import ETA_0

RESISTOR = REFERENCE / ETA_0
"""In series with every source, so that no admittance has a pole."""


def waves(
    task: Task, admittance: Complex, frequency: Real, radiates: bool = True
) -> tuple[Complex, Complex]:
    """S at the ports' own planes, and the sources' voltages for each incident wave."""
    ports = admittance.shape[1]
    boxes = np.empty((4, len(frequency), ports, 1), complex)
    boxes[:] = np.reshape([1, RESISTOR, 0, 1], (4, 1, 1, 1))
    found = {lead: _error_box(lead, task, frequency, radiates) for lead in set(task.leads)}
    for number, lead in enumerate(task.leads):
        boxes[:, :, number, 0] = found[lead]
    (a, b, c, d), one = boxes, np.eye(ports)
    voltage, current = d * one - b * admittance, a * admittance - c * one
    sources = np.linalg.inv(voltage + RESISTOR * current)
    return (voltage - RESISTOR * current) @ sources, sources.astype(complex)


def _error_box(lead: Lead, task: Task, frequency: Real, radiates: bool) -> Complex:
    """A, B, C and D, from the source to the port's plane."""
    span = float(task.frequency.min()), float(task.frequency.max())
    length, *standards = _standards(lead, task.substrate, *span)
    thru, line = (
        each.admittance(frequency, radiates)[:, 0] @ [[1, 1], [1, -1]] for each in standards
    )
    # Driven evenly and oddly, a standard's middle is open and shorted.
    opened, shorted = thru.T
    even, odd = (line.T - opened) / (shorted - line.T)
    tanh = 1j * np.sqrt(-even / odd)
    gamma = 2 * np.arctanh(tanh) / length
    impedance = gamma / _shunt_admittance(lead, task.substrate, frequency)
    ratio = impedance * odd * tanh
    a = 1 / np.sqrt(ratio * (shorted - opened))
    # Of the two roots, the one with about the lead's delay.
    a *= np.sign((a * (1 + ratio / impedance) * np.exp(-gamma * lead.length)).real)
    return np.array([a, ratio * a, opened * a, shorted * ratio * a])


def _shunt_admittance(lead: Lead, substrate: Substrate, frequency: Real) -> Complex:
    """Of a metre of line, in 1/η₀: the cross-section's, with the line calculator's dispersion."""
    width, height = lead.width + lead.etch, substrate.height
    still = cross_section.capacitances(
        [(0, width / height)], substrate.copper / height, substrate.er
    )
    z0, eps_eff = microstrip.static(substrate, width)
    mode = microstrip.mode(replace(substrate, resistivity=0.0), width, frequency)
    return np.asarray(
        mode.gamma**2 / (1j * mode.gamma.imag * mode.z0) * still.item() * z0 / eps_eff**0.5
    )


@lru_cache(maxsize=8)
def _standards(
    lead: Lead, substrate: Substrate, low: float, top: float
) -> tuple[float, Reduced, Reduced]:
    """How much longer the line is than the thru, and the two. Tuning leaves them the same."""
    # About a sixth of a wave at the top, and whole nanometres.
    length = round(min(1.5 * lead.grading.longest * substrate.height, lead.length), 8)
    solved = []
    for between in (0.0, length):
        ports = Port(0, 0, 180, lead.width), Port(between, 0, 0, lead.width)
        copper = kdb.Region(strip_from(ports[0], -between, 0))
        mesh, _ = meshed(copper, ports, lead.length, substrate, lead.grading, lead.etch)
        system = System(mesh, slab_for(substrate, top, mesh.reach))
        solved.append(reduced(system, RESISTOR, (low, top), top))
    return length, solved[0], solved[1]
