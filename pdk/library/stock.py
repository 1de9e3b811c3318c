"""The chips that a board may use: an E series in one package, or the user's own list."""

import math
from dataclasses import dataclass, replace
from functools import cache

from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import show
from stripflow.pdk.library.chips import NOUNS, UNITS, Chip, ChipKind, family_of

# IEC 60063. Only the finer series follow their formula.
_E24 = (
    100, 110, 120, 130, 150, 160, 180, 200, 220, 240, 270, 300,
    330, 360, 390, 430, 470, 510, 560, 620, 680, 750, 820, 910,
)  # fmt: skip
_E96 = tuple(round(100 * 10 ** (n / 96)) for n in range(96))
SERIES = {
    "E6": _E24[::4],
    "E12": _E24[::2],
    "E24": _E24,
    "E48": _E96[::2],
    "E96": _E96,
    "exact": (),
}

# Pads, vias and tuning make up for a value that is this many times outside the span.
_REACH = 2.0
_SAME = 1e-9  # As a share: only rounding may part them.


@dataclass(frozen=True)
class Stock:
    package: str = "0603"
    series: str = "E24"
    listed: tuple[Chip, ...] = ()
    """Where it has any chip of a kind, no other of that kind is used."""

    def chip(self, kind: ChipKind, value: float) -> Chip:
        """Of any value. Between listed chips it is the nearest one, scaled."""
        if not (listed := self._listed(kind)):
            return Chip(kind, value, self.package)
        near = min(listed, key=lambda chip: _distance(chip.value, value))
        if _distance(near.value, value) <= _SAME:
            return near
        return replace(near, value=value, name="", scale=value / near.value)

    def values(self, kind: ChipKind) -> tuple[float, ...]:
        """Rising; none where any value will do."""
        listed = sorted(chip.value for chip in self._listed(kind))
        return tuple(listed) or _series_values(self.series, *self.span(kind))

    def span(self, kind: ChipKind) -> tuple[float, float]:
        listed = [chip.value for chip in self._listed(kind)]
        return (min(listed), max(listed)) if listed else family_of(self.package, kind).span

    def nearest(self, kind: ChipKind, value: float) -> float:
        if values := self.values(kind):
            return min(values, key=lambda each: _distance(each, value))
        least, most = self.span(kind)
        return min(max(value, least), most)

    def require(self, kind: ChipKind, value: float, what: str) -> None:
        """Raises DesignError where no chip comes near the value that `what` needs."""
        least, most = self.span(kind)
        if least / _REACH <= value <= most * _REACH:
            return
        unit, listed = UNITS[kind], bool(self._listed(kind))
        covered = " to ".join(dict.fromkeys(show(end, unit) for end in (least, most)))
        raise DesignError(
            f"{what}, needs {show(value, unit, 3)}, but {'the listed' if listed else self.package} "
            f"{NOUNS[kind]}s cover {covered}. Other values must be listed as parts in [board]"
        )

    def _listed(self, kind: ChipKind) -> list[Chip]:
        return [chip for chip in self.listed if chip.kind == kind]


def _distance(one: float, other: float) -> float:
    return abs(math.log(one / other))


@cache
def _series_values(series: str, least: float, most: float) -> tuple[float, ...]:
    powers = range(math.floor(math.log10(least)) - 3, math.ceil(math.log10(most)))
    values = (float(f"{digits}e{power}") for power in powers for digits in SERIES[series])
    return tuple(value for value in values if least <= value <= most)
