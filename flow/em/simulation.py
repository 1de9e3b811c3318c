"""What a field solver says of a board."""

from dataclasses import dataclass
from typing import Any

from stripflow.em.corners import Corner
from stripflow.network.limits import Verdict, requirements_json
from stripflow.network.response import Respond, Response
from stripflow.pdk.base.units import UM


@dataclass(frozen=True, eq=False)
class EmCase:
    """The solver's result for the board as drawn, or at one tolerance corner."""

    corner: Corner
    respond: Respond
    verdicts: tuple[Verdict, ...]
    implied: tuple[Verdict, ...]
    half_power: tuple[float, ...]
    faults: tuple[str, ...]
    """Empty if it has converged, and is passive and reciprocal."""

    @property
    def met(self) -> bool:
        return all(verdict.met for verdict in self.verdicts + self.implied)

    @property
    def margin(self) -> float | None:
        return min((verdict.margin for verdict in self.verdicts), default=None)

    def to_json(self) -> dict[str, Any]:
        return {
            "met": self.met,
            "requirements": requirements_json(self.verdicts),
            "implied": requirements_json(self.implied),
            "half_power": list(self.half_power),
            "faults": list(self.faults),
        }


@dataclass(frozen=True, eq=False)
class Simulation:
    """What the EM solver says of a board."""

    drawn: EmCase
    corners: tuple[EmCase, ...]
    response: Response
    """On the prediction's sweep and reference."""
    predicted_half_power: tuple[float, ...]
    solver: str
    title: str
    """The solver's name, and the same in a sentence."""
    mesh: str
    cells: int
    worst_offset: float
    tuning: tuple[str, ...] = ()
    reached_goal: bool | None = None
    """None unless it was tuned."""
    tuned_spec: str | None = None
    """The TOML text that builds the tuned board again."""

    @property
    def mesh_summary(self) -> str:
        offset = f", worst edge offset {self.worst_offset / UM:.0f} µm"
        return f"{self.mesh}, {self.cells:,} cells{offset if self.worst_offset else ''}"

    def to_json(self) -> dict[str, Any]:
        tuning = {"met": self.reached_goal, "notes": list(self.tuning)}
        return self.drawn.to_json() | {
            "solver": self.solver,
            "predicted_half_power": list(self.predicted_half_power),
            "mesh": {"name": self.mesh, "cells": self.cells, "worst_offset": self.worst_offset},
            "corners": [each.corner._asdict() | each.to_json() for each in self.corners],
            "tuning": None if self.reached_goal is None else tuning,
        }
