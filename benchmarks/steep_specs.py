"""Seeded jobs for the responses with zeros, stated as a user might: no order and no rejection."""

from typing import Any

import numpy as np

_BANDS = ("lowpass", "highpass", "bandpass", "bandstop")
_BOARDS = (
    {"laminate": "FR-4", "thickness": "1.6 mm"},
    {"laminate": "FR-4", "thickness": "0.8 mm"},
    {"laminate": "RO4003C"},
)


def steep_spec(seed: int) -> dict[str, Any]:
    random = np.random.default_rng(seed)
    band, at = _BANDS[seed % 4], float(np.exp(random.uniform(np.log(50), np.log(900))))
    ratio, guard = random.uniform(1.4, 2.0), random.uniform(1.0, 1.06)
    loss, stop = 2.0, round(random.uniform(35, 60))
    if band == "lowpass":
        edges, passes, stops = [at * guard], [(0, at)], [(at * ratio, 4 * at)]
    elif band == "highpass":
        edges, passes, stops = [at / guard], [(at, 2.5 * at)], [(0, at / ratio)]
    elif band == "bandpass":
        low, high, loss, stop = at / 1.2, at * 1.2, 3.5, stop - 10
        edges, passes = [low / guard, high * guard], [(low, high)]
        stops = [(0, low / ratio**0.7), (high * ratio**0.7, 3 * at)]
    else:
        low, high, stop = at / 1.08 / ratio**0.7, at * 1.08 * ratio**0.7, stop - 12
        edges, stops = [low * guard, high / guard], [(at / 1.08, at * 1.08)]
        passes = [(0, low), (high, 3 * at)]
    table = {
        "band": band,
        "response": "elliptic" if random.random() < 0.7 else "inverse-chebyshev",
        "ripple": f"{random.choice([0.05, 0.1, 0.2])} dB",
        **({"edges": _typed(edges)} if edges[1:] else {"cutoff": _typed(edges)[0]}),
    }
    require = [{"edges": _typed(e), "max_loss": loss, "min_return_loss": 10} for e in passes]
    require += [{"edges": _typed(each), "min_loss": stop} for each in stops]
    return {"filter": table, "board": _BOARDS[random.integers(len(_BOARDS))], "require": require}


def _typed(megahertz: Any) -> list[str]:
    return [f"{each:.4g} MHz" for each in megahertz]
