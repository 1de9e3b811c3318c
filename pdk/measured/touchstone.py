"""Touchstone 1 and 2. A fault is reported with its line."""

import math
import re
from collections import Counter
from contextlib import suppress
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from stripflow.pdk.base.arrays import Complex, Flags, Real, Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.noise import NOISE_ROW, Noise, parse_noise
from stripflow.pdk.measured.rows import (
    HERTZ,
    Rows,
    at_line,
    check_row_count,
    number_or_nan,
    numbers,
)
from stripflow.pdk.measured.touchstone_header import (
    OPTION_EXAMPLE,
    Options,
    Sections,
    split_sections,
)
from stripflow.pdk.measured.unmeasured import without_fillers
from stripflow.pdk.measured.waves import from_immittance, from_scattering

_EXTENSION = re.compile(r"\.(?:[syzhg]([1-9]\d{0,2})p|ts)$", re.IGNORECASE)
_MARK = re.compile(
    r"^[ \t]*(\[version\]|#[ \t]*(([kmgt]?hz|[syzhg]|ri|ma|db|r([ \t]+[\d.,]+)?)\b[ \t]*)+(!|$))",
    re.IGNORECASE | re.MULTILINE,
)
_DEFINITION = re.compile(r"S-parameter uses the (power|pseudo) definition")
_HEAD = 100_000  # Characters searched for marks; more than any header.
_OVERFLOW_DB = 6000  # A ratio of 1e300, near the largest float.


def is_touchstone(text: str, name: str) -> bool:
    return bool(_EXTENSION.search(name) or _MARK.search(text[:_HEAD]))


def parse_touchstone(text: str, name: str) -> tuple[Rows, Noise | None]:
    file = split_sections(text)
    if not file.data:
        raise InputError("holds no rows of data; check that it is the right file")
    if (options := file.options) is None:
        raise at_line(
            file.lines[0], f"no option line gives the units; add one like {OPTION_EXAMPLE} above"
        )
    if file.lines[0] < options.line:
        raise at_line(file.lines[0], "stands above the option line; start a comment with '!'")
    data, counts, values = _read_rows(file.data)
    ports, warnings = _ports(file, counts, name)
    if ports == 2 and "version" not in file.keywords:
        counts = counts[: _noise_start(data, counts, file.lines)]
        file.noise += zip(file.lines[len(counts) :], data[len(counts) :], strict=True)
    layout = _choice(file, "matrix format", ("full", "lower", "upper"))
    width = 1 + (2 * ports**2 if layout == "full" else ports * (ports + 1))
    lines = _row_lines(counts, np.array(file.lines), width, ports)
    check_row_count(len(lines))
    if (stated := _count(file, "number of frequencies")) and stated != len(lines):
        raise at_line(
            file.keywords["number of frequencies"][0],
            f"states {stated} frequencies, but {len(lines)} follow; save the file again",
        )
    table = values[: counts.sum()].reshape(-1, width)
    frequency, entries = table[:, 0], _entries(table, options.format)
    matrix = _matrices(file, entries, ports, layout)
    if not (np.isfinite(frequency).all() and np.isfinite(entries).all()):
        _refuse_values(data[: len(counts)], file.lines, options.format)
    references = _references(file, options, ports, len(lines))
    if options.bare_r and not (file.impedances or "reference" in file.keywords):
        warnings += (f"line {options.line}: R has no value, so the standard's 50 Ω was taken",)
    in_ohms = "".join(file.keywords.get("version", (0, []))[1]).startswith("2")
    measured: Flags | bool = True
    if options.parameter == "s":
        matrix, measured = without_fillers(matrix)
        definition = _DEFINITION.search(text[:_HEAD])
        s = from_scattering(matrix, references, definition[1] if definition else "traveling")
    elif options.parameter in "hg" and ports != 2:
        raise at_line(options.line, "H and G parameters need two ports; save S-parameters")
    else:
        s = from_immittance(matrix, options.parameter, 1.0 if in_ohms else references)
    hertz, noise = HERTZ[options.unit], None
    if file.noise and ports == 2:
        numbered, rows = zip(*file.noise, strict=True)
        noise_rows = list(zip(numbered, _with_points(list(rows)), strict=True))
        try:
            noise = parse_noise(noise_rows, hertz, options.resistances[0], in_ohms=in_ohms)
        except InputError as fault:
            # Most uses of the file need only its S-parameters.
            warnings += (f"{fault.key}: the noise data are left out: {fault.cause}",)
    return Rows(lines, frequency * hertz, s, references, warnings, measured), noise


def _read_rows(data: list[str]) -> tuple[list[str], NDArray[np.intp], Real]:
    """The rows with decimal points, the count of words in each, and all the words' values."""
    # NumPy reads a plain table twice as fast, which counts in a library of hundreds of files.
    with suppress(ValueError):
        table = np.loadtxt(data, comments=None, ndmin=2)
        return data, np.full(len(table), table.shape[1]), table.ravel()
    data = _with_points(data)
    rows = [row.split() for row in data]
    values = [number_or_nan(word) for row in rows for word in row]
    return data, np.array([len(row) for row in rows]), np.array(values)


def _with_points(data: list[str]) -> list[str]:
    """Commas are decimal marks in a file without points, and separators in one with them."""
    text = "\n".join(data).replace("−", "-").replace(";", " ")
    return text.replace(",", " " if "." in text else ".").split("\n")


