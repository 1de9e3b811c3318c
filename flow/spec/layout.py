"""The [board.layout] table: a board's sizes and folds in full, as `em --tune` writes them."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from stripflow.network.elements import Element
from stripflow.network.kinds import BANKS, COMMON, EVERY_KIND, KINDS
from stripflow.network.limits import LimitKind
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count, Distance, Length, Number, Table, quantity
from stripflow.pdk.base.units import MM
from stripflow.pdk.base.words import choose
from stripflow.pdk.library.patterns import tuned_sizes
from stripflow.pdk.models.radial import ANGLES
from stripflow.spec.editions import EDITIONS
from stripflow.spec.elements import Capacitance, Inductance
from stripflow.spec.filter import RESONATORS
from stripflow.spec.network import MAX_ELEMENTS
from stripflow.spec.require import MAX_REQUIREMENTS
from stripflow.spec.values import EdgesOrSpot, at_most, counted

_UNITS = {"l": ("nH", 1e-9), "c": ("pF", 1e-12), "angle": ("deg", math.pi / 180)} | dict.fromkeys(
    (
        "width", "length", "tail", "rise", "left", "right", "widest", "height", "copper",
        "mask", "lengths", "gaps", "lead", "tap", "feed_gap", "spacing", "pitch", "drop",
    ),
    ("mm", MM),
)  # fmt: skip
_COPPER = ("line", "shunt_open_stub", "shunt_short_stub")
_RADIAL = "shunt_radial_stub"
_KINDS = (
    *_COPPER,
    _RADIAL,
    *(name for name, kind in KINDS.items() if kind.is_lumped),
    *BANKS,
    COMMON.name,
)
_OWN_KEYS = {"hairpin": ("spacing",), "combline": ("c",), "notch": ("spacing", "pitch")}
_SIZE_KEYS = (
    "width", "length", "angle", "l", "c", "order", "lengths", "gaps", "lead", "spacing", "pitch",
)  # fmt: skip
_MOST_SECTIONS = 2 * MAX_ELEMENTS  # Rewriting may put a line beside each element.
_MOST_SHIFTS = 4 * MAX_REQUIREMENTS  # Three limits in each, and room for those that a job implies.
_Factor = Annotated[Number, Field(ge=0.1, le=10)]
_Opening = Annotated[float, quantity("angle", *(f"{math.degrees(each):g} deg" for each in ANGLES))]


class SectionTable(Table):
    kind: Annotated[str, BeforeValidator(lambda word: choose(word, _KINDS))]
    width: Length | None = None
    length: Length | None = None
    angle: _Opening | None = None
    """Between the sides of a radial stub."""
    acts: tuple[_Factor, ...] = ()
    """The sizes that the circuit model takes, over those drawn, in the order of `corrected`."""
    twin: bool = False
    l: Inductance | None = None
    c: Capacitance | None = None
    tail: Length | None = None
    side: Literal["left", "right"] = "left"
    legs: Annotated[Count, counted(0, 50)] = 0
    toward: Annotated[Count, counted(1, 2)] = 2
    rise: Distance = 0.0
    order: Annotated[Count, counted(RESONATORS[0], RESONATORS[-1])] | None = None
    """This and the keys below are for coupled resonators."""
    lengths: tuple[Length, ...] | None = None
    gaps: tuple[Length, ...] | None = None
    lead: Length | None = None
    tap: Length | None = None
    feed_gap: Length | None = None
    spacing: Length | None = None
    pitch: Length | None = None
    drop: Length | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        needed: tuple[str, ...] = ("width", "length")
        if self.kind in BANKS:
            needed = ("order", "width", "lengths", "gaps", "lead", *_OWN_KEYS.get(self.kind, ()))
        elif self.kind == _RADIAL:
            needed = (*needed, "angle")
        elif self.kind not in _COPPER:
            needed = EVERY_KIND[self.kind].fields
        for key in _SIZE_KEYS:
            if (getattr(self, key) is None) == (key in needed):
                raise InputError(
                    f"give a {self.kind} {' and '.join(needed or ['side'])} alone", key=key
                )
        if bool(self.tap) + bool(self.feed_gap) != (self.kind in BANKS and self.kind != "notch"):
            raise InputError(
                "give a band-pass's resonators a tap or a feed_gap, and others neither", key="tap"
            )
        if self.drop and not (self.kind == "edge_coupled" and self.feed_gap):
            raise InputError(
                "is for an edge_coupled section with a feed_gap; remove it", key="drop"
            )
        what = "a radial stub" if self.kind == _RADIAL else "coupled resonators"
        for key in ("legs", "twin", "tail", "rise") if self.kind in (*BANKS, _RADIAL) else ():
            if getattr(self, key):
                raise InputError(f"does not apply to {what}; remove it", key=key)
        half = ((self.order or 0) + 1) // 2
        counts = {"lengths": half, "gaps": half if self.kind == "notch" else (self.order or 0) // 2}
        for key, count in counts.items():
            if len(getattr(self, key) or ()) != count:
                raise InputError(
                    f"needs {count}, from port 1 to the middle; the rest mirror them", key=key
                )
        if len(self.acts) not in (0, len(self.corrected)):
            raise InputError(
                f"needs {len(self.corrected)} factors, like [1.02, 0.98]; or remove it", key="acts"
            )
        return self

    @property
    def corrected(self) -> list[str]:
        """The names of the sizes that `acts` belongs to."""
        if not (self.lengths and self.gaps):
            return ["width", "length"]
        rest = (size or 0.0 for size in (self.tap, self.feed_gap, self.pitch))
        return list(tuned_sizes(self.lengths, self.gaps, *rest))

    def element(self) -> Element:
        size = (self.width, self.length) if self.width and self.length else None
        return Element(self.kind, l=self.l or 0.0, c=self.c or 0.0, size=size)


class FoldTable(Table):
    left: Distance
    right: Distance
    widest: Distance


class ShiftTable(Table):
    limit: LimitKind
    edges: EdgesOrSpot
    port: Annotated[Count, counted(2, 3)] | None = None
    by: Annotated[Number, Field(ge=-400, le=400)]
    """The solver's worst figure less the model's, in dB or for a delay in seconds."""


class FoundForTable(Table):
    """What an EM run's corrections belong to."""

    er: Number
    tand: Number
    height: Length
    copper: Distance
    mask: Distance = 0.0
    sizes: str
    """A checksum of the sections, the fold and the package."""


