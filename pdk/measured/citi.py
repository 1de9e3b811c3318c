"""CITI files, as HP, Agilent and Keysight analysers and ADS save them."""

import re
from dataclasses import dataclass, field

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.rows import Rows, at_line, check_row_count, numbers, quoted
from stripflow.pdk.measured.unmeasured import without_fillers
from stripflow.pdk.measured.waves import REFERENCE, from_scattering

_MARK = re.compile(r"(?:[ \t]*(?:[!#].*)?\n){0,1000}+[ \t]*CITIFILE\b", re.IGNORECASE)
_ENTRY = re.compile(r"S\[([1-9]),([1-9])\]|S\[?([1-9])([1-9])\]?|S|S\[1\]")
_PORT_IMPEDANCE = re.compile(r"PORTZ\[([1-9])\]")
_FORMS = ("RI", "MAGANGLE", "DBANGLE")
_AGAIN = "save the file again"

Line = tuple[int, list[str]]
"""A line's number and its words."""


@dataclass
class _Package:
    variables: list[Line] = field(default_factory=list)
    arrays: list[Line] = field(default_factory=list)
    # The rows between a BEGIN and its END: of each variable's values, and of each array.
    lists: list[list[Line]] = field(default_factory=list)
    blocks: list[list[Line]] = field(default_factory=list)
    warnings: tuple[str, ...] = ()


def is_citi(text: str) -> bool:
    return bool(_MARK.match(text))


def parse_citi(text: str) -> Rows:
    package = _first_package(text)
    frequency = _frequencies(package)
    entries: dict[tuple[int, int], Complex] = {}
    impedances: dict[int, Complex] = {}
    for place, (line, words) in enumerate(package.arrays):
        name, form = "".join(words[1:-1]), words[-1]
        entry, impedance = _ENTRY.fullmatch(name), _PORT_IMPEDANCE.fullmatch(name)
        if not (entry or impedance):
            continue
        block = package.blocks[place] if place < len(package.blocks) else []
        values = _array(block, form, len(frequency), line)
        if impedance:
            if (values.real <= 0).any():
                raise at_line(line, "a port's impedance needs a positive real part; correct it")
            impedances[int(impedance[1]) - 1] = values
        elif entry:
            row, column = [int(port) - 1 for port in entry.groups() if port] or (0, 0)
            if (row, column) in entries:
                raise at_line(line, f"{name} is given twice; keep one trace")
            entries[row, column], lines = values, [number for number, _ in block]
    if not entries:
        raise InputError("holds no S-parameters; save an array such as 'DATA S[1,1] RI'")
    ports = 1 + max(map(max, entries))
    s = np.zeros((len(frequency), ports, ports), complex)
    for (row, column), values in entries.items():
        s[:, row, column] = values
    usual = np.full(len(frequency), REFERENCE)
    references = np.stack([impedances.get(port, usual) for port in range(ports)], axis=1)
    s, measured = without_fillers(s)
    s = from_scattering(s, references, "power")
    return Rows(np.array(lines), frequency, s, references, package.warnings, measured)


def _first_package(text: str) -> _Package:
    package = _Package()
    rows: list[Line] | None = None
    for line, content in enumerate(text.upper().split("\n"), 1):
        words = content.replace(",", " , ").split() if rows is not None else content.split()
        if not words or words[0][0] in "!#":
            continue
        if words[0] in ("END", "VAR_LIST_END", "SEG_LIST_END"):
            rows = None
        elif rows is not None:
            rows.append((line, [word for word in words if word != ","]))
        elif words[0] == "CITIFILE" and package.blocks:
            package.warnings = (f"only the package above line {line} was read",)
            break
        elif words[0] == "VAR":
            package.variables.append((line, words))
            _count(line, words)
        elif words[0] == "DATA":
            package.arrays.append((line, words))
        elif words[0] in ("BEGIN", "VAR_LIST_BEGIN", "SEG_LIST_BEGIN"):
            rows = []
            (package.blocks if words[0] == "BEGIN" else package.lists).append(rows)
    if rows is not None:
        raise InputError(f"ends inside a list, before its END; {_AGAIN}")
    return package


def _count(line: int, words: list[str]) -> int:
    """The number of points that ends a VAR or SEG line."""
    if not re.fullmatch("[1-9][0-9]{0,17}", words[-1]):
        raise at_line(line, f"{quoted(words[-1])} is no number of points; {_AGAIN}")
    check_row_count(int(words[-1]))
    return int(words[-1])


def _frequencies(package: _Package) -> Real:
    """In hertz, as the format lays down."""
    found = None
    for place, (line, words) in enumerate(package.variables):
        if words[1].startswith("FREQ"):
            found = place
        elif _count(line, words) > 1:
            raise at_line(line, f"sweeps {quoted(words[1])}; save one sweep of frequency alone")
    if found is None or found >= len(package.lists):
        raise InputError("lists no frequencies; save it with them, or as a Touchstone file")
    line, words = package.variables[found]
    frequency: list[float] = []
    for number, row in package.lists[found]:
        if len(row) == 4 and row[0] == "SEG":
            start, stop = numbers(row[1:3], number)
            frequency.extend(np.linspace(start, stop, _count(number, row)))
        else:
            frequency.extend(numbers(row, number))
        check_row_count(len(frequency))
    if len(frequency) != _count(line, words):
        raise at_line(line, f"states {words[-1]} frequencies, but lists {len(frequency)}; {_AGAIN}")
    return np.array(frequency)


def _array(block: list[Line], form: str, count: int, line: int) -> Complex:
    if form not in _FORMS:
        raise at_line(line, f"{quoted(form)} gives no phase; save one of {', '.join(_FORMS)}")
    if len(block) != count:
        raise at_line(line, f"has {len(block)} values for {count} frequencies; {_AGAIN}")
    for number, row in block:
        if len(row) != 2:
            raise at_line(number, "the row needs two numbers, like '0.5,-0.1'; correct it")
    a, b = np.array([numbers(row, number) for number, row in block]).T
    if form == "RI":
        return np.asarray(a + 1j * b)
    return np.asarray((10 ** (a / 20) if form == "DBANGLE" else a) * np.exp(1j * np.radians(b)))
