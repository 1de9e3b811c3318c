"""Every kind of ideal element, with all that the other steps need to know of it.

Values are in henries, farads, ohms and seconds, and ω is in rad/s. They may be columns, for a
batch of networks. Symbols are SVG paths from (0, 0) to (80, 0).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import numpy as np

from stripflow.network.bank import Bank
from stripflow.network.cascade import Cascade, inverse
from stripflow.pdk.base.arrays import Real, Value

Place = Literal["series", "shunt", "through"]

# For SPICE's operating point, a leak gives a node behind a capacitor its DC voltage, and a trace
# of resistance at the foot of each DC short opens the loops of inductors and lines. The foot lies
# on ground: between two nodes, its conductance would swamp the leaks in the solver's matrix.
_LEAK, _FOOT = "1e12", "1e-9"
_LINE_VALUES = "Z0={z:.15g} TD={delay:.15g}"

_TURN = "a5 7 0 0 1 10 0"
_STRIP = "M0 0h12m0-8h56v16h-56zm56 8"
_TWO_WIRES = "M0 0h31v12M80 0H49v12M28 12h6v56h-6zM46 12h6v56h-6z"
_LOOSE_WIRE = "v7a3 3 0 0 1 0 6a3 3 0 0 1 0-6"
_DOT = "a1 1 0 1 0 2 0a1 1 0 1 0-2 0"
GROUND_SYMBOL = "m-10 0h20m-16 4h12m-8 4h4"
GROUNDED = "M80-10v20m4-16v12m4-8v4"
"""Ends a symbol on ground."""


@dataclass(frozen=True, eq=False)
class OnePort:
    """What a series or a shunt branch is made of."""

    name: str
    fields: tuple[str, ...]
    impedance: Callable[..., Value]
    """Of ω and its values."""
    polynomials: Callable[..., tuple[list[float], list[float]]]
    """The impedance's numerator and denominator, in p for chips and in λ for stubs."""
    conducts_dc: bool
    cards: tuple[str, ...]
    """Its SPICE lines, from node {before} to node {end}; {n} is its number."""
    symbol: str
    shunt_symbol: str = ""
    """Where that is not `symbol` with its end on ground."""


