"""The pieces of a board. Each has a shape and a circuit model, so what is simulated is drawn.

A part starts at the origin and heads along x.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from stripflow.network.cascade import Cascade
from stripflow.parts.geometry import Box, Pose, on_grid
from stripflow.parts.medium import Medium
from stripflow.pdk.library.connectors import Connector
from stripflow.pdk.models import discontinuities


class Arm(NamedTuple):
    start: Pose
    parts: tuple["Part", ...]


class Part(ABC):
    kind: ClassVar[str]
    length: float
    """Along its centre line."""

    @property
    @abstractmethod
    def widths(self) -> tuple[float, ...]:
        """Of every line that its model needs: first at its start, last at its end."""

    @abstractmethod
    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        """Appends its circuit model."""

    @property
    def end(self) -> Pose:
        return Pose(self.length)

    def arms(self) -> tuple[Arm, ...]:
        """The branches that leave it."""
        return ()

    def boxes(self) -> list[Box]:
        """Rectangles that cover its copper."""
        return [Box.along(0, self.length, max(self.widths))]

    def to_json(self) -> dict[str, Any]:
        ends = {"width": self.widths[0], "end_width": self.widths[-1]}
        if ends["width"] == ends["end_width"]:
            del ends["end_width"]
        return {"kind": self.kind, **ends, "length": on_grid(self.length)}


@dataclass(frozen=True)
class Line(Part):
    kind = "line"
    width: float
    length: float
    section: int | None = None
    """Which section of the through line it is a piece of, if any; those can be folded."""

    @property
    def widths(self) -> tuple[float, ...]:
        return (self.width,)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        medium.line(cascade, self.width, self.length)


@dataclass(frozen=True)
class Feed(Line):
    """The line of a port's own impedance that leads to the board's edge."""

    kind = "feed"


@dataclass(frozen=True)
class Taper(Part):
    """Short against the wavelength, so that two lines stand for it."""

    kind = "taper"
    width: float
    end_width: float
    length: float

    @property
    def widths(self) -> tuple[float, ...]:
        quarter = (self.end_width - self.width) / 4
        return self.width, self.width + quarter, self.end_width - quarter, self.end_width

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        for width in self.widths[1:3]:
            medium.line(cascade, width, self.length / 2)


@dataclass(frozen=True)
class Bend(Part):
    kind = "bend"
    width: float
    mitre: float
    turn: int
    """1 to the left, -1 to the right."""
    length: float

    @classmethod
    def of(cls, width: float, height: float, track: float, turn: int = 1) -> "Bend":
        mitre = discontinuities.mitre(width, height, track)
        return cls(width, mitre, turn, 2 * on_grid(discontinuities.bend_arm(width, mitre)))

    @property
    def arm(self) -> float:
        return self.length / 2

    @property
    def widths(self) -> tuple[float, ...]:
        return (self.width,)

    @property
    def end(self) -> Pose:
        return Pose(self.arm, self.turn * self.arm, self.turn % 4)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        straight = self.arm - self.width / 2
        strip = medium.strip(self.width)
        arm, corner = discontinuities.bend(medium.substrate, strip.width, self.mitre)
        medium.tee(
            cascade, arm + straight * strip.inductance, corner + 2 * straight * strip.capacitance
        )

    def boxes(self) -> list[Box]:
        low, high = sorted((-self.turn * self.width / 2, self.turn * self.arm))
        return [Box(0, low, self.arm + self.width / 2, high)]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"mitre": self.mitre, "turn": 90 * self.turn}


@dataclass(frozen=True)
class Launch(Part):
    """An edge-launch connector's pads. The model is its signal pad, as a line."""

    kind = "launch"
    connector: Connector
    length: float
    outward: bool = False
    """True where the board's edge is at its end."""

    @property
    def widths(self) -> tuple[float, ...]:
        return (on_grid(self.connector.signal_width),)

    def stamp(self, cascade: Cascade, medium: Medium) -> None:
        medium.line(cascade, self.widths[0], self.length)

    def boxes(self) -> list[Box]:
        reach = self.connector.ground_length
        start = self.length - reach if self.outward else 0.0
        return [*super().boxes(), Box.along(start, start + reach, 2 * self.connector.half_span)]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"connector": self.connector.name}


def stamped(cascade: Cascade, parts: Iterable[Part], medium: Medium) -> Cascade:
    for part in parts:
        part.stamp(cascade, medium)
    return cascade


def walk(parts: Iterable[Part], start: Pose) -> Iterator[tuple[Part, Pose]]:
    """Each part of one path, with the pose at which it starts."""
    for part in parts:
        yield part, start
        start = start.then(part.end)


def placed(parts: Iterable[Part], start: Pose) -> Iterator[tuple[Part, Pose]]:
    """As `walk`, with the parts of each arm after their junction."""
    for part, pose in walk(parts, start):
        yield part, pose
        for arm in part.arms():
            yield from placed(arm.parts, pose.then(arm.start))
