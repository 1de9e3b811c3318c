"""The ideal network: a cascade of lossless two-ports between two terminations, in SI units."""

from dataclasses import dataclass, replace
from typing import Any

from stripflow.pdk.errors import InputError, suggestion
from stripflow.pdk.units import show

# Each kind of element, and the values that it has.
KINDS: dict[str, tuple[str, ...]] = {
    "series_l": ("l",),
    "shunt_l": ("l",),
    "series_c": ("c",),
    "shunt_c": ("c",),
    "series_lc_series": ("l", "c"),
    "series_lc_parallel": ("l", "c"),
    "shunt_lc_series": ("l", "c"),
    "shunt_lc_parallel": ("l", "c"),
    "line": ("z", "delay"),
    "shunt_open_stub": ("z", "delay"),
    "shunt_short_stub": ("z", "delay"),
    "series_open_stub": ("z", "delay"),
    "series_short_stub": ("z", "delay"),
    "transformer": ("ratio",),
}
_UNITS = {"l": "H", "c": "F", "z": "Ω", "delay": "s"}

Band = tuple[float, float]


@dataclass(frozen=True)
class Element:
    """One two-port. Values that its kind does not have stay zero."""

    kind: str
    l: float = 0.0
    c: float = 0.0
    z: float = 0.0
    delay: float = 0.0
    """One way, in seconds."""
    ratio: float = 0.0
    """The source sees ratio² times the load's impedance."""
    size: tuple[float, float] | None = None
    """A width and length that the user gave, to be drawn as they are."""

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"{self.kind!r} is no kind of element; {suggestion(self.kind, KINDS)}")

    @property
    def values(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in KINDS[self.kind]}

    @property
    def is_series(self) -> bool:
        return self.kind.startswith("series")

    @property
    def is_shunt(self) -> bool:
        return self.kind.startswith("shunt")

    @property
    def is_distributed(self) -> bool:
        return "delay" in KINDS[self.kind]

    def scaled(self, impedance: float = 1.0, omega: float = 1.0) -> "Element":
        """De-normalized: 1 Ω becomes `impedance`, and 1 rad/s becomes `omega`."""
        return replace(
            self,
            l=self.l * impedance / omega,
            c=self.c / impedance / omega,
            z=self.z * impedance,
            delay=self.delay / omega,
        )

    def describe(self) -> str:
        return ", ".join(
            show(value, _UNITS[name]) if name in _UNITS else f"{value:.4g} : 1"
            for name, value in self.values.items()
        )

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind} | {name: float(value) for name, value in self.values.items()}


@dataclass(frozen=True)
class Network:
    """Elements from source to load. A source of 0 Ω is an ideal voltage source."""

    elements: tuple[Element, ...]
    source: float = 50.0
    load: float = 50.0
    passbands: tuple[Band, ...] = ()
    """Where it is meant to transmit, in Hz; empty when nobody has said."""
    notes: tuple[str, ...] = ()
    """What the designer should know about how it was made."""
    warnings: tuple[str, ...] = ()
    """What may be wrong with it, or with the data that it comes from."""
    figures: tuple[tuple[str, float], ...] = ()
    """Named numbers that its method reports, such as a fit's error."""
    at: float = 0.0
    """The frequency that its lines were given at, in Hz; zero when nobody has said."""

    def scaled(self, impedance: float = 1.0, omega: float = 1.0) -> "Network":
        """De-normalized: 1 Ω becomes `impedance`, and 1 rad/s becomes `omega`."""
        return replace(
            self,
            elements=tuple(element.scaled(impedance, omega) for element in self.elements),
            source=self.source * impedance,
            load=self.load * impedance,
            passbands=tuple((low * omega, high * omega) for low, high in self.passbands),
            at=self.at * omega,
        )

    def noting(self, *notes: str) -> "Network":
        return replace(self, notes=self.notes + notes)

    def to_json(self) -> dict[str, Any]:
        return {
            "source": float(self.source),
            "load": float(self.load),
            "elements": [element.to_json() for element in self.elements],
            **dict(self.figures),
        }
