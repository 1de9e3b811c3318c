"""A board's sizes and folds, which tuning and folding improve in turn, and the parts they give."""

from dataclasses import dataclass
from typing import NamedTuple

from stripflow.board.feeds import Entrance
from stripflow.board.geometry import on_grid
from stripflow.board.parts import Bend, Line, Part, with_steps
from stripflow.board.process import Process
from stripflow.board.sections import Section


class Corner(NamedTuple):
    section: int
    share: float
    """How far along the section it lies, from 0 to 1."""
    turn: int


@dataclass(frozen=True)
class Design:
    process: Process
    entrances: tuple[Entrance, Entrance]
    sections: tuple[Section, ...]
    corners: tuple[Corner, ...] = ()
    """In order from port 1."""
    extra_feed: float = 0.0
    """What port 1's feed needs to reach the edge of a folded board."""

    def chain(self) -> tuple[Part, ...]:
        """The parts from port 1 to port 2."""
        parts = self.entrances[0].inward(self.extra_feed)
        for number, section in enumerate(self.sections):
            line = Line(section.width, section.length, number)
            parts += self._bent(line, [each for each in self.corners if each.section == number])
        return with_steps(parts + self.entrances[1].outward())

    def bend(self, width: float, turn: int = 1) -> Bend:
        return Bend.of(width, self.process.substrate.height, self.process.rules.track, turn)

    def _bent(self, line: Line, corners: list[Corner]) -> list[Part]:
        parts: list[Part] = []
        done = 0.0
        for corner in corners:
            bend, middle = self.bend(line.width, corner.turn), on_grid(corner.share * line.length)
            parts += [Line(line.width, middle - bend.arm - done, line.section), bend]
            done = middle + bend.arm
        return [*parts, Line(line.width, line.length - done, line.section)]
