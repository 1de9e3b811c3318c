"""Refuses a mesh that nobody would wait for."""

import math

from stripflow.em.openems.mesh import Mesh
from stripflow.em.openems.signals import Timing
from stripflow.em.openems.structure import Structure
from stripflow.em.problem import END_LOWER
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show
from stripflow.pdk.models.microstrip import LIGHT_SPEED

# Round figures for openEMS on one core.
_BYTES_PER_CELL = 200
_CELL_STEPS_PER_HOUR = 40e6 * 3600
_MOST_BYTES, _MOST_HOURS = 4e9, 6
# No mesh is coarser than this.
_PER_WAVELENGTH, _LAYERS = 10, 10
# A filter has usually settled by this checkpoint.
_USUAL_CHECKPOINT = 4
# In substrate heights: a longer wave leaves the cells' size to the copper.
_LONG_WAVE = 200


def refuse_huge(structure: Structure, top: float) -> None:
    """Before meshing, which would itself take too long."""
    left, bottom, right, upper = structure.copper_box
    cell = _wavelength(structure, top) / _PER_WAVELENGTH
    _refuse_memory((right - left) * (upper - bottom) / cell**2 * _LAYERS, top)


def refuse_costly(structure: Structure, mesh: Mesh, timing: Timing, runs: int) -> None:
    cells = math.prod(mesh.shape)
    _refuse_memory(cells, timing.top)
    if (hours := core_hours(mesh, timing, runs)) > _MOST_HOURS:
        way_out = END_LOWER
        if _wavelength(structure, timing.top) > _LONG_WAVE * structure.substrate.height:
            way_out = "end the [sweep] higher, which shortens the pulse"
        raise InputError(
            f"an EM run to {show(timing.top, 'Hz')} would take about {hours:,.0f} hours of one "
            f"core ({runs} × {_steps(mesh, timing):,.0f} steps of {cells:,} cells), and the "
            f"most is {_MOST_HOURS}; use the quick mesh, or {way_out}"
        )


def core_hours(mesh: Mesh, timing: Timing, runs: int) -> float:
    return runs * math.prod(mesh.shape) * _steps(mesh, timing) / _CELL_STEPS_PER_HOUR


def _steps(mesh: Mesh, timing: Timing) -> float:
    return float(timing.checkpoints()[_USUAL_CHECKPOINT] / mesh.time_step)


def _refuse_memory(cells: float, top: float) -> None:
    if (size := cells * _BYTES_PER_CELL) > _MOST_BYTES:
        raise InputError(
            f"an EM run to {show(top, 'Hz')} would take {size / 1e9:,.1f} GB or more "
            f"({cells:,.0f} cells), and the most is {_MOST_BYTES / 1e9:g} GB; use the quick mesh, "
            f"or {END_LOWER}"
        )


def _wavelength(structure: Structure, frequency: float) -> float:
    return LIGHT_SPEED / frequency / math.sqrt(structure.substrate.er)
