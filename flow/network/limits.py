"""Limits on a response, and how a response stands against them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal, get_args

import numpy as np

from stripflow.network.elements import Band
from stripflow.network.response import Respond, Response
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.units import show, show_band

LimitKind = Literal["max_loss", "min_loss", "min_return_loss"]

# Round figures, of time against a spike missed. Each zoom narrows the step twentyfold.
_POINTS = 1001
_ZOOM_POINTS = 41
_ZOOMED_DIPS = 24
# Rounding noise must not fail a ripple that equals its limit.
ROUNDING_DB = 1e-6


@dataclass(frozen=True)
class Limit:
    kind: LimitKind
    level: float
    """In dB."""
    edges: tuple[float, float]
    requirement: int = 0
    """Which [[require]] table it is from, counted from zero."""

    def watched(self, response: Response) -> Real:
        return response.return_loss if self.kind == "min_return_loss" else response.loss

    def margin(self, level: Value) -> Value:
        """Decibels to spare; negative where the limit is missed."""
        return self.level - level if self.kind == "max_loss" else level - self.level

    def __str__(self) -> str:
        what = {"max_loss": "loss ≤", "min_loss": "loss ≥", "min_return_loss": "return loss ≥"}
        return f"{what[self.kind]} {self.level:g} dB, {show_band(*self.edges)}"


@dataclass(frozen=True)
class Verdict:
    limit: Limit
    worst: float
    """In dB, at `frequency`."""
    frequency: float

    @property
    def margin(self) -> float:
        return float(self.limit.margin(self.worst))

    @property
    def met(self) -> bool:
        return self.margin >= -ROUNDING_DB

    def __str__(self) -> str:
        return f"{self.limit}: the worst is {self.worst:.3f} dB at {show(self.frequency, 'Hz')}"


def reach(bands: Sequence[Band]) -> Band | None:
    """From the lowest edge to the highest."""
    return (min(low for low, _ in bands), max(high for _, high in bands)) if bands else None


def judge(limits: Sequence[Limit], respond: Respond) -> tuple[Verdict, ...]:
    return tuple(_worst_point(limit, respond) for limit in limits)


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
        entries.append({**figures[lead], "edges": list(lead.edges), "limits": limits})
    return entries


def _worst_point(limit: Limit, respond: Respond) -> Verdict:
    """Sweeps the band, then zooms in on each dip: a spike can be narrower than the sweep's step."""
    grid = np.linspace(*limit.edges, _POINTS)
    margin = limit.margin(limit.watched(respond(grid)))
    padded = np.pad(margin, 1, constant_values=np.inf)
    dips = np.flatnonzero((margin <= padded[:-2]) & (margin <= padded[2:]))
    centres = grid[dips[np.argsort(margin[dips], kind="stable")[:_ZOOMED_DIPS]]]
    step = grid[1] - grid[0]
    rows = np.arange(len(centres))
    for _ in range(3):
        near = np.clip(centres[:, None] + np.linspace(-step, step, _ZOOM_POINTS), *limit.edges)
        levels = limit.watched(respond(near.ravel())).reshape(near.shape)
        columns = np.argmin(limit.margin(levels), axis=1)
        centres, worst = near[rows, columns], levels[rows, columns]
        step /= _ZOOM_POINTS // 2
    at = np.argmin(limit.margin(worst))
    return Verdict(limit, float(worst[at]), float(centres[at]))
