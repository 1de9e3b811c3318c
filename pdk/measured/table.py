"""CSV as network analysers and spreadsheets save it."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.measured.columns import EXAMPLE, Column, interpret, is_frequency
from stripflow.pdk.measured.instruments import plain_names
from stripflow.pdk.measured.rows import Rows, at_line, check_row_count, numbers
from stripflow.pdk.measured.sweep import Band
from stripflow.pdk.measured.waves import REFERENCE

_SEPARATORS = "\t;, |"
# A spreadsheet's #N/A or #DIV/0! is a faulty cell, not a comment.
_COMMENT = re.compile(r"[!%]|//|```|#(?!N/A|NV|#*[,;\t].*\d|[A-Z/0]+[!?])")
_BLANK = _SEPARATORS + '"\xa0'
_PLAIN = str.maketrans("−－．０１２３４５６７８９", "--.0123456789")
_HEAD_LINES = 1000  # Searched for the first row; more than any instrument's preamble.
_NUMBER = re.compile(r"[-+]?(\d[\d.,'’\xa0\u202f]*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPING = re.compile(r"[.,'’\xa0\u202f](?:(?<![.,])\d{3}|\d{3}[.,]\d)")
_HERTZ_ALONE = re.compile(r"\W*[kmgt]?hz\W*", re.IGNORECASE)
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t|])"(?:[^"]|""){0,2000}+"(?![^\n,;\t|])')
_REFERENCE = re.compile(
    r"\b(?:z0|zref|(?:reference|system) impedance)(?:ohms?|[\s:=,;\"()\[\]Ω])+(\d+(?:[.,]\d+)?)",
    re.IGNORECASE,
)


def parse_table(text: str, band: Band | None = None) -> Rows:
    lines = _lines(text if text.isascii() else text.translate(_PLAIN))
    first, separator = _first_row(lines)
    header, names = _header(lines, first, separator)
    rows, row_lines, warnings = _body(lines, header, first, separator)
    check_row_count(len(rows))
    width = max(place for place, name in enumerate(names, 1) if name)
    for row, line in zip(rows, row_lines, strict=True):
        if len(row) != width and (len(row) < width or "".join(row[width:]).strip()):
            raise at_line(
                line,
                f"the row has {len(row)} cells, but line {header + 1} names {width} columns; "
                "complete or delete it",
            )
    cells = list(zip(*rows, strict=False))
    names, in_hertz = plain_names(names, cells)
    found = interpret(
        [Column(name, header + 1, each) for name, each in zip(names, cells, strict=False)],
        lambda used: _values(used, row_lines),
        row_lines,
        reference=_reference(lines[:header]),
        in_hertz=in_hertz,
        band=band,
    )
    return replace(found, warnings=warnings + found.warnings)


def _lines(text: str) -> list[str]:
    """A quoted cell may hold line breaks. Its row becomes one line, and blank ones keep count."""
    if '"' not in text:
        return text.split("\n")
    lines = []
    for row in _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", "\0"), text).split("\n"):
        lines += [row.replace("\0", " "), *[""] * row.count("\0")]
    return lines


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        # A unit in brackets belongs to the name before it.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [(\[]\S+)?', line)]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _first_row(lines: list[str]) -> tuple[int, str]:
    """The first line that is mostly numbers, and the separator that makes it so."""
    separators = _SEPARATORS
    if stated := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        separators = stated[1].replace('"', "") or separators
    for place, line in enumerate(lines[:_HEAD_LINES]):
        shares = {separator: _share_of_numbers(line, separator) for separator in separators}
        best = max(shares, key=shares.__getitem__)
        if shares[best] > 0.5 and not _is_remark(line):
            return place, best
    raise InputError(
        f"holds no rows of numbers; give a Touchstone file, or a CSV with columns like {EXAMPLE}"
    )


def _share_of_numbers(line: str, separator: str) -> float:
    cells = [cell.strip() for cell in _cells(line[:2000], separator) if cell.strip()]
    # An accountant's (3) or 3- marks a row of data too, so that it is refused with its line.
    found = sum(bool(_NUMBER.fullmatch(cell.strip("()-"))) for cell in cells)
    return found / len(cells) if found > 1 else 0


def _is_remark(line: str) -> bool:
    content = line.lstrip(_BLANK)
    return not content or bool(_COMMENT.match(content))


def _header(lines: list[str], first: int, separator: str) -> tuple[int, list[str]]:
    """The nearest line above the data that names a frequency column, with any rows of units."""
    width = len(_cells(lines[first].rstrip(_BLANK), separator))
    below: list[list[str]] = []
    units_alone = None
    for place in reversed(range(first)):
        names = _names(lines[place], separator, width)
        frequencies = list(filter(is_frequency, names)) if sum(map(bool, names)) > 1 else []
        if frequencies and not all(map(_HERTZ_ALONE.fullmatch, frequencies)):
            if units_alone is None or len(names) >= width:
                return place, _joined([names, *below])
        elif frequencies and units_alone is None:
            # "MHz, R, X" is the header itself, unless another stands above it.
            units_alone = place, _joined([names, *below])
            below.insert(0, names)
        elif _is_label(lines[place]) and not _is_remark(lines[place]) and len(names) > 1:
            below.insert(0, names)
        if units_alone and place < units_alone[0] and lines[place].strip(_BLANK):
            break
    if units_alone:
        return units_alone
    raise at_line(
        first + 1, f"no header names the columns and their units; add one like {EXAMPLE} above"
    )


def _names(line: str, separator: str, width: int) -> list[str]:
    """AntScope parts its names by semicolons and its numbers by commas, or puts them in slashes."""
    content = line.lstrip("!#%/ ").rstrip("/ ")
    names = _cells(content, separator)
    if len(names) == 1:
        others = (_cells(content.rstrip(_SEPARATORS), each) for each in "\t;,")
        names = next((each for each in others if len(each) == width), names)
    return [name.strip() for name in names]


def _joined(rows: list[list[str]]) -> list[str]:
    columns = list(zip_longest(*rows, fillvalue=""))[: len(rows[0])]
    return [" ".join(part for part in parts if part.strip("-–— ")) for parts in columns]


def _is_label(line: str) -> bool:
    """Whether it has no number, as a row of units or of dashes has none."""
    return not re.search(r"(?<![\w/^])\d", line)


def _body(
    lines: list[str], header: int, first: int, separator: str
) -> tuple[list[tuple[str, ...]], list[int], tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    row_lines: list[int] = []
    for place in range(header + 1, len(lines)):
        line = lines[place]
        if not line[:1].isdigit():
            word = line.strip(_BLANK).upper()
            if word == "END" and rows:
                if any(rest.upper().startswith("BEGIN") for rest in lines[place:]):
                    return rows, row_lines, (f"only the block up to line {place + 1} was read",)
                break
            if _is_remark(line) or (place < first and _is_label(line)):
                continue
        rows.append(tuple(_cells(line, separator)))
        row_lines.append(place + 1)
    return rows, row_lines, ()


def _reference(preamble: list[str]) -> float:
    for line, text in enumerate(preamble, 1):
        if match := _REFERENCE.search(text):
            (resistance,) = numbers([match[1]], line)
            if resistance == 0:
                raise at_line(line, "the reference impedance must be positive; correct it")
            return resistance
    return REFERENCE


def _values(columns: Sequence[Column], lines: list[int]) -> list[Real]:
    """The columns as numbers, which must agree on their decimal mark."""
    texts = [_without_grouping("\n".join(column.cells)) for column in columns]
    commas = [text.count("\n", 0, text.index(",")) for text in texts if "," in text]
    points = [text.count("\n", 0, text.index(".")) for text in texts if "." in text]
    if commas and points:
        raise at_line(
            lines[max(min(commas), min(points))],
            "the numbers have both points and commas, so the decimal mark cannot be told; save "
            "them with one mark and no thousands separator",
        )
    return [_floats(text.replace(",", ".").split("\n"), lines) for text in texts]


def _without_grouping(text: str) -> str:
    """Drops a thousands separator that cannot be a decimal mark: 1,200,000, 1.200,5 or 1'200."""
    found = _GROUPING.search(text)
    return re.sub(rf"(?<=\d)[{found[0][0]}](?=\d{{3}}(?!\d))", "", text) if found else text


def _floats(cells: list[str], lines: list[int]) -> Real:
    try:
        values = np.array(cells, dtype=float)
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    return np.array([numbers([cell], line)[0] for cell, line in zip(cells, lines, strict=True)])
