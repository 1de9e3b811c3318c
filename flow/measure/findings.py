"""How measured points stand against the requirements, which they may not cover."""

from dataclasses import dataclass

import numpy as np

from stripflow.network.limits import Limit, Verdict
from stripflow.network.response import Response, phase_of, slope_as_delay
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.measured.sweep import covers

# No analyser reaches DC: a band from 0 Hz is covered by points that start below this share of it.
_NEAR_DC = 0.1
# The widest gap between points: a share of the band's width or, for a narrow one, of its frequency.
_GAP_IN_BAND, _GAP_IN_FREQUENCY = 0.25, 0.02
# The slope between neighbouring points would be mostly noise, so a band is averaged in these parts.
_APERTURES = 40


@dataclass(frozen=True)
class Finding:
    limit: Limit
    verdict: Verdict | None
    """None if it cannot be judged. A miss in a part of the band is a miss all the same."""

    @property
    def met(self) -> bool | None:
        return self.verdict.met if self.verdict else None


def judge_points(limit: Limit, response: Response) -> Finding:
    """At every measured point in the band, and a loss at its edges too, by interpolation."""
    frequency, (low, high) = response.frequency, limit.band
    covered = _covers(frequency, limit.edges[0], high)
    inside = (frequency >= low) & (frequency <= high)
    points = frequency[inside]
    if len(points) < (_APERTURES // 2 if limit.is_delay else not covered):
        return Finding(limit, None)
    if limit.is_delay:
        points, phase = _means(points), _means(phase_of(response.waves[1][inside]))
        delay = slope_as_delay(phase, points)
        levels = delay - delay.min()
    else:
        if covered:
            points = np.append(points, np.clip(limit.edges, frequency[0], frequency[-1]))
        levels = np.interp(points, frequency, limit.levels(response.waves, frequency))
    at = np.argmin(limit.margin(levels))
    verdict = Verdict(limit, float(levels[at]), float(points[at]))
    return Finding(limit, verdict if covered or not verdict.met else None)


def _means(values: Real) -> Real:
    return np.array([each.mean() for each in np.array_split(values, min(len(values), _APERTURES))])


def _covers(frequency: Real, low: float, high: float) -> bool:
    if not covers(frequency, (low or _NEAR_DC * high, high)):
        return False
    gaps = np.diff(frequency)[(frequency[1:] > low) & (frequency[:-1] < high)]
    return bool((gaps <= max(_GAP_IN_BAND * (high - low), _GAP_IN_FREQUENCY * high)).all())