def _count(file: Sections, keyword: str) -> int | None:
    if keyword not in file.keywords:
        return None
    line, words = file.keywords[keyword]
    if not re.fullmatch(r"0*[1-9][0-9]{0,7}", " ".join(words)):
        raise at_line(line, f"the {keyword} must be a whole number from 1; correct it")
    return int(words[0])


def _choice(file: Sections, keyword: str, known: tuple[str, ...]) -> str:
    line, words = file.keywords.get(keyword, (0, [known[0]]))
    if " ".join(words) not in known:
        raise at_line(line, f"unknown {keyword}; use one of {', '.join(known)}")
    return words[0]


def _ports(file: Sections, counts: NDArray[np.intp], name: str) -> tuple[int, tuple[str, ...]]:
    """From the keyword, else the extension, unless every row says otherwise."""
    if stated := _count(file, "number of ports"):
        return stated, ()
    # A row starts with a frequency and goes on in pairs, so its first line has an odd count.
    starts = np.flatnonzero(counts % 2)
    widths = Counter(np.add.reduceat(counts, starts).tolist())
    fitting = [w for w, _ in widths.most_common() if w > 1 and math.sqrt(w // 2).is_integer()]
    seen = math.isqrt(fitting[0] // 2) if fitting else None
    extension = _EXTENSION.search(name)
    if extension and extension[1]:
        named = int(extension[1])
        if seen and seen != named and len(widths) == 1 and len(starts) > 1:
            return seen, (f"is named as a {named}-port, but was read as the {seen}-port it holds",)
        return named, ()
    if seen is None:
        raise at_line(
            file.lines[0], "the rows fit no number of ports; a one-port has 3 numbers, a two-port 9"
        )
    return seen, ()


def _noise_start(data: list[str], counts: NDArray[np.intp], lines: list[int]) -> int:
    """Version 1 marks noise data only by shorter rows that start again from a low frequency."""
    others = np.flatnonzero(counts != NOISE_ROW)
    start = int(others[-1]) + 1 if len(others) else len(data)
    if start < len(data) and counts[start - 1] % 2:
        first, last, noise = (
            numbers(data[row].split()[:1], lines[row]) for row in (0, start - 1, start)
        )
        if first <= last >= noise:
            return start
    return len(data)


def _row_lines(
    counts: NDArray[np.intp], lines: NDArray[np.intp], width: int, ports: int
) -> NDArray[np.intp]:
    """The line on which each frequency's row starts. A row may run over several."""
    before = (np.cumsum(counts) - counts) % width
    starts = before == 0
    faulty = (starts != (counts % 2 == 1)) | (before + counts > width)
    faulty[-1] |= before[-1] + counts[-1] != width
    if faulty.any():
        fault = int(np.argmax(faulty))
        raise at_line(
            lines[np.flatnonzero(starts[: fault + 1])[-1]],
            f"the row is cut off or overfull: a {ports}-port needs {width} numbers; complete or "
            "delete it, or start a comment with '!'",
        )
    return lines[np.flatnonzero(starts)]


def _entries(table: Real, form: str) -> Complex:
    first, second = table[:, 1::2], table[:, 2::2]
    if form == "ri":
        return np.asarray(first + 1j * second, complex)
    size = 10 ** (first / 20) if form == "db" else first
    return np.asarray(size * np.exp(1j * np.radians(second)), complex)


def _refuse_values(data: list[str], lines: list[int], form: str) -> NoReturn:
    for row, line in zip(data, lines, strict=False):
        if max(numbers(row.split(), line)[1:], default=0) > _OVERFLOW_DB and form == "db":
            raise at_line(line, "a value is too large for decibels; check the option line")
    raise InputError("holds values that are too large; check the option line")


def _matrices(file: Sections, entries: Complex, ports: int, layout: str) -> Complex:
    """Entries run row by row, except that a full two-port's may run column by column."""
    order = _choice(file, "two-port data order", ("21_12", "12_21"))
    if layout == "full":
        matrix = entries.reshape(-1, ports, ports)
        return matrix.transpose(0, 2, 1) if ports == 2 and order == "21_12" else matrix
    rows, columns = np.tril_indices(ports) if layout == "lower" else np.triu_indices(ports)
    matrix = np.empty((len(entries), ports, ports), complex)
    matrix[:, rows, columns] = matrix[:, columns, rows] = entries
    return matrix


def _references(file: Sections, options: Options, ports: int, points: int) -> Value:
    """HFSS's comments come first, then [Reference], then the option line."""
    if file.impedances:
        if len(file.impedances) != points:
            raise at_line(
                file.impedances[-1][0],
                f"{len(file.impedances)} port impedances are given for {points} frequencies; "
                "export the file again, renormalized to 50 ohm",
            )
        return np.array([_port_impedances(line, words, ports) for line, words in file.impedances])
    line, values = options.line, list(options.resistances)
    if "reference" in file.keywords:
        line, words = file.keywords["reference"]
        values = numbers(words, line)
    if len(values) not in (1, ports) or min(values) <= 0:
        raise at_line(line, "give one positive reference resistance, or one for each port")
    return np.array(values)


def _port_impedances(line: int, words: list[str], ports: int) -> list[complex]:
    values = numbers(words, line)
    impedances = list(map(complex, values[::2], values[1::2]))
    if len(impedances) == ports**2:  # A terminal solution lists the whole matrix.
        impedances = impedances[:: ports + 1]
    if len(values) % 2 or len(impedances) != ports or min(z.real for z in impedances) <= 0:
        raise at_line(
            line,
            "each port needs an impedance with a positive real part; export the file again, "
            "renormalized to 50 ohm",
        )
    return impedances
