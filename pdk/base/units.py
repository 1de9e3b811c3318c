"""Quantities as people write them, to and from SI."""

import math
import re
import unicodedata
from decimal import Decimal

MM = 1e-3
UM = 1e-6

_LENGTH = {
    "mm": 1e-3, "um": 1e-6, "mil": 25.4e-6, "cm": 1e-2, "m": 1.0, "nm": 1e-9, "in": 25.4e-3,
}  # fmt: skip

# Each kind's units and an example. Letter case is ignored, so no kind has both milli and mega.
_KINDS: dict[str, tuple[dict[str, float], str]] = {
    "frequency": ({"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0, "THz": 1e12}, "2.4 GHz"),
    "length": (_LENGTH, "0.5 mm"),
    "thickness": ({"um": 1e-6, "oz": 35e-6} | _LENGTH, "35 um"),
    "angle": ({"deg": math.pi / 180, "rad": 1.0, "°": math.pi / 180}, "45 deg"),
    "delay": ({"ps": 1e-12, "ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "fs": 1e-15}, "125 ps"),
    "impedance": ({"ohm": 1.0, "kohm": 1e3, "": 1.0}, "50 ohm"),
    "inductance": ({"nH": 1e-9, "uH": 1e-6, "pH": 1e-12, "mH": 1e-3, "H": 1.0}, "10 nH"),
    "capacitance": ({"pF": 1e-12, "nF": 1e-9, "uF": 1e-6, "fF": 1e-15, "F": 1.0}, "2.2 pF"),
    "level": ({"dB": 1.0, "": 1.0}, "0.5 dB"),
    "share": ({"%": 0.01}, "5 %"),
}
# Other spellings, as patterns in lower case without spaces. A prefix may stand before them.
_SPELLINGS = {
    "ohm": "ohms|ω|^r",
    "um": "microns?",
    "mil": "mils|thou",
    "in": "inch(es)?|[\"”]|′′|''",
    "oz": r"(oz|ounces?)\.?(/ft\^?2|/sq\.?ft)?(cu|copper)?",
    "deg": "degs|degrees?",
    "rad": "radians?",
    "%": "percent",
}
# The unit that a prefix alone stands for, as in "2.4G" and "4n7".
_IMPLIED = {
    "frequency": "hz", "impedance": "ohm", "inductance": "h", "capacitance": "f", "delay": "s",
    "length": "m", "thickness": "m",
}  # fmt: skip
# "2m" is also a band's wavelength, and "100f" is femtofarads to SPICE.
_AMBIGUOUS = {("frequency", "m"): "the frequency in MHz", ("capacitance", "f"): "fF or F"}
_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,3})?)\s*(\D*|oz.*)", re.I)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"^[+-]?[1-9]\d{0,2}( \d{3})+(?![\d/])")
_LETTER_AS_POINT = re.compile(r"^(\d+(?=[RkMGpnuμ])|(?=R))(\w)(\d+)(?=\D*$)", re.I)
# Only the fractions of ounces and inches: "18/35 um" would be the copper of two faces.
_FRACTION = re.compile(r"^(?:(\d{1,3})[ -]+)?(\d\d?) ?/ ?(2|3|4|8|16|32|64)(?!\d)")
_LOOK_ALIKES = str.maketrans("−–—‐‑º˚⁄", "-----°°/")
_PART = r"[^-+ij()]+(?:(?<=\de)[-+]\d+[^-+ij()]*)?"
_REAL, _IMAGINARY = rf"(?P<r>[-+]?{_PART})", rf"(?:[ij][*·]?{_PART}|{_PART}[ij][^-+ij()]*)"
_COMPLEX = (
    re.compile(rf"{_REAL}(?P<x>[-+]{_IMAGINARY})", re.I),
    re.compile(rf"(?P<x>[-+]?{_IMAGINARY})(?=[-+]){_REAL}", re.I),
)
_PREFIXES = dict(
    zip(range(-15, 13, 3), ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"], strict=True)
)


def example(kind: str) -> str:
    return _KINDS[kind][1]


def parse(value: object, kind: str) -> float:
    """The SI value of a quantity such as "20mil". Raises ValueError with a way out."""
    units, usual_form = _KINDS[kind]
    match = _QUANTITY.fullmatch(_in_decimals(_tidied(value), kind))
    if match is None or not isinstance(value, str | int | float):
        raise ValueError(f'{value!r} is not a number with a unit; write it like "{usual_form}"')
    number, unit = match.groups()
    amount, scale = _amount(number, value), _scale(unit, kind)
    if (kind, unit) in _AMBIGUOUS and "e" not in number.lower():
        raise ValueError(f"the '{unit}' in {value!r} is ambiguous; write {_AMBIGUOUS[kind, unit]}")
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


def parse_number(text: str) -> float:
    """One without a unit, such as "3,55". Raises ValueError with a way out."""
    match = _QUANTITY.fullmatch(_tidied(text))
    if match is None or match[2]:
        raise ValueError(f"{text!r} is not a number; write one without a unit, like 2.5")
    return float(_amount(match[1], text))


def parse_complex(value: object) -> complex | None:
    """The ohms of "30 + j10 ohm" or "30-10j"; None if it has another form. Raises ValueError."""
    text = re.sub(r"(?<!\d)\s+|\s+(?![\s\d])", "", _tidied(value))
    bracketed = re.fullmatch(r"\((.*)\)(\D*)", text)
    inner, shared = bracketed.groups() if bracketed else (text, "")
    match = next(filter(None, (form.fullmatch(inner) for form in _COMPLEX)), None)
    if match is None:
        return None
    real, imaginary = match["r"] + shared, without_j(match["x"]) + shared
    if real[-1].isdigit() and re.search("k(ohm|ω)", imaginary.lower()):
        raise ValueError(f"{value!r} is ambiguous; give each part its unit, or use brackets")
    return complex(parse(real, "impedance"), parse(imaginary, "impedance"))


def without_j(reactance: str) -> str:
    return re.sub(r"\s*[*·]?[ij][*·]?\s*", "", reactance, count=1, flags=re.I)


def _tidied(value: object) -> str:
    """In plain characters, without the quotes that a form or a shell has left round it."""
    text = str(value).translate(_LOOK_ALIKES)
    # Normalizing would join these to the digits before them: 1½ is not 11/2, nor 10³ 103.
    text = re.sub("(?=[¼-¾⅐-⅞])", " ", re.sub("(?<=[0-9])(?=[²³¹⁰-⁻])", "^", text))
    text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES).strip()
    return re.sub("^[\"'“”„‘’«](.*)[\"'“”‘’»]$", r"\1", text).strip()


def _in_decimals(text: str, kind: str) -> str:
    """With its number in the usual form, for "DC", "1 1/2 oz", "4R7", "2 400 MHz" and "±5 %"."""
    if kind == "frequency" and text.lower().replace(".", "") == "dc":
        return "0"
    if kind == "share":
        return re.sub(r"^(±|\+/?-)\s*", "", text)
    if kind in ("length", "thickness"):
        text = re.sub(r"^h(alf)?[ -]?(?=oz|ounce)", "1/2", text, flags=re.I)
        if (found := _FRACTION.match(text)) and int(found[2]) < int(found[3]):
            return f"{int(found[1] or 0) + int(found[2]) / int(found[3])}{text[found.end() :]}"
        return text
    text = _GROUPED.sub(lambda digits: digits[0].replace(" ", ""), text)
    return _LETTER_AS_POINT.sub(r"\1.\3\2", text)


def _amount(number: str, value: object) -> Decimal:
    if _THOUSANDS.fullmatch(number):
        readings = f"{number.replace(',', '')} or {number.replace(',', '.')}"
        raise ValueError(f"the comma in {value!r} is ambiguous; write {readings}")
    return Decimal(number.replace(",", "."))


def _scale(unit: str, kind: str) -> float | None:
    scales = {name.lower(): factor for name, factor in _KINDS[kind][0].items()}
    name = unit.lower().replace("μ", "u").replace(" ", "")
    if name in scales or not name:
        return scales.get(name)
    for ours, others in _SPELLINGS.items():
        name = re.sub(f"(?:{others})$", ours, name)
    if name not in scales and len(name) == 1:
        name += _IMPLIED.get(kind, "")
    return scales.get(name)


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


def show_band(low: float, high: float, digits: int = 4) -> str:
    first, last = show(low, "Hz", digits), "" if math.isinf(high) else show(high, "Hz", digits)
    if low == high:
        return first
    return f"{first} to {last}" if last else f"{first} and up"
