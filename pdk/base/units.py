"""Quantities as people write them, to and from SI."""

import math
import re
import unicodedata
from decimal import Decimal

MM = 1e-3
UM = 1e-6

_LENGTH = {
    "mm": 1e-3, "um": 1e-6, "mil": 25.4e-6, "cm": 1e-2, "m": 1.0, "nm": 1e-9, "in": 25.4e-3,
    "inch": 25.4e-3, "mils": 25.4e-6, "thou": 25.4e-6,
}  # fmt: skip

# Each kind's units and an example. Letter case is ignored, so no kind has both milli and mega.
_KINDS: dict[str, tuple[dict[str, float], str]] = {
    "frequency": ({"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0, "THz": 1e12}, "2.4 GHz"),
    "length": (_LENGTH, "0.5 mm"),
    "thickness": (_LENGTH | {"oz": 35e-6}, "35 um"),
    "angle": ({"deg": math.pi / 180, "rad": 1.0, "°": math.pi / 180}, "45 deg"),
    "delay": ({"ps": 1e-12, "ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "fs": 1e-15}, "125 ps"),
    "impedance": ({"ohm": 1.0, "ohms": 1.0, "Ω": 1.0, "kohm": 1e3, "kΩ": 1e3, "": 1.0}, "50 ohm"),
    "inductance": ({"nH": 1e-9, "uH": 1e-6, "pH": 1e-12, "mH": 1e-3, "H": 1.0}, "10 nH"),
    "capacitance": ({"pF": 1e-12, "nF": 1e-9, "uF": 1e-6, "fF": 1e-15, "F": 1.0}, "2.2 pF"),
    "level": ({"dB": 1.0, "": 1.0}, "0.5 dB"),
    "share": ({"%": 0.01}, "5 %"),
}
_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,3})?)\s*(\D*)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PREFIXES = dict(
    zip(range(-15, 13, 3), ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"], strict=True)
)


def example(kind: str) -> str:
    return _KINDS[kind][1]


def parse(value: object, kind: str) -> float:
    """The SI value of a quantity such as "20mil". Raises ValueError with a way out."""
    units, usual_form = _KINDS[kind]
    text = unicodedata.normalize("NFKC", str(value)).replace("−", "-").strip()
    match = _QUANTITY.fullmatch(text)
    if match is None or not isinstance(value, str | int | float):
        raise ValueError(f'{value!r} is not a number with a unit; write it like "{usual_form}"')
    number, unit = match.groups()
    if _THOUSANDS.fullmatch(number):
        readings = f"{number.replace(',', '')} or {number.replace(',', '.')}"
        raise ValueError(f"the comma in {value!r} is ambiguous; write {readings}")
    amount = Decimal(number.replace(",", "."))
    scale = {name.lower(): factor for name, factor in units.items()}.get(
        unit.lower().replace("μ", "u").replace("degrees", "deg")
    )
    if scale is None and not unit:
        if amount == 0:
            return 0.0
        raise ValueError(f'{value!r} has no unit; write it like "{usual_form}"')
    if scale is None:
        usual = ", ".join(name for name in list(units)[:4] if name)
        raise ValueError(f"'{unit}' is not a unit of {kind}; use {usual}")
    # Decimal arithmetic makes "0.9 GHz" and "900 MHz" the same float.
    result = float(amount * Decimal(repr(scale)))
    if not math.isfinite(result):
        raise ValueError(f'{value!r} is too large; write it like "{usual_form}"')
    return result


def parse_within(value: object, kind: str, low: str, high: str) -> float:
    """As `parse`, for a quantity that must lie from `low` to `high`."""
    amount = parse(value, kind)
    if not parse(low, kind) <= amount <= parse(high, kind):
        raise ValueError(f"{value!r} is out of range; give {low} to {high}")
    return amount


def show(value: float, unit: str, digits: int = 4) -> str:
    """An SI value with the prefix that suits it: show(2.4e9, "Hz") is "2.4 GHz"."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g} {unit}"
    rounded = float(f"{value:.{digits}g}")
    power = min(max(3 * math.floor(math.log10(abs(rounded)) / 3), -15), 12)
    return f"{rounded / 10.0**power:.{max(digits, 3)}g} {_PREFIXES[power]}{unit}"


def show_mm(*lengths: float) -> str:
    """One length, or the sides of a rectangle, in millimetres."""
    return " × ".join(f"{length / MM:.4g}" for length in lengths) + " mm"


def show_band(low: float, high: float) -> str:
    if low == high:
        return show(low, "Hz")
    return f"{show(low, 'Hz')} " + ("and up" if math.isinf(high) else f"to {show(high, 'Hz')}")