INDUCTOR = OnePort(
    "l",
    ("l",),
    lambda omega, l: 1j * omega * l,
    lambda l: ([0, l], [1, 0]),
    conducts_dc=True,
    cards=("L{n} {before} {end} {l:.15g}",),
    symbol=f"M0 0h20{_TURN * 4}H80",
)
CAPACITOR = OnePort(
    "c",
    ("c",),
    lambda omega, c: inverse(1j * omega * c),
    lambda c: ([1, 0], [0, c]),
    conducts_dc=False,
    cards=("C{n} {before} {end} {c:.15g}",),
    symbol="M0 0h36m0-12v24m8-24v24m0-12H80",
)
SERIES_LC = OnePort(
    "lc_series",
    ("l", "c"),
    lambda omega, l, c: 1j * omega * l + inverse(1j * omega * c),
    lambda l, c: ([1, 0, l * c], [0, c, 0]),
    conducts_dc=False,
    cards=("L{n} {before} m{n} {l:.15g}", "C{n} m{n} {end} {c:.15g}"),
    symbol=f"M0 0h12{_TURN * 3}H58m0-12v24m8-24v24m0-12H80",
)
PARALLEL_LC = OnePort(
    "lc_parallel",
    ("l", "c"),
    lambda omega, l, c: inverse(1j * omega * c + inverse(1j * omega * l)),
    lambda l, c: ([0, l, 0], [1, 0, l * c]),
    conducts_dc=True,
    cards=INDUCTOR.cards + CAPACITOR.cards,
    symbol=f"M0 0h14M66 0H80M14 12V-12h6{_TURN * 4}H66V12H44m0-9v18m-8-18v18m0-9H14",
)
# SPICE's line joins its two ports by their voltages and currents alone, so the far end of a series
# stub may lie on ground.
OPEN_STUB = OnePort(
    "open_stub",
    ("z", "delay"),
    lambda omega, z, delay: z * inverse(1j * np.tan(omega * delay)),
    lambda z, delay: ([z, 0], [0, 1]),
    conducts_dc=False,
    cards=("T{n} {before} {end} m{n} 0 " + _LINE_VALUES, "Rleak{n}m m{n} 0 " + _LEAK),
    symbol=f"{_TWO_WIRES}M31 68{_LOOSE_WIRE}M49 68{_LOOSE_WIRE}",
    shunt_symbol=f"{_STRIP}h7a3 3 0 0 1 6 0a3 3 0 0 1-6 0",
)
SHORT_STUB = OnePort(
    "short_stub",
    ("z", "delay"),
    lambda omega, z, delay: 1j * z * np.tan(omega * delay),
    lambda z, delay: ([0, z], [1, 0]),
    conducts_dc=True,
    cards=("T{n} {before} {end} 0 0 " + _LINE_VALUES,),
    symbol=f"{_TWO_WIRES}M31 68v10h18V68",
    shunt_symbol=f"{_STRIP}H80{GROUNDED}",
)


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    place: Place
    fields: tuple[str, ...]
    dual: str
    """The kind whose impedance is the inverse of this one's; empty if there is none."""
    stamp: Callable[..., None]
    """Appends it to a cascade, given that, ω and its values."""
    chain_matrix: Callable[..., Real] | None
    """Of its values: the ABCD matrix without its denominator, for each power of p or λ.

    A radial stub has none. A bank has neither this nor cards; the elements of its ladder do.
    """
    cards: tuple[str, ...]
    """Its SPICE lines, from node {before} to node {after}."""
    symbol: str
    one_port: OnePort | None = None
    next_harmonic: int = 0
    """Of a bank of resonators: about the harmonic at which they next resonate."""
    has_vias: bool = False
    """Whether it is joined to ground on a board."""
    is_loaded: bool = False
    """Whether chips end its resonators."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @cached_property
    def is_lumped(self) -> bool:
        return "l" in self.fields or "c" in self.fields

    @property
    def has_chips(self) -> bool:
        return self.is_lumped or self.is_loaded

    @cached_property
    def is_stub(self) -> bool:
        return self.one_port is not None and not self.is_lumped

    @cached_property
    def blocks_dc(self) -> bool:
        return self.one_port is not None and self.one_port.conducts_dc == (self.place == "shunt")


def branch_kind(place: Place, one_port: OnePort) -> str:
    return f"{place}_{one_port.name}"


def _branch(place: Place, one_port: OnePort, dual: OnePort) -> Kind:
    in_series = place == "series"

    def stamp(cascade: Cascade, omega: Value, **values: Value) -> None:
        impedance = one_port.impedance(omega, **values)
        cascade.branch(impedance if in_series else inverse(impedance), in_series=in_series)

    def chain_matrix(**values: float) -> Real:
        terms = zip(*one_port.polynomials(**values), strict=True)
        if in_series:
            return np.array([[[lower, upper], [0, lower]] for upper, lower in terms], dtype=float)
        return np.array([[[upper, 0], [lower, upper]] for upper, lower in terms], dtype=float)

    if in_series:
        end, more = "{after}", [] if one_port.conducts_dc else ["Rleak{n} {after} 0 " + _LEAK]
    else:
        end, more = ("g{n}", ["Rfoot{n} g{n} 0 " + _FOOT]) if one_port.conducts_dc else ("0", [])
    return Kind(
        branch_kind(place, one_port),
        place,
        one_port.fields,
        branch_kind("shunt" if in_series else "series", dual),
        stamp,
        chain_matrix,
        (*(card.replace("{end}", end) for card in one_port.cards), *more),
        one_port.symbol if in_series else one_port.shunt_symbol or one_port.symbol + GROUNDED,
        one_port,
        has_vias=not in_series and one_port is not OPEN_STUB,
    )


_LINE = Kind(
    "line",
    "through",
    ("z", "delay"),
    "line",
    lambda cascade, omega, z, delay: cascade.line(z, omega * delay),
    lambda z, delay: np.array([[[1, 0], [0, 1]], [[0, z], [1 / z, 0]]]),
    cards=("T{n} {before} 0 {after} 0 " + _LINE_VALUES,),
    symbol=f"{_STRIP}H80",
)
_TRANSFORMER = Kind(
    "transformer",
    "through",
    ("ratio",),
    "transformer",
    lambda cascade, omega, ratio: cascade.two_port(ratio, 0.0, 0.0, 1 / ratio),
    lambda ratio: np.array([[[ratio, 0], [0, 1 / ratio]]]),
    cards=(
        "V{n} {before} m{n} 0",
        "E{n} m{n} 0 {after} 0 {ratio:.15g}",
        "F{n} 0 {after} V{n} {ratio:.15g}",
    ),
    symbol=f"M0 0h24v20{'a7 5 0 0 1 0 10' * 4}V80{GROUND_SYMBOL}M38 20v40M42 20v40M16 16{_DOT}"
    f"M80 0H56v20{'a7 5 0 0 0 0 10' * 4}V80{GROUND_SYMBOL}M62 16{_DOT}",
)

# A radial stub's admittance grows evenly, from 1/z at its throat to `ratio` times that at its rim.
# It is made of equally long lines, so that SPICE can hold it exactly. These are their middles.
_RADIAL_STEPS = [(step + 0.5) / 8 for step in range(8)]


def _radial_susceptance(angle: Value, ratio: Value) -> Value:
    """Over the throat's admittance, where the stub is `angle` radians long."""
    tangent, susceptance = np.tan(angle / len(_RADIAL_STEPS)), 0.0
    for share in reversed(_RADIAL_STEPS):
        own = 1 + (ratio - 1) * share
        susceptance = own * (susceptance + own * tangent) * inverse(own - susceptance * tangent)
    return susceptance


def radial_notch(delay: Value, ratio: Value) -> Value:
    """The first frequency, in Hz, at which a radial stub is a short circuit."""
    return np.interp(np.log(ratio), *_radial_notches()) / (2 * np.pi * delay)


