"""Seeded specs such as engineers write, with no look at what stripflow can do.

Every second one has no [[require]]. Some cannot be built, and must then be refused.
"""

from typing import Any

import numpy as np

LAMINATES = {
    "FR-4": (0.8, 1.0, 1.6),
    "RO4003C": (0.508, 0.813, 1.524),
    "RO4350B": (0.508, 0.762, 1.524),
    "RO3003": (0.508, 0.762),
    "RT5880": (0.508, 0.787),
    "RT6010": (0.635, 1.27),
}
METHODS = {
    "lowpass": ("lumped", "lumped", "reflectance", "lines", "stubs", "mixed-stubs", "mixed-lines"),
    "highpass": ("lumped", "lumped", "stubs", "mixed-stubs"),
    "bandpass": ("lumped", "lumped", "stubs", "mixed-stubs"),
    "bandstop": ("lumped", "lumped", "lines", "stubs", "mixed-stubs"),
}
# One pair of specs in this many is a match, and one an element list.
_OTHER_JOBS = 12


def everyday_spec(seed: int) -> dict[str, Any]:
    random = np.random.default_rng([11, seed])
    job = {0: _match, 1: _network}.get(seed // 2 % _OTHER_JOBS, _filter)
    spec, frequency, require = job(random)
    laminate = str(random.choice(list(LAMINATES)))
    spec["board"] = {
        "laminate": laminate,
        "height": f"{random.choice(LAMINATES[laminate])} mm",
        "style": str(random.choice(["straight", "straight", "meander"])),
        "rules": str(random.choice(["standard", "JLCPCB", "PCBWay", "OSH Park"])),
        "package": str(random.choice(["0603", "0805"] if frequency < 5e8 else ["0402", "0603"])),
    }
    return spec | {"require": require} if seed % 2 else spec


def _filter(random: np.random.Generator) -> tuple[dict[str, Any], float, list[Any]]:
    band = str(random.choice(["lowpass", *METHODS]))
    method = str(random.choice(METHODS[band]))
    lowest, highest = {"lumped": (30e6, 2.5e9)}.get(
        method, (0.4e9, 2.5e9) if method.startswith("mixed") else (0.8e9, 6e9)
    )
    centre = _log_uniform(random, lowest, highest)
    share = _log_uniform(random, 0.05 if method == "lumped" else 0.3, 0.9)
    low, high = centre * (1 - share / 2), centre * (1 + share / 2)
    job: dict[str, Any] = {"method": method, "band": band, "order": int(random.integers(3, 8))}
    if random.random() < 0.8:
        job["ripple"] = float(random.choice([0.05, 0.1, 0.2, 0.5, 1.0]))
    else:
        job["response"] = "butterworth"
    job |= {"edges": _hertz(low, high)} if band.startswith("band") else {"cutoff": f"{centre} Hz"}
    inner = centre * share / 4
    passing, stopped = {
        "lowpass": ((0.6 * centre, 0.8 * centre), (1.9 * centre, 2.1 * centre)),
        "highpass": ((1.25 * centre, 1.5 * centre), (0.1 * centre, 0.4 * centre)),
        "bandpass": ((centre - inner, centre + inner), (0.2 * low, 0.5 * low)),
        "bandstop": ((0.3 * low, 0.7 * low), (centre - inner / 4, centre)),
    }[band]
    require = [
        {"edges": _hertz(*passing), "max_loss": float(random.choice([1.5, 2.0, 3.0, 5.0]))},
        {"edges": _hertz(*stopped), "min_loss": float(random.choice([10, 15, 20]))},
    ]
    return {"filter": job}, centre, require[: random.integers(1, 3)]


def _match(random: np.random.Generator) -> tuple[dict[str, Any], float, list[Any]]:
    centre = _log_uniform(random, 0.3e9, 2.5e9)
    edges = _hertz(0.98 * centre, 1.02 * centre)
    load = {"r": round(_log_uniform(random, 8, 200)), "x": round(random.uniform(-80, 80))}
    counts = {"method": "lumped", "parts": 2} if random.random() < 0.6 else {"lines": 1, "stubs": 1}
    require = [{"edges": edges, "min_return_loss": 10}]
    return {"match": {"load": load, "edges": edges, **counts}}, centre, require


def _network(random: np.random.Generator) -> tuple[dict[str, Any], float, list[Any]]:
    """A Butterworth low-pass, as a handbook lists it."""
    cutoff, order = _log_uniform(random, 50e6, 3e9), int(random.integers(3, 8))
    elements = []
    for number in range(order):
        g = 2 * np.sin((2 * number + 1) * np.pi / (2 * order)) / (2 * np.pi * cutoff)
        inductor = {"kind": "series_l", "l": f"{g * 50e9:.2g} nH"}
        elements.append(inductor if number % 2 else {"kind": "shunt_c", "c": f"{g * 2e10:.2g} pF"})
    require = [{"edges": _hertz(0.3 * cutoff, 0.6 * cutoff), "max_loss": 1.5}]
    return {"network": {"elements": elements}}, cutoff, require


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")


def _hertz(*frequencies: float) -> list[str]:
    return [f"{frequency:.6g} Hz" for frequency in frequencies]
