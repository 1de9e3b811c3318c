"""Checks a built board against its spec, from the files alone. It imports nothing of stripflow.

It reads the specs of everyday_specs.py, whose frequencies are all in hertz.
"""

from pathlib import Path
from typing import Any

import numpy as np
import skrf

# In dB: the file is sampled, so a limit that is just met can look just missed between samples.
_SAMPLING = 0.02


def faults_of(spec: dict[str, Any], touchstone: Path) -> list[str]:
    """What is wrong with a board that was given a fab zip."""
    board = skrf.Network(str(touchstone))
    f, (loss, return_loss) = board.f, _losses(board, spec.get("match", {}).get("load"))
    faults, silent = [], np.ones(len(f), bool)
    for table in spec.get("require", []):
        inside = _within(f, *_edges(table))
        if "min_return_loss" not in table:
            silent &= ~inside
        for key, levels, sign in (
            ("max_loss", loss, 1), ("min_loss", loss, -1), ("min_return_loss", return_loss, -1),
        ):  # fmt: skip
            if key in table and (sign * (levels[inside] - table[key])).max() > _SAMPLING:
                faults.append(f"misses {key} in {table['edges']}")
    for low, high, most in _pass_bands(spec, f):
        if (worst := loss[_within(f, low, high) & silent].max(initial=0)) > most + _SAMPLING:
            faults.append(f"loses {worst:.1f} dB between {low:g} and {high:g} Hz")
    if spec.get("filter", {}).get("band") == "bandstop":
        low, high = _edges(spec["filter"])
        if np.interp([(low * high) ** 0.5, (low + high) / 2], f, loss).max() < 10 - _SAMPLING:
            faults.append("has no notch at its centre")
    return faults


def _pass_bands(spec: dict[str, Any], f: Any) -> list[tuple[float, float, float]]:
    """Each with the most that it may lose."""
    if "match" in spec:
        # Two elements match these loads to within 1 dB.
        return [(*_edges(spec["match"]), 7.0)]
    if "network" in spec:
        return [(0.0, 0.85 * f[np.argmax(_ladder_loss(spec["network"]["elements"], f) > 1)], 7.0)]
    job = spec["filter"]
    most = job.get("ripple", 3.0) + 6
    if "cutoff" in job:
        cutoff = float(job["cutoff"].split()[0])
        return [(0.0, cutoff, most) if job["band"] == "lowpass" else (cutoff, 1.5 * cutoff, most)]
    low, high = _edges(job)
    if job["band"] == "bandpass":
        return [(low, high, most)]
    return [(0.0, low, most), (high, 1.2 * high, most)]


def _losses(board: skrf.Network, load: dict[str, float] | None) -> tuple[Any, Any]:
    """From a source of 50 Ω into the load."""
    z = complex(load["r"], load["x"]) if load else 50
    gamma, ((s11, s21), (s12, s22)) = (z - 50) / (z + 50), board.s.T
    gain = abs(s21) ** 2 * (1 - abs(gamma) ** 2) / abs(1 - s22 * gamma) ** 2
    reflection = s11 + s12 * s21 * gamma / (1 - s22 * gamma)
    return -10 * np.log10(gain + 1e-40), -20 * np.log10(abs(reflection) + 1e-20)


def _ladder_loss(elements: list[dict[str, str]], f: Any) -> Any:
    medium = skrf.media.DefinedGammaZ0(skrf.Frequency.from_f(f, unit="Hz"), z0=50)
    ladder = medium.thru()
    for each in elements:
        if "l" in each:
            ladder **= medium.inductor(1e-9 * float(each["l"].split()[0]))
        else:
            ladder **= medium.shunt_capacitor(1e-12 * float(each["c"].split()[0]))
    return -ladder.s_db[:, 1, 0]


def _edges(table: dict[str, Any]) -> tuple[float, float]:
    low, high = (float(edge.split()[0]) for edge in table["edges"])
    return low, high


def _within(f: Any, low: float, high: float) -> Any:
    return (f >= low) & (f <= high)
