"""The one reader of measured data: loads, makers' chip files and measured boards."""

import re
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from stripflow.pdk.base.arrays import Complex, Flags, Real, Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.text import decode_text, read_text
from stripflow.pdk.measured.citi import is_citi, parse_citi
from stripflow.pdk.measured.noise import Noise
from stripflow.pdk.measured.reflection import Reflection, passive
from stripflow.pdk.measured.rows import (
    MAX_ROWS,
    Rows,
    check_row_count,
    cut_number_warnings,
    rising_order,
)
from stripflow.pdk.measured.sweep import Band, MissingUnitError
from stripflow.pdk.measured.table import parse_table
from stripflow.pdk.measured.touchstone import is_touchstone, parse_touchstone
from stripflow.pdk.measured.unmeasured import show_entries
from stripflow.pdk.measured.waves import REFERENCE, from_scattering, port_reflection

__all__ = [
    "MAX_BYTES",
    "MAX_ROWS",
    "Measurement",
    "Reflection",
    "parse_measurement",
    "read_measurement",
]

# 100,001 two-port points at full precision take 23 MB, and twice that in UTF-16.
MAX_BYTES = 100_000_000
_LINES_A_ROW = 10  # At most: with HFSS's comments, or the arrays of a CITI file.
_ROW = re.compile(r'^[ \t"]*\d', re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Measurement:
    """S-parameters at 50 ohm, frequency × port × port, at rising frequencies."""

    file: str
    frequency: Real
    s: Complex
    warnings: tuple[str, ...] = ()
    # What the file ends each port in: one impedance, or frequency × port.
    references: Value = field(default=REFERENCE, repr=False)
    # Port × port: which entries the file holds as data. The others are zero at its own references.
    measured: Flags | bool = field(default=True, repr=False)
    noise: Noise | None = field(default=None, repr=False)

    @property
    def ports(self) -> int:
        return int(self.s.shape[1])

    @property
    def missing(self) -> Flags:
        """Port × port: the entries that were not measured."""
        return ~np.broadcast_to(self.measured, self.s.shape[1:])

    def as_saved(self) -> Complex:
        """S at the file's own references, if they are real. Only there is part of S of any use."""
        return from_scattering(self.s, REFERENCE**2 / self.references)

    def reflection(self, port: int = 1, band: Band | None = None) -> Reflection:
        """One port, counted from 1, checked over the band (over every point without one)."""
        if not 1 <= port <= self.ports:
            choice = "port 1" if self.ports == 1 else f"a port from 1 to {self.ports}"
            raise InputError(f"has no port {port}; use {choice}", file=self.file)
        if self.missing[port - 1, port - 1]:
            others = np.flatnonzero(~self.missing.diagonal()) + 1
            choice = f"use port {others[0]}, or " if others.size else ""
            raise InputError(
                f"port {port} was not measured: the file has only a filler, or nothing, for "
                f"{show_entries(self.missing)}; {choice}measure S{port}{port}",
                file=self.file,
            )
        s11 = port_reflection(self.s, port - 1, self.references)
        return passive(Reflection(self.file, self.frequency, s11, self.warnings), band)

    def two_port(self) -> "Measurement":
        """This measurement, which must have two ports."""
        if self.ports != 2:
            raise InputError(
                f"holds a {self.ports}-port; give a two-port Touchstone file (.s2p)", file=self.file
            )
        return self


def read_measurement(path: Path | str, band: Band | None = None) -> Measurement:
    """A Touchstone, CITI or CSV file. Frequencies without a unit get the one that fits `band`."""
    return _measurement(read_text(Path(path), MAX_BYTES), str(path), band)


def parse_measurement(data: bytes, name: str, band: Band | None = None) -> Measurement:
    """As `read_measurement`, for the bytes of an uploaded file."""
    return _measurement(decode_text(data, name, MAX_BYTES), name, band)


def _measurement(text: str, name: str, band: Band | None) -> Measurement:
    try:
        # Whatever overflows is found afterwards, with its line.
        with np.errstate(all="ignore"):
            rows, noise = _rows(text, name, band)
            frequency, order = rising_order(rows)
    except InputError as error:
        kind = MissingUnitError if isinstance(error, MissingUnitError) else InputError
        raise kind(error.cause, key=error.key, file=name) from None
    warnings = tuple(f"{name}: {warning}" for warning in rows.warnings + cut_number_warnings(text))
    references = np.broadcast_to(rows.references, rows.s.shape[:2])[order]
    return Measurement(name, frequency, rows.s[order], warnings, references, rows.measured, noise)


def _rows(text: str, name: str, band: Band | None) -> tuple[Rows, Noise | None]:
    """The rows are counted before they are parsed, which takes far longer."""
    lines = text.count("\n")
    check_row_count(lines // _LINES_A_ROW)
    if is_citi(text):
        return parse_citi(text), None
    if lines >= MAX_ROWS:
        check_row_count(sum(1 for _ in islice(_ROW.finditer(text), MAX_ROWS + 1)))
    if is_touchstone(text, name):
        return parse_touchstone(text, name)
    return parse_table(text, band), None
