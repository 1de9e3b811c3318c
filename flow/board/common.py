"""The common port of a diplexer, as a branch off the path from port 2 to port 3."""

from dataclasses import dataclass

from stripflow.board.feeds import Entrance
from stripflow.board.process import Process
from stripflow.board.section import Bends, Knob, Section
from stripflow.parts.part import Part


@dataclass(frozen=True)
class Common(Section):
    entrance: Entrance | None = None
    """It has none until its design is given its feeds."""
    extra: float = 0.0
    """What the feed needs to reach the board's edge."""

    def parts(self, process: Process, bends: Bends = (), number: int | None = None) -> list[Part]:
        assert self.entrance
        return self.entrance.outward(self.extra)

    def knobs(self, process: Process) -> tuple[Knob, ...]:
        return ()
