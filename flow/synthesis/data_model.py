"""The [model] job: lines and stubs whose S11 follows a file's."""

import math
from dataclasses import replace

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Network
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.units import show, show_band
from stripflow.pdk.measured.read import read_measurement
from stripflow.spec.model import ModelTable
from stripflow.spec.spec import Spec
from stripflow.synthesis.algebra.extraction import SectionKind
from stripflow.synthesis.algebra.modelling import Fit, Model, best_fit, finish, fixed_point_fit

# Richards' variable is infinite at 90°.
_STEEPEST = math.radians(88)
_ANGLES = np.radians(np.arange(20.0, 88.0, 11.0))
_ANGLE_HALVINGS = 9  # From the scan's 11° to 0.02°.
_MOST_SAMPLES = 160  # These two trade time against detail; the error is stated on all points.
_MOST_CHOSEN_LINES = 10
# Of |ΔS11|, rms. Round figures: -40 dB needs no more lines, and -26 dB earns a warning.
_GOOD_FIT, _POOR_FIT = 0.01, 0.05
_NEARLY_EQUAL_LOAD = 1.02  # Such a load reflects 0.01, as much as a good fit's error.


def model_network(table: ModelTable, spec: Spec) -> Network:
    measurement = read_measurement(table.data, table.edges)
    low, high = table.edges or (measurement.frequency[0], measurement.frequency[-1])
    at = table.at or float(high)
    notes = []
    if table.angle and table.angle * high / at > _STEEPEST:
        high = at * _STEEPEST / table.angle
        notes.append(f"Data above {show(high, 'Hz')}, where the lines near 90°, is left out.")
    data = measurement.reflection(table.port, (low, max(low, high)))
    inside = (data.frequency >= low) & (data.frequency <= high)
    frequency, impedance = data.frequency[inside], table.impedance
    shift = (impedance - 50) / (impedance + 50)
    reflectance = (data.s11[inside] - shift) / (1 - shift * data.s11[inside])
    fit = _fewest_lines(table, frequency, reflectance, at)
    network = fit.network.scaled(impedance)
    error = abs(analyse(network, frequency).reflection - reflectance)
    rms = float(np.sqrt(np.mean(error**2)))
    notes.append(
        f"With each section {math.degrees(2 * np.pi * at * network.elements[0].delay):.4g}° long "
        f"at {show(at, 'Hz')}, the fit error in S11 is {rms:.2g} rms and {error.max():.2g} at "
        f"worst, over {show_band(frequency[0], frequency[-1])}."
    )
    warnings = list(data.warnings)
    if rms > _POOR_FIT:
        warnings.append(
            f"the model follows the data poorly ({rms:.2g} rms); try more lines or stubs, "
            "dc_zeros, another angle, or narrower edges"
        )
    middle = max(float(frequency[-1]) / 2, float(frequency[0] + frequency[-1]) / 2)
    figures = (("fit_rms", rms), ("fit_worst", float(error.max())))
    return replace(
        network,
        at=table.at or middle,
        notes=tuple(notes),
        warnings=tuple(warnings),
        figures=figures,
    )


def _fewest_lines(table: ModelTable, frequency: Real, reflectance: Complex, at: float) -> Fit:
    stubs = max(table.stubs, table.dc_zeros)
    fewest = 0 if stubs else 1
    counts = [table.lines] if table.lines is not None else range(fewest, _MOST_CHOSEN_LINES + 1)
    kept = np.unique(np.linspace(0, len(frequency) - 1, min(len(frequency), _MOST_SAMPLES)).round())
    fits: list[Fit] = []
    for lines in counts:
        if lines + stubs == 0:
            raise InputError("asks for no section at all; give lines or stubs", key="model.lines")
        if 2 * np.count_nonzero(frequency) <= lines + stubs:
            if fits:
                break
            raise InputError(
                f"has {len(frequency)} points that can be fitted, too few for {lines + stubs} "
                "sections; give fewer sections, wider edges or a smaller angle",
                key="model.data",
            )
        sections = _interleaved(lines, stubs, table.dc_zeros)
        model = Model(frequency[kept.astype(int)], reflectance[kept.astype(int)], sections, 0, None)
        if table.angle:
            fits.append(_fit(replace(model, delay=table.angle / (2 * np.pi * at)), table.refine))
        else:
            fits.append(_with_best_angle(model, table.refine))
        if fits[-1].rms <= _GOOD_FIT:
            break
    return min(fits, key=lambda fit: fit.rms)


def _interleaved(lines: int, stubs: int, dc_zeros: int) -> list[SectionKind]:
    """Stubs a line apart where they can be, in the middle; any order has the same response."""
    kinds: list[SectionKind] = ["dc_stub" if n < dc_zeros else "stub" for n in range(stubs)]
    between = min(lines, max(stubs - 1, 0))
    sections: list[SectionKind] = ["line"] * ((lines - between) // 2)
    for number, kind in enumerate(kinds):
        sections += [kind, "line"] if number < between else [kind]
    return [*sections, *["line"] * (lines - sections.count("line"))]  # type: ignore[list-item]


def _fit(model: Model, refine: bool) -> Fit:
    """With equal terminations where the data allow, since a board needs no transformer then."""
    method = best_fit if refine else fixed_point_fit
    free = method(model)
    is_unequal = abs(math.log(free.network.load)) > math.log(_NEARLY_EQUAL_LOAD)
    if "dc_stub" in model.sections or is_unequal:
        return free
    held = replace(model, load=1.0)
    equal = finish(held, free.network) if refine else method(held)
    return equal if equal.rms <= 1.1 * free.rms + 1e-9 else free


def _with_best_angle(model: Model, refine: bool) -> Fit:
    """A coarse scan of the angle at the highest frequency, then halving steps from the best."""
    per_radian = 1 / (2 * np.pi * model.frequency[-1])
    fits: dict[float, Fit] = {}
    for angle in _ANGLES:
        try:
            fits[angle] = _fit(replace(model, delay=angle * per_radian), refine)
        except DesignError as error:
            refusal = error
    if not fits:
        raise refusal
    best, step = min(fits, key=lambda angle: fits[angle].rms), _ANGLES[1] - _ANGLES[0]
    for _ in range(_ANGLE_HALVINGS if refine else 0):
        step /= 2
        for angle in np.clip([best - step, best + step], _ANGLES[0] / 2, _STEEPEST):
            delay, near = float(angle * per_radian), fits[best].network
            start = replace(near, elements=tuple(replace(e, delay=delay) for e in near.elements))
            fits[angle] = finish(
                replace(model, delay=delay, load=1.0 if near.load == 1 else None), start
            )
        best = min(fits, key=lambda angle: fits[angle].rms)
    return fits[best]
