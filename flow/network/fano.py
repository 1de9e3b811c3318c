"""The Bode-Fano limit on a match.

R. M. Fano, "Theoretical limitations on the broadband matching of arbitrary impedances",
J. Franklin Institute 249, 1950. Whatever lossless network lies in front of them,

    ∫ ln(1/|Γ|) dω      ≤ π/τ   for R ∥ C (τ = RC) and R + L (τ = L/R),
    ∫ ln(1/|Γ|) dω / ω² ≤ π·τ   for R + C (τ = RC) and R ∥ L (τ = L/R).
"""

import math
from itertools import takewhile

from stripflow.network.elements import Band, Termination
from stripflow.network.terminations import Circuit, Delayed

# Branches whose L and C each act on the resistor alone, as a trap's or a tank's do not.
_IN_SHUNT = ("shunt_l", "shunt_c", "shunt_lc_parallel")
_IN_SERIES = ("series_l", "series_c", "series_lc_series")


def fano_limit(termination: Termination | None, band: Band) -> float | None:
    """No lossless network holds a higher gain than this all over the band, given in Hz.

    It counts the branches directly in series or in parallel with the resistor. The rest of a
    longer ladder is lossless, like the match itself, so the limit holds but may be out of reach.
    None where those branches set no limit, and for measured data.
    """
    if isinstance(termination, Delayed) and termination.delay > 0:
        termination = termination.far_end
    if not isinstance(termination, Circuit):
        return None
    lowpass, highpass = _time_constants(termination)
    low, high = (2 * math.pi * edge for edge in band)
    # The share of each integral's allowance that one neper of return loss uses up.
    costs = []
    if lowpass:
        costs.append((high - low) * lowpass / math.pi)
    if highpass:
        costs.append((1 / low - 1 / high) * highpass / math.pi if low else math.inf)
    if not costs:
        return None
    return -math.expm1(-2 / max(costs)) if max(costs) else 1.0


def _time_constants(circuit: Circuit) -> tuple[float, float]:
    """τ of what blocks high frequencies, and 1/τ of what blocks DC; zero where nothing does."""
    r, outward = circuit.r, list(reversed(circuit.elements))
    while outward and outward[0].kind == "transformer":
        r *= outward.pop(0).ratio ** 2
    # Neighbours that all lie in shunt, or all in series, can be taken in any order.
    shunt = [e for e in takewhile(lambda e: e.is_shunt, outward) if e.kind in _IN_SHUNT]
    series = [e for e in takewhile(lambda e: e.is_series, outward) if e.kind in _IN_SERIES]
    return (
        sum(r * e.c for e in shunt) + sum(e.l / r for e in series),
        sum(r / e.l for e in shunt if e.l) + sum(1 / (r * e.c) for e in series if e.c),
    )
