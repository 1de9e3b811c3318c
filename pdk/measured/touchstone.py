"""Touchstone 1 and 2.

The rows are checked here, so that a fault has a line. scikit-rf then decodes them from clean text.
It is always told that they are S: its version 1 scaling is right for Z only.
"""

import io
import math
import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from stripflow.pdk.base.arrays import Complex, Flags, Real, Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.rows import HERTZ, Rows, at_line, check_row_count, numbers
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
_NOISE_ROW = 5  # Numbers in a row of noise data, by the standard.
_OVERFLOW_DB = 6000  # A ratio of 1e300, near the largest float.


def is_touchstone(text: str, name: str) -> bool:
    return bool(_EXTENSION.search(name) or _MARK.search(text[:_HEAD]))


def parse_touchstone(text: str, name: str) -> Rows:
    file = split_sections(text)
    if not file.data:
        raise InputError("holds no rows of data; check that it is the right file")
    if (options := file.options) is None:
        raise at_line(
            file.lines[0], f"no option line gives the units; add one like {OPTION_EXAMPLE} above"
        )
    if file.lines[0] < options.line:
        raise at_line(file.lines[0], "stands above the option line; start a comment with '!'")
    data = _with_points(file.data)
    counts = np.array([len(row.split()) for row in data])
    ports, warnings = _ports(file, counts, name)
    if ports == 2 and "version" not in file.keywords:
        counts = counts[: _noise_start(data, counts, file.lines)]
    layout = _choice(file, "matrix format", ("full", "lower", "upper"))
    width = 1 + (2 * ports**2 if layout == "full" else ports * (ports + 1))
    lines = _row_lines(counts, np.array(file.lines), width, ports)
    check_row_count(len(lines))
    if (stated := _count(file, "number of frequencies")) and stated != len(lines):
        raise at_line(
            file.keywords["number of frequencies"][0],
            f"states {stated} frequencies, but {len(lines)} follow; save the file again",
        )
    frequency, matrix = _decode(file, data[: len(counts)], ports, layout, options.format)
    references = _references(file, options, ports, len(lines))
    if options.bare_r and not (file.impedances or "reference" in file.keywords):
        warnings += (f"line {options.line}: R has no value, so the standard's 50 Ω was taken",)
    measured: Flags | bool = True
    if options.parameter == "s":
        matrix, measured = without_fillers(matrix)
        definition = _DEFINITION.search(text[:_HEAD])
        s = from_scattering(matrix, references, definition[1] if definition else "traveling")
    elif options.parameter in "hg" and ports != 2:
        raise at_line(options.line, "H and G parameters need two ports; save S-parameters")
    else:
        in_ohms = "".join(file.keywords.get("version", (0, []))[1]).startswith("2")
        s = from_immittance(matrix, options.parameter, 1.0 if in_ohms else references)
    return Rows(lines, frequency * HERTZ[options.unit], s, references, warnings, measured)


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
    others = np.flatnonzero(counts != _NOISE_ROW)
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


def _decode(
    file: Sections, data: list[str], ports: int, layout: str, form: str
) -> tuple[Real, Complex]:
    """The frequencies and matrices in the file's own units."""
    from skrf.io.touchstone import Touchstone

    order = _choice(file, "two-port data order", ("21_12", "12_21"))
    header = [
        "[Version] 2.0",
        f"# Hz S {form} R 50",
        f"[Number of Ports] {ports}",
        # scikit-rf would transpose a triangle before it fills in the other half.
        f"[Two-Port Data Order] {order if layout == 'full' else '12_21'}",
        f"[Matrix Format] {layout}",
    ]
    stream = io.StringIO("\n".join(header + data))
    stream.name = "data.ts"
    try:
        decoded = Touchstone(stream)
        frequency, matrix = np.asarray(decoded.f), np.asarray(decoded.s)
        if np.isfinite(frequency).all() and np.isfinite(matrix).all():
            return frequency, matrix
    except ValueError:
        pass
    for row, line in zip(data, file.lines, strict=False):
        if max(numbers(row.split(), line)[1:], default=0) > _OVERFLOW_DB and form == "db":
            raise at_line(line, "a value is too large for decibels; check the option line")
    raise InputError("holds values that are too large; check the option line")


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
