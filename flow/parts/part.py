"""The pieces of a board. Each has a shape and a circuit model, so what is simulated is drawn.

A part starts at the origin and heads along x.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, ClassVar, NamedTuple

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Box, Pose
from stripflow.parts.medium import Medium
from stripflow.pdk.base.grid import on_grid
from stripflow.pdk.library.chips import Chip
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.rules import Rules

Point = tuple[float, float]


class Arm(NamedTuple):
    start: Pose
    parts: tuple["Part", ...]
    conductor: int = 0
    """Which of its part's it leaves."""


class Cell(NamedTuple):
    """The gdsfactory cell that draws a part."""

    function: str
    """As "module:name", so that only drawing has to import gdsfactory."""
    arguments: tuple[Any, ...]
    """Sizes are in µm."""
    pose: Pose = Pose()
    """Of the cell's origin, from the part's start."""


class Placement(NamedTuple):
    """A chip on the board, for assembly."""

    reference: str
    chip: Chip
    x: float
    y: float
    angle: int
    """In degrees, of the way from its first pad to its second."""
    in_branch: bool = False


class Part(ABC):
    """A new part is a frozen dataclass with a kind, a width, a length, `stamp` and `cell`."""

    kind: ClassVar[str]
    width: float
    """A part that has several, or none of its own, gives `widths` instead."""
    length: float
    """Along its centre line."""
    is_uniform: ClassVar[bool] = False
    """Whether it is a plain line, the same all along."""
    is_soldered: ClassVar[bool] = False
    """Whether its openings in the mask are pads, each of which needs a web round it."""
    exit: ClassVar[int] = -1
    """Which of its conductors is at its end."""
    is_grounded: ClassVar[bool] = False
    """Whether vias join its copper to the ground plane."""

    @property
    def widths(self) -> tuple[float, ...]:
        """Of every line that its model needs: first at its start, last at its end."""
        return (self.width,)

    @abstractmethod
    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        """Appends its circuit model."""

    @abstractmethod
    def cell(self, rules: Rules) -> Cell | None:
        """None if it has no copper of its own."""

    @property
    def end(self) -> Pose:
        return Pose(self.length)

    @property
    def inset(self) -> float:
        """How far its copper reaches back, behind its start."""
        return 0.0

    def arms(self) -> tuple[Arm, ...]:
        """The branches that leave it."""
        return ()

    def boxes(self) -> list[Box]:
        """Rectangles that cover its copper, but for that of its arms."""
        return [Box.along(0, self.length, max(self.widths))]

    def conductors(self) -> list[list[Point]]:
        """Points in each separate piece of its copper. The first piece is at its start."""
        return [[(0.0, 0.0), (self.end.x, self.end.y)]]

    def placements(self, pose: Pose) -> list[Placement]:
        """The chips that are soldered on it, if it starts at `pose`."""
        return []

    def edge_margin(self, rules: Rules) -> float | None:
        """From its copper to the board's sides, where that is not the margin of a line."""
        return None

    def turned_round(self) -> "Part":
        """As it lies when the path through it runs the other way."""
        return self

    def warnings(self, substrate: Substrate, frequency: float) -> list[str]:
        """Where it leaves the range of its model."""
        return []

    def to_json(self) -> dict[str, Any]:
        widths = {"width": self.widths[0]}
        if self.widths[-1] != self.widths[0]:
            widths["end_width"] = self.widths[-1]
        return {"kind": self.kind, **widths, "length": on_grid(self.length)}


def stamped(cascade: Cascade, parts: Iterable[Part], medium: Medium) -> Cascade:
    for part in parts:
        part.stamp(cascade, medium)
    return cascade


def walk(parts: Iterable[Part], start: Pose) -> Iterator[tuple[Part, Pose]]:
    """Each part of one path, with the pose at which it starts."""
    for part in parts:
        yield part, start
        start = start.then(part.end)


def end_of(parts: Iterable[Part], start: Pose) -> Pose:
    return reduce(Pose.then, (part.end for part in parts), start)


def placed(parts: Iterable[Part], start: Pose) -> Iterator[tuple[Part, Pose]]:
    """As `walk`, with the parts of each arm after their junction."""
    for part, pose in walk(parts, start):
        yield part, pose
        for arm in part.arms():
            yield from placed(arm.parts, pose.then(arm.start))


def boxes_with_arms(part: Part) -> list[Box]:
    return [pose.box(box) for each, pose in placed([part], Pose()) for box in each.boxes()]
