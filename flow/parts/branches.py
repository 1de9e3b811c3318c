"""The parts of a branch to the side of the through line: its junction, and how it ends."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from stripflow.network.cascade import Cascade, inverse
from stripflow.parts import branch_models
from stripflow.parts.geometry import Box, Pose
from stripflow.parts.medium import Medium
from stripflow.parts.part import Arm, Part, stamped, walk
from stripflow.pdk.library.vias import Vias


@dataclass(frozen=True)
class Junction(Part):
    """A tee or a cross: as long as its wider arm is wide. Arms start at its edges."""

    before: float
    after: float
    """The widths of the through line on each side."""
    width: float
    left: tuple[Part, ...] = ()
    right: tuple[Part, ...] = ()
    bare: bool = True
    """False under a part's pad, where the mask stays on."""

    @property
    def kind(self) -> str:  # type: ignore[override]
        return "cross" if self.left and self.right else "tee"

    @property
    def length(self) -> float:  # type: ignore[override]
        return max(arm[0].widths[0] for arm in (self.left, self.right) if arm)

    @cached_property
    def widths(self) -> tuple[float, ...]:
        arms = (width for part in self.left + self.right for width in part.widths)
        return self.before, self.width, *arms, self.after

    def arms(self) -> tuple[Arm, ...]:
        return tuple(
            Arm(Pose(self.length / 2, side * self.width / 2, side % 4), parts)
            for side, parts in ((1, self.left), (-1, self.right))
            if parts
        )

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        # Every arm ends in a part that leaves nothing connected behind it.
        opened = {arm: stamped(Cascade(), arm, medium) for arm in {self.left, self.right} if arm}
        loads = [
            (arm[0].widths[0], opened[arm].c * inverse(opened[arm].a))
            for arm in (self.left, self.right)
            if arm
        ]
        branch_models.junction(cascade, medium, (self.before, self.width, self.after), loads)

    def boxes(self) -> list[Box]:
        arms = (
            pose.box(box)
            for arm in self.arms()
            for part, pose in walk(arm.parts, arm.start)
            for box in part.boxes()
        )
        return [Box.along(0, self.length, self.width), *arms]

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "width": self.width, "length": self.length}


@dataclass(frozen=True)
class OpenEnd(Part):
    kind = "open_end"
    width: float
    length: float = 0.0

    @property
    def widths(self) -> tuple[float, ...]:
        return (self.width,)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        branch_models.open_end(cascade, medium, self.width)

    def boxes(self) -> list[Box]:
        return []


@dataclass(frozen=True)
class Short(Part):
    """A pad with a row of vias across its middle."""

    kind = "via"
    width: float
    vias: Vias
    bare: bool = True

    @property
    def length(self) -> float:  # type: ignore[override]
        return self.vias.pad

    @property
    def widths(self) -> tuple[float, ...]:
        return (self.width,)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        medium.line(cascade, self.width, self.length / 2)
        branch_models.vias(cascade, medium, self.width, self.vias)
        medium.line(cascade, self.width, self.length / 2)
        branch_models.open_end(cascade, medium, self.width)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"drill": self.vias.drill, "count": self.vias.count}
