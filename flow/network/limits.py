"""Limits on a response, and how a response stands against them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any, Literal, get_args

import numpy as np

from stripflow.network.elements import Band
from stripflow.network.response import Respond, Waves, decibels_down, delay_of
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.progress import tick
from stripflow.pdk.base.units import show, show_band

LimitKind = Literal["max_loss", "min_loss", "min_return_loss", "max_delay_ripple"]

# Round figures, of time against a spike missed. Each zoom narrows the step twentyfold.
_POINTS = 1001
_ZOOM_POINTS = 41
_ZOOMS = 3
_ZOOMED_DIPS = 24
# Rounding noise must not fail a ripple that equals its limit.
ROUNDING_DB = 1e-6
# Of its top: where a band from 0 Hz starts for a delay. No solver or analyser has a phase at DC.
_LOWEST_DELAY = 0.01
_NO_RIPPLE = 1e-18  # In seconds: keeps a margin finite.

_WORDS = {
    "max_loss": "loss{to} ≤",
    "min_loss": "loss{to} ≥",
    "min_return_loss": "return loss ≥",
    "max_delay_ripple": "delay ripple{to} ≤",
}


@dataclass(frozen=True)
class Limit:
    kind: LimitKind
    level: float
    """In dB, or in seconds for a delay."""
    edges: tuple[float, float]
    requirement: int = 0
    """Which [[require]] table it is from, counted from zero."""
    is_implied: bool = False
    """Whether the job sets it by what it is, and no [[require]] does."""
    port: int | None = None
    """Of a diplexer: where the path from port 1 ends."""

    @property
    def is_delay(self) -> bool:
        return self.kind == "max_delay_ripple"

    @property
    def output(self) -> int:
        return self.port or 2

    @property
    def subject(self) -> tuple[object, ...]:
        """The same for all limits on one figure."""
        return self.kind, self.edges, self.output

    @property
    def band(self) -> Band:
        """Where it is judged."""
        low, high = self.edges
        return (_LOWEST_DELAY * high if self.is_delay and not low else low), high

    def levels(self, waves: Waves, frequency: Real) -> Real:
        """What it watches. For a delay, that is the excess over the least along the last axis."""
        wave = waves[0 if self.kind == "min_return_loss" else self.output - 1]
        if not self.is_delay:
            return np.asarray(decibels_down(abs(wave) ** 2))
        delay = delay_of(wave, frequency)
        return np.asarray(delay - delay.min(axis=-1, keepdims=True))

    def margin(self, level: Value) -> Value:
        """Decibels to spare; negative where the limit is missed. Half the delay ripple is 6 dB."""
        if self.is_delay:
            return 20 * np.log10(self.level / np.maximum(level, _NO_RIPPLE))
        return self.level - level if self.kind == "max_loss" else level - self.level

    def with_point(self, grid: Real, frequency: float) -> Real:
        """The grid with one more point. A delay needs its points well apart, and is smooth."""
        return grid if self.is_delay else np.union1d(grid, [max(frequency, grid[0])])

    def show(self, level: float, form: str = ".3f") -> str:
        return show(level, "s") if self.is_delay else f"{level:{form}} dB"

    def __str__(self) -> str:
        what = _WORDS[self.kind].format(to=f" to port {self.port}" if self.port else "")
        return f"{what} {self.show(self.level, 'g')}, {show_band(*self.edges)}"


@dataclass(frozen=True)
class Verdict:
    limit: Limit
    worst: float
    """In the unit of the limit's level, at `frequency`."""
    frequency: float

    @property
    def margin(self) -> float:
        return float(self.limit.margin(self.worst))

    @property
    def met(self) -> bool:
        return self.margin >= -ROUNDING_DB

    @property
    def distance(self) -> float:
        """From the limit, to either side, in the unit of its level."""
        return abs(self.worst - self.limit.level)

    @property
    def figure(self) -> str:
        return self.limit.show(self.worst)

    def __str__(self) -> str:
        return f"{self.limit}: the worst is {self.figure} at {show(self.frequency, 'Hz')}"


def unit_of(limit: Limit) -> float:
    """The decibels that count as one unit of margin, so that unlike limits can be weighed."""
    if limit.is_implied:
        # It is so loose that a margin on it is worth nothing of the ideal response.
        return 0.2
    return max(0.1 * limit.level, 0.01) if limit.kind == "max_loss" else 1.0


def margins(limit: Limit, waves: Waves, frequency: Real) -> Real:
    """In the limit's unit."""
    return np.asarray(limit.margin(limit.levels(waves, frequency)) / unit_of(limit))


