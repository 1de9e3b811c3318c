"""What an ideal element becomes on a board: parts of known size, before they are laid out."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from stripflow.board.process import Process
from stripflow.network.elements import Element
from stripflow.parts.part import Part
from stripflow.pdk.library.chips import ChipKind

Bends = Sequence[tuple[float, int]]
"""Each is a distance along a line and a turn, 1 to the left or -1 to the right."""


class Knob(NamedTuple):
    """A field of a section that tuning may change."""

    name: str
    low: float
    high: float
    stiffness: float = 1.0
    """How much it matters that it stays as it is."""
    trims: bool = False
    """Whether it only makes up for values that are not stocked."""
    chip: ChipKind | None = None

    @property
    def per_period(self) -> bool:
        """Whether the same design for half the frequency has twice as much of it."""
        return self.chip is not None or self.name == "length"


class Piece(NamedTuple):
    """Of a section that has several, for the table of sizes."""

    label: str
    width: float
    length: float
    remark: str


class Slot(NamedTuple):
    """An element's place in its network."""

    element: Element
    name: str
    """For messages."""
    before: tuple["Section", ...]
    """The sections between it and port 1."""


@dataclass(frozen=True)
class Section(ABC):
    """A new section is a frozen dataclass whose `sizes`, `values` and knobs name its fields."""

    element: Element

    @abstractmethod
    def parts(self, process: Process, bends: Bends = (), number: int | None = None) -> list[Part]:
        """From port 1's side, or for a branch from the through line's edge outward.

        Only lines are given `bends`. `number` counts a section of the through path from zero.
        """

    @abstractmethod
    def knobs(self, process: Process) -> tuple[Knob, ...]: ...

    @property
    def sizes(self) -> dict[str, float]:
        """Of its printed copper, in metres. An EM run's corrections are factors on them."""
        return {}

    @property
    def values(self) -> dict[ChipKind, float]:
        """Of its chips, in henries and farads."""
        return {}

    @property
    def copies(self) -> int:
        """A branch may be there twice, once on each side."""
        return 1

    def remarks(self, process: Process) -> list[str]:
        """For the table of sizes."""
        return []

    def pieces(self, process: Process) -> list[Piece]:
        """Rows of their own in that table, which then stand for its `sizes`."""
        return []

    def saved(self) -> dict[str, Any]:
        """Its keys in [board.layout]."""
        return {**self.sizes, **{str(kind): value for kind, value in self.values.items()}}

    def changed(self, fields: Mapping[Any, Any]) -> Self:
        return replace(self, **fields)

    def to_json(self) -> dict[str, Any]:
        count = {"count": self.copies} if self.copies > 1 else {}
        values = {str(kind): value for kind, value in self.values.items()}
        return {"kind": self.element.kind, **self.sizes, **values, **count}
