"""What a CSV's columns mean, told from their names alone."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.rows import HERTZ, Rows, at_line, quoted
from stripflow.pdk.measured.sweep import Band, fitting_unit
from stripflow.pdk.measured.unmeasured import without_fillers
from stripflow.pdk.measured.waves import from_immittance, from_scattering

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
_OHMS = {"ohm", "ohms", "kohm", "kohms", "mohm", "mohms", "ω", "kω", "mω"}
_IMPEDANCE = _OHMS | {"z", "zin", "zl", "impedance", "resistance", "reactance"}
# These are also the names of receivers, coordinates and much else.
_SYMBOLS = {"r", "rs", "rin", "x", "xs", "jx", "xin"}
_NOT_PLAIN = re.compile(r"(?<![a-z])[rx]_?\d|/|[(\[](?!\s*(-|s11|series|ser|)\s*[)\]])", re.I)
_OTHER = re.compile(r"z_?(12|21|0(?!\s*=))|\|\|", re.IGNORECASE)
_LOWEST_SWEEP = 1e5  # In Hz; a sweep that ends lower is from none of the instruments we know.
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
        others = {"parallel", "y", "admittance", "normalized", "norm"}
        if _OTHER.search(self.name) or self.words & others:
            return "other"
        if named := sorted(word for word in self.words if word[1:].isdigit()):
            if not self.words & (_IMPEDANCE | (_SYMBOLS - {"r", "x"})):
                return named[0]
            return {"s11": "z", "s22": "z22"}.get(named[0], "other")
        if self.words & _REFLECTION:
            return "s11"
        if self.words & _IMPEDANCE:
            return "z"
        return ("z" if self._is_bare_symbol else "other") if self.words & _SYMBOLS else ""

    @property
    def _is_bare_symbol(self) -> bool:
        """As "R" or "Antenna X" are, and "R1", "A/R", "R (dBm)" and "R real" are not."""
        parts = self.words - _SYMBOLS
        return not (_NOT_PLAIN.search(self.name) or any(parts & each for each in _ROLES.values()))

    def unclear(self, cause: str) -> InputError:
        return at_line(self.line, f"column {quoted(self.name)} {cause}")


def interpret(
    columns: list[Column],
    values: Callable[[list[Column]], list[Real]],
    lines: list[int],
    *,
    reference: float,
    in_hertz: bool,
    band: Band | None,
) -> Rows:
    """Frequencies without a unit are `in_hertz` by the file's layout, or else must fit `band`."""
    frequency = _frequency(columns)
    pairs = _pairs([column for column in columns if column is not frequency], frequency.line)
    hertz, *numbers = values([frequency, *(column for pair in pairs.values() for column in pair)])
    warnings: tuple[str, ...] = ()
    if units := frequency.words & HERTZ.keys():
        if len(units) > 1:
            raise frequency.unclear("gives two units; write it like 'Frequency (MHz)'")
        hertz = hertz * HERTZ[units.pop()]
    elif not (in_hertz and hertz.max() >= _LOWEST_SWEEP):
        size, note = fitting_unit(hertz, band, quoted(frequency.name), f"line {frequency.line}")
        hertz, warnings = hertz * size, (note,)
    entries = {
        subject: _complex(*pair, a, b)
        for (subject, pair), a, b in zip(pairs.items(), numbers[::2], numbers[1::2], strict=True)
    }
    if len(entries) == 1:
        [(subject, entry)] = entries.items()
        matrix = entry.reshape(-1, 1, 1)
        if subject.startswith("z"):
            return Rows(
                np.array(lines), hertz, from_immittance(matrix, "z", 1.0), warnings=warnings
            )
    else:
        absent = np.zeros(len(hertz), complex)
        matrix = np.stack([entries.get(each, absent) for each in _TWO_PORT], 1).reshape(-1, 2, 2)
    matrix, measured = without_fillers(matrix)
    s = from_scattering(matrix, reference)
    return Rows(np.array(lines), hertz, s, reference, warnings, measured)


def _frequency(columns: list[Column]) -> Column:
    """The first that has a unit, if any has."""
    named = [column for column in columns if is_frequency(column.name)]
    return next((column for column in named if column.words & HERTZ.keys()), named[0])


def _pairs(columns: list[Column], line: int) -> dict[str, tuple[Column, Column]]:
    """What there is of a two-port, else one reflection or impedance."""
    found = {subject: pair for subject in _TWO_PORT if (pair := _pair(columns, subject))}
    if len(found) > 1:
        return found
    for subject in ("s11", "z", "s22", "z22"):
        if pair := _pair(columns, subject):
            return {subject: pair}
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
    # Only degrees jump by half a turn of 360.
    if column.words & _DEGREES or (np.abs(np.diff(angle)) > 180).any() or not angle.any():
        return np.radians(angle)
    raise column.unclear("gives no unit; add '(deg)' or '(rad)' to its name")