def least_margin(verdicts: Sequence[Verdict]) -> float:
    """In the limits' units; negative where one is missed."""
    return min((each.margin / unit_of(each.limit) for each in verdicts), default=0.0)


def reach(bands: Sequence[Band]) -> Band | None:
    """From the lowest edge to the highest."""
    return (min(low for low, _ in bands), max(high for _, high in bands)) if bands else None


def judge(limits: Sequence[Limit], respond: Respond) -> tuple[Verdict, ...]:
    """Sweeps each band, then zooms in on its dips, which can be narrower than the sweep's step."""
    if not limits:
        return ()
    grids = [np.linspace(*limit.band, _POINTS if np.ptp(limit.edges) else 2) for limit in limits]
    levels = _levels(limits, grids, respond)
    # A delay's ripple is that of its whole band, so no piece of that can be judged alone.
    sharp = [at for at, limit in enumerate(limits) if not limit.is_delay]
    zoomed = _zoomed(
        [limits[at] for at in sharp],
        [grids[at] for at in sharp],
        [levels[at] for at in sharp],
        respond,
    )
    for at, grid, level in zip(sharp, *zoomed, strict=True):
        grids[at], levels[at] = grid, level
    return tuple(map(_worst, limits, grids, levels))


def requirements_json(
    verdicts: Sequence[Verdict], unjudged: Sequence[Limit] = ()
) -> list[dict[str, Any]]:
    """An entry for each [[require]], with the figures of its first limit that is not met."""
    figures: dict[Limit, dict[str, Any]] = {
        **{limit: dict.fromkeys(("met", "worst", "frequency")) for limit in unjudged},
        **{v.limit: {"met": v.met, "worst": v.worst, "frequency": v.frequency} for v in verdicts},
    }
    in_order = sorted(
        figures, key=lambda one: (one.requirement, get_args(LimitKind).index(one.kind))
    )
    entries = []
    for _, group in groupby(in_order, key=lambda limit: limit.requirement):
        table = list(group)
        # A miss outranks a limit that is unjudged, and that a pass.
        lead = min(table, key=lambda limit: (False, None, True).index(figures[limit]["met"]))
        limits = {limit.kind: {"limit": limit.level, **figures[limit]} for limit in table}
        port = {"port": lead.port} if lead.port else {}
        entries.append({**figures[lead], "edges": list(lead.edges), **port, "limits": limits})
    return entries


def _zoomed(
    limits: Sequence[Limit], grids: list[Real], levels: list[Real], respond: Respond
) -> tuple[list[Real], list[Real]]:
    if not limits:
        return [], []
    centres = [_dips(*each) for each in zip(limits, grids, levels, strict=True)]
    steps, offsets = (
        np.array([grid[1] - grid[0] for grid in grids]),
        np.linspace(-1, 1, _ZOOM_POINTS),
    )
    for _ in range(_ZOOMS):
        grids = [
            np.clip(near[:, None] + step * offsets, *limit.edges)
            for limit, near, step in zip(limits, centres, steps, strict=True)
        ]
        levels = _levels(limits, grids, respond)
        centres = [
            grid[np.arange(len(grid)), limit.margin(level).argmin(axis=1)]
            for limit, grid, level in zip(limits, grids, levels, strict=True)
        ]
        steps = steps / (_ZOOM_POINTS // 2)
    return grids, levels


def _levels(limits: Sequence[Limit], grids: Sequence[Real], respond: Respond) -> list[Real]:
    """What each limit watches, on its grid. One call serves all, since a call is what costs."""
    tick()
    response = respond(np.concatenate([grid.ravel() for grid in grids]))
    starts = accumulate((grid.size for grid in grids), initial=0)
    return [
        limit.levels(
            tuple(wave[start : start + grid.size].reshape(grid.shape) for wave in response.waves),
            grid,
        )
        for limit, grid, start in zip(limits, grids, starts, strict=False)
    ]


def _dips(limit: Limit, grid: Real, level: Real) -> Real:
    margin = limit.margin(level)
    padded = np.pad(margin, 1, constant_values=np.inf)
    dips = np.flatnonzero((margin <= padded[:-2]) & (margin <= padded[2:]))
    return np.asarray(grid[dips[np.argsort(margin[dips], kind="stable")[:_ZOOMED_DIPS]]])


def _worst(limit: Limit, grid: Real, level: Real) -> Verdict:
    at = limit.margin(level).argmin()
    return Verdict(limit, float(level.flat[at]), float(grid.flat[at]))
