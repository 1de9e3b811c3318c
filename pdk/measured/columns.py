"""What a CSV's columns mean, told from their names alone."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.rows import HERTZ, at_line, quoted
from stripflow.pdk.measured.waves import REFERENCE, from_immittance, from_scattering

EXAMPLE = "'Frequency (MHz), R (ohm), X (ohm)'"
_FREQUENCY = {"f", "freq", "frequency", "frequenz", "frequence", "frecuencia", "stimulus"}
_TWO_PORT = ("s11", "s12", "s21", "s22")
_DEGREES = {"deg", "degree", "degrees"}
_RADIANS = {"rad", "radian", "radians"}
# The first that fits counts, so "magnitude (dB)" is in decibels.
_ROLES = {
    "angle": _DEGREES | _RADIANS | {"phase", "ang", "angle", "arg"},
    "db": {"db", "logmag"},
    "imag": {"im", "imag", "imaginary", "x", "xs", "jx", "xin", "reactance"},
    "real": {"re", "real", "r", "rs", "rin", "resistance"},
    "size": {"mag", "magnitude", "abs", "lin", "linmag", "|"},
}  # fmt: skip
_REFLECTION = {"s", "gamma", "γ", "rho", "reflection", "refl", "return", "rl"}
_IMPEDANCE = {
    "z", "zin", "zl", "impedance", "ohm", "ohms", "kohm", "ω", "kω",
    "r", "rs", "rin", "resistance", "x", "xs", "jx", "xin", "reactance",
}  # fmt: skip
_PAIRS = (("real", "imag"), ("db", "angle"), ("size", "angle"))


def _words(name: str) -> set[str]:
    plain = unicodedata.normalize("NFKD", name.replace("°", " deg ").replace("º", " deg "))
    plain = re.sub("[\u0300-\u036f]", "", plain).lower()
    plain = re.sub(r"s[(\[_]?(\d),?(\d)", r" s\1\2 ", plain)
    plain = re.sub(r"(?<![a-z])(freq|frequency|f)([kmgt]?hz)", r"\1 \2", plain)
    plain = re.sub(r"(?<![a-z])(re|im|real|imag|mag)z|(?<![a-z])z(re|im|real|imag|mag)\b",
                   r"\1\2 z", plain)  # fmt: skip
    return set(re.findall(r"s\d\d|[^\W\d_]+|\|", plain))


def is_frequency(name: str) -> bool:
    words = _words(name)
    return bool(words & _FREQUENCY or (words and words <= HERTZ.keys()))


@dataclass(frozen=True)
class Column:
    name: str
    line: int
    cells: Sequence[str]

    @cached_property
    def words(self) -> set[str]:
        return _words(self.name)

    @property
    def role(self) -> str:
        return next((role for role, words in _ROLES.items() if words & self.words), "")

    @property
    def subject(self) -> str:
        """'s21' and the like, 'z', or nothing."""
        transfer = re.search("z(12|21)", self.name, re.IGNORECASE)
        if transfer or self.words & {"parallel", "y", "admittance", "normalized", "norm"}:
            return "other"
        if named := sorted(word for word in self.words if word[1:].isdigit()):
            return "z" if self.words & (_IMPEDANCE - {"r", "x"}) else named[0]
        return "s11" if self.words & _REFLECTION else "z" if self.words & _IMPEDANCE else ""

    def unclear(self, cause: str) -> InputError:
        return at_line(self.line, f"column {quoted(self.name)} {cause}")


def interpret(
    columns: list[Column], values: Callable[[list[Column]], list[Real]], reference: float
) -> tuple[Real, Complex, float]:
    """The frequencies, S at 50 ohm, and what the ports were ended in."""
    frequency = next(column for column in columns if is_frequency(column.name))
    units = frequency.words & HERTZ.keys()
    if len(units) != 1:
        raise frequency.unclear("gives no unit; write it like 'Frequency (MHz)'")
    pairs = _pairs([column for column in columns if column is not frequency], frequency.line)
    hertz, *numbers = values([frequency, *(column for pair in pairs for column in pair)])
    hertz = hertz * HERTZ[units.pop()]
    entries = [
        _complex(*pair, first, second)
        for pair, first, second in zip(pairs, numbers[::2], numbers[1::2], strict=True)
    ]
    ports = 1 if len(pairs) == 1 else 2
    matrix = np.stack(entries, axis=1).reshape(-1, ports, ports)
    if pairs[0][0].subject == "z":
        return hertz, from_immittance(matrix, "z", 1.0), REFERENCE
    return hertz, from_scattering(matrix, reference), reference


def _pairs(columns: list[Column], line: int) -> list[tuple[Column, Column]]:
    """A whole two-port if it is there, else one reflection or impedance."""
    if all(two_port := [_pair(columns, subject) for subject in _TWO_PORT]):
        return [pair for pair in two_port if pair]
    for subject in ("s11", "z", "s22"):
        if pair := _pair(columns, subject):
            return [pair]
    if all(column.role not in ("angle", "real", "imag") for column in columns):
        for column in columns:
            if column.subject == "s11" or column.words & {"vswr", "swr"}:
                raise column.unclear(
                    "gives the reflection's size, but its phase is missing; export S11 with its "
                    "phase, R and X, or a Touchstone file"
                )
    raise at_line(
        line,
        f"the columns cannot be told; name them like {EXAMPLE}, or 'S11 re' and 'S11 im', or "
        "'S11 (dB)' or 'S11 mag' and 'S11 (deg)'",
    )


def _pair(columns: list[Column], subject: str) -> tuple[Column, Column] | None:
    for first, second in _PAIRS:
        firsts = [c for c in columns if (c.subject, c.role) == (subject, first)]
        seconds = [c for c in columns if (c.subject, c.role) == (subject, second)]
        if firsts and not seconds:
            # A bare "Phase" belongs to the column before it.
            following = columns[columns.index(firsts[0]) + 1 :][:1]
            seconds = [c for c in following if (c.subject, c.role) == ("", second)]
        if firsts and seconds:
            if twins := firsts[1:] + seconds[1:]:
                raise twins[0].unclear("repeats what another column holds; keep one trace")
            return firsts[0], seconds[0]
    return None


def _complex(first: Column, second: Column, a: Real, b: Real) -> Complex:
    if first.role == "real":
        return np.asarray(a * _ohms(first) + 1j * b * _ohms(second))
    if first.role == "db":
        # Instruments give return loss either sign; a passive load settles which.
        is_loss = first.words & {"loss", "rl"} and np.median(a) > 0
        a = 10 ** ((-a if is_loss else a) / 20)
    elif a.min() < 0:
        raise first.unclear("has negative magnitudes; if they are decibels, add '(dB)' to its name")
    return np.asarray(a * _ohms(first) * np.exp(1j * _radians(second, b)))


def _ohms(column: Column) -> float:
    if column.words & {"mohm", "mohms", "mω"}:
        raise column.unclear("may be in milliohm or megohm; give it in ohm")
    return 1e3 if column.words & {"kohm", "kohms", "kω"} else 1.0


def _radians(column: Column, angle: Real) -> Real:
    if column.words & _RADIANS:
        return angle
    # Rohde & Schwarz write "ang:" for degrees, and only degrees jump by half a turn of 360.
    if (
        column.words & _DEGREES
        or column.name.startswith("ang:")
        or (np.abs(np.diff(angle)) > 180).any()
    ):
        return np.radians(angle)
    raise column.unclear("gives no unit; add '(deg)' or '(rad)' to its name")