@cache
def _radial_notches() -> tuple[Real, Real]:
    """Logarithms of the ratio, and the stub's angle at its notch for each."""
    logs, angles = np.linspace(0, 7, 141), np.linspace(0.5, 1.6, 111)
    reactances = -inverse(_radial_susceptance(angles, np.exp(logs)[:, None]))
    return logs, np.array([np.interp(0, each, angles) for each in reactances])


def _stamp_radial(cascade: Cascade, omega: Value, z: Value, delay: Value, ratio: Value) -> None:
    cascade.branch(1j * _radial_susceptance(omega * delay, ratio) / z, in_series=False)


def _radial_cards() -> Iterator[str]:
    node, steps = "{before}", len(_RADIAL_STEPS)
    for step, share in enumerate(_RADIAL_STEPS):
        end = f"m{{n}}_{step}"
        z0 = "{{{z:.15g}/(1+({ratio:.15g}-1)*" + f"{share})" + "}}"
        delay = "{{{delay:.15g}/" + f"{steps}" + "}}"
        yield f"T{{n}}_{step} {node} 0 {end} 0 Z0={z0} TD={delay}"
        node = end
    yield f"Rleak{{n}}m {node} 0 {_LEAK}"


_RADIAL_STUB = Kind(
    "shunt_radial_stub",
    "shunt",
    ("z", "delay", "ratio"),
    "",
    _stamp_radial,
    None,
    tuple(_radial_cards()),
    "M0 0h16m0-3L58-30a52 52 0 0 1 0 60L16 3z",
)

_ALL = (
    _branch("series", INDUCTOR, CAPACITOR),
    _branch("shunt", INDUCTOR, CAPACITOR),
    _branch("series", CAPACITOR, INDUCTOR),
    _branch("shunt", CAPACITOR, INDUCTOR),
    _branch("series", SERIES_LC, PARALLEL_LC),
    _branch("series", PARALLEL_LC, SERIES_LC),
    _branch("shunt", SERIES_LC, PARALLEL_LC),
    _branch("shunt", PARALLEL_LC, SERIES_LC),
    _LINE,
    _branch("shunt", OPEN_STUB, SHORT_STUB),
    _branch("shunt", SHORT_STUB, OPEN_STUB),
    _branch("series", OPEN_STUB, SHORT_STUB),
    _branch("series", SHORT_STUB, OPEN_STUB),
    _TRANSFORMER,
    _RADIAL_STUB,
)
KINDS = {kind.name: kind for kind in _ALL}


def _stamp_bank(cascade: Cascade, omega: Value, z: float, bank: Bank) -> None:
    for kind, values in bank.ladder(z):
        KINDS[kind].stamp(cascade, omega, **values)


def _bank(
    name: str, next_harmonic: int, symbol: str, has_vias: bool = False, is_loaded: bool = False
) -> Kind:
    plain = Kind(name, "through", ("z", "bank"), name, _stamp_bank, None, (), symbol)
    return replace(plain, next_harmonic=next_harmonic, has_vias=has_vias, is_loaded=is_loaded)


_FOOT_BAR = "m-5 0h10m-8 4h6"
_PLATES = "m-5 0h10m-10-4h10m-5 0v-5"
_BANKS = (
    _bank("edge_coupled", 2, "M0 0h6v12h20M10 6h32M26 0h32M42-6h32M58-12h20V0h2"),
    _bank("hairpin", 2, "M0 0h12m0-18v36h12v-36M32 18v-36h16v36M56-18v36h12v-36m0 18H80"),
    _bank(
        "interdigital",
        3,
        f"M0 0h22m0-16v34{_FOOT_BAR}M40 16v-34m-5 0h10m-8-4h6M58-16v34{_FOOT_BAR}M58 0H80",
        has_vias=True,
    ),
    _bank(
        "combline",
        4,
        "M0 0h22M58 0H80"
        + "".join(f"M{x} 18{_FOOT_BAR}M{x} 18v-28{_PLATES}m-3 0h6" for x in (22, 40, 58)),
        has_vias=True,
        is_loaded=True,
    ),
    _bank("notch", 2, "M0 0H80M10-20v14h14v-14M33 20V6h14v14M56-20v14h14v-14"),
)
BANKS = {kind.name: kind for kind in _BANKS}
"""Whole filters of coupled resonators. Methods make them, and a spec cannot list them."""

COMMON = Kind(
    "common_port",
    "shunt",
    (),
    "common_port",
    lambda cascade, omega: None,
    None,
    cards=("V{n} {before} in 0",),
    symbol="M0 0h8l3-6 6 12 6-12 6 12 6-12 3 6h8a12 12 0 0 1 24 0a12 12 0 0 1-24 0"
    f"M58-7q-9 3.5 0 7t0 7M70 0H80{GROUNDED}",
)
"""Port 1 of a diplexer, where the arms to its other two ports meet. A spec cannot list it."""

EVERY_KIND = KINDS | BANKS | {COMMON.name: COMMON}