class LayoutTable(Table):
    edition: Annotated[Count, counted(1, len(EDITIONS))] = 1
    sections: Annotated[
        tuple[SectionTable, ...], Field(min_length=1), at_most(_MOST_SECTIONS, "sections")
    ]
    fold: FoldTable | None = None
    shifts: Annotated[tuple[ShiftTable, ...], at_most(_MOST_SHIFTS, "shifts")] = ()
    permittivity: Annotated[Number, Field(ge=0.5, le=2)] = 1.0
    """The εr that the circuit model takes, over the laminate's."""
    found_for: FoundForTable | None = None
    runs_apart: Annotated[Number, Field(ge=1, le=100)] | None = None
    """In substrate heights, where that is not the circuit model's distance."""

    def document(self) -> dict[str, Any]:
        """As a spec holds it."""
        tables = {
            "edition": self.edition,
            "permittivity": self.permittivity,
            "runs_apart": self.runs_apart,
            "found_for": _with_units(self.found_for) if self.found_for else None,
            "sections": [_with_units(each) for each in self.sections],
            "fold": _with_units(self.fold) if self.fold else None,
            "shifts": [
                each.model_dump(exclude_none=True)
                | {"edges": [f"{edge!r} Hz" for edge in each.edges]}
                for each in self.shifts
            ],
        }
        return {key: table for key, table in tables.items() if table}


def _with_units(table: Table) -> dict[str, Any]:
    keys = {key: getattr(table, key) for key in type(table).model_fields}
    given = {key: value for key, value in keys.items() if key in table.model_fields_set}
    for key, (unit, size) in _UNITS.items():
        if key in given:
            texts = [f"{each / size:.12g} {unit}" for each in np.ravel(given[key])]
            given[key] = texts if isinstance(given[key], tuple) else texts[0]
    return given
