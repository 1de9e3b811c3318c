"""What `synthesize`, `build` and `simulate` hand back."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stripflow.network.analysis import analyse, group_delay, input_impedance
from stripflow.network.elements import Network
from stripflow.network.figures import KeyFigures, is_known, key_figures, shown_sweep
from stripflow.network.limits import Verdict, requirements_json
from stripflow.network.match_figures import MatchFigures, match_figures
from stripflow.network.response import Respond, Response
from stripflow.network.span import default_sweep
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.units import UM

if TYPE_CHECKING:
    import gdsfactory
    import skrf

    from stripflow.assess.yields import YieldAnalysis
    from stripflow.board.board import Board
    from stripflow.check.violations import Violation
    from stripflow.draw.artwork import Artwork
    from stripflow.draw.drawing import Drawing
    from stripflow.em.corners import Corner

FORMAT = 1


@dataclass(frozen=True, eq=False)
class Synthesis:
    """An ideal network, its response, and how that stands against the requirements."""

    name: str
    summary: str
    """What was asked for, in one line."""
    network: Network
    response: Response
    verdicts: tuple[Verdict, ...]
    warnings: tuple[str, ...]

    @property
    def misses(self) -> tuple[str, ...]:
        return tuple(str(verdict) for verdict in self.verdicts if not verdict.met)

    @property
    def passed(self) -> bool:
        return not self.misses

    @property
    def ideal(self) -> "skrf.Network":
        return self.response.to_skrf(f"{self.name}-ideal")

    @property
    def input_impedance(self) -> Complex:
        """In ohms, at `response.frequency`."""
        return input_impedance(self.network, self.response.frequency)

    @property
    def group_delay(self) -> Real:
        """In seconds, at `response.frequency`."""
        return group_delay(self.network, self.response.frequency)

    @property
    def figures(self) -> KeyFigures:
        return self.figures_of(partial(analyse, self.network))

    def figures_of(self, respond: Respond) -> KeyFigures:
        """Of something that realizes this network, such as a board. A [sweep] has no say."""
        sweep = default_sweep(self.network, [verdict.limit for verdict in self.verdicts])
        return key_figures(respond, self.network.passbands, shown_sweep(self.network, sweep))

    @property
    def match(self) -> MatchFigures | None:
        """The load before and after; None unless the network is a match."""
        return match_figures(self.network, partial(analyse, self.network))

    def to_json(self) -> dict[str, Any]:
        response, impedance = self.response, self.input_impedance
        known = is_known(self.network, response.frequency)
        return (
            self.design_json()
            | _match_json(self.match)
            | {
                "response": {
                    "frequency": response.frequency[known].tolist(),
                    "loss": response.loss[known].tolist(),
                    "return_loss": response.return_loss[known].tolist(),
                    "gain": response.gain[known].tolist(),
                    "input_impedance": {
                        "re": impedance.real[known].tolist(),
                        "im": impedance.imag[known].tolist(),
                    },
                    "group_delay": self.group_delay[known].tolist(),
                }
            }
        )

    def design_json(self) -> dict[str, Any]:
        """All but the response: what a build's results share."""
        return {
            "format": FORMAT,
            "network": self.network.to_json(),
            "requirements": requirements_json(self.verdicts),
            "notes": list(self.network.notes),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True, eq=False)
class EmCase:
    """The solver's result for the board as drawn, or at one tolerance corner."""

    corner: "Corner"
    respond: Respond
    verdicts: tuple[Verdict, ...]
    half_power: tuple[float, ...]
    faults: tuple[str, ...]
    """Empty if it has converged, and is passive and reciprocal."""

    @property
    def met(self) -> bool:
        return all(verdict.met for verdict in self.verdicts)

    @property
    def margin(self) -> float | None:
        return min((verdict.margin for verdict in self.verdicts), default=None)

    def to_json(self) -> dict[str, Any]:
        return {
            "met": self.met,
            "requirements": requirements_json(self.verdicts),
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
        offset = f"{self.worst_offset / UM:.0f} µm"
        return f"{self.mesh}, {self.cells:,} cells, worst edge offset {offset}"

    def to_json(self) -> dict[str, Any]:
        tuning = {"met": self.reached_goal, "notes": list(self.tuning)}
        return self.drawn.to_json() | {
            "predicted_half_power": list(self.predicted_half_power),
            "mesh": {"name": self.mesh, "cells": self.cells, "worst_offset": self.worst_offset},
            "corners": [each.corner._asdict() | each.to_json() for each in self.corners],
            "tuning": None if self.reached_goal is None else tuning,
        }


@dataclass(frozen=True, eq=False)
class Build:
    """A board, its predicted response, its checks, and where its files are."""

    synthesis: Synthesis
    board: "Board"
    response: Response
    verdicts: tuple[Verdict, ...]
    spread: "YieldAnalysis"
    """The yield, and what the tolerances do to the response."""
    violations: tuple["Violation", ...]
    warnings: tuple[str, ...]
    drawing: "Drawing"
    folder: Path
    em: Simulation | None = None

    @property
    def name(self) -> str:
        return self.synthesis.name

    @property
    def network(self) -> Network:
        return self.synthesis.network

    @property
    def component(self) -> "gdsfactory.Component":
        return self.drawing.component

    @property
    def artwork(self) -> "Artwork":
        return self.drawing.artwork

    @property
    def notes(self) -> tuple[str, ...]:
        return self.network.notes + self.board.notes

    @property
    def match(self) -> MatchFigures | None:
        """The load before, and behind the predicted board; None unless the network is a match."""
        return match_figures(self.network, self.board.response)

    @property
    def misses(self) -> tuple[str, ...]:
        """What fails it, but for violations. A sound EM result overrules the prediction."""
        predicted = tuple(str(verdict) for verdict in self.verdicts if not verdict.met)
        if self.em is None:
            return predicted
        return (
            *(predicted if self.em.drawn.faults else ()),
            *(f"in the EM run, {each}" for each in self.em.drawn.verdicts if not each.met),
            *(["the goal of tuning; see its notes"] if self.em.reached_goal is False else []),
        )

    @property
    def passed(self) -> bool:
        return not self.violations and not self.misses

    @property
    def ideal(self) -> "skrf.Network":
        return self.synthesis.ideal

    @property
    def predicted(self) -> "skrf.Network":
        return self.response.to_skrf(self.name)

    def to_json(self) -> dict[str, Any]:
        return self.synthesis.design_json() | {
            "requirements": requirements_json(self.verdicts),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            **_match_json(self.match),
            "board": self.board.to_json(),
            "yield": self.spread.to_json(),
            "violations": [violation.to_json() for violation in self.violations],
            **({"em": self.em.to_json()} if self.em else {}),
        }


def _match_json(match: MatchFigures | None) -> dict[str, Any]:
    return {"match": match.to_json()} if match else {}
