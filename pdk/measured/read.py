"""The one reader of measured data: loads, makers' chip files and measured boards."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real, Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.text import decode_text, read_text
from stripflow.pdk.measured.reflection import Reflection, passive
from stripflow.pdk.measured.rows import cut_number_warnings, rising_order
from stripflow.pdk.measured.table import parse_table
from stripflow.pdk.measured.touchstone import is_touchstone, parse_touchstone
from stripflow.pdk.measured.waves import REFERENCE, port_reflection

__all__ = ["MAX_BYTES", "Measurement", "Reflection", "parse_measurement", "read_measurement"]

# 100,001 two-port points at full precision take 23 MB, and twice that in UTF-16.
MAX_BYTES = 100_000_000


@dataclass(frozen=True, eq=False)
class Measurement:
    """S-parameters at 50 ohm, frequency × port × port, at rising frequencies."""

    file: str
    frequency: Real
    s: Complex
    warnings: tuple[str, ...] = ()
    # What the file ends each port in: one impedance, or frequency × port.
    references: Value = field(default=REFERENCE, repr=False)

    @property
    def ports(self) -> int:
        return int(self.s.shape[1])

    def reflection(self, port: int = 1, band: tuple[float, float] | None = None) -> Reflection:
        """One port, counted from 1, checked over the band (over every point without one)."""
        if not 1 <= port <= self.ports:
            choice = "port 1" if self.ports == 1 else f"a port from 1 to {self.ports}"
            raise InputError(f"has no port {port}; use {choice}", file=self.file)
        s11 = port_reflection(self.s, port - 1, self.references)
        return passive(Reflection(self.file, self.frequency, s11, self.warnings), band)

    def two_port(self) -> "Measurement":
        """This measurement, which must have two ports."""
        if self.ports != 2:
            raise InputError(
                f"holds a {self.ports}-port; give a two-port Touchstone file (.s2p)", file=self.file
            )
        return self


def read_measurement(path: Path | str) -> Measurement:
    """A Touchstone or CSV file."""
    return _measurement(read_text(Path(path), MAX_BYTES), str(path))


def parse_measurement(data: bytes, name: str) -> Measurement:
    """As `read_measurement`, for the bytes of an uploaded file."""
    return _measurement(decode_text(data, name, MAX_BYTES), name)


def _measurement(text: str, name: str) -> Measurement:
    try:
        # Whatever overflows is found afterwards, with its line.
        with np.errstate(all="ignore"):
            rows = parse_touchstone(text, name) if is_touchstone(text, name) else parse_table(text)
            frequency, order = rising_order(rows)
    except InputError as error:
        raise InputError(error.cause, key=error.key, file=name) from None
    warnings = tuple(f"{name}: {warning}" for warning in rows.warnings + cut_number_warnings(text))
    references = np.broadcast_to(rows.references, rows.s.shape[:2])[order]
    return Measurement(name, frequency, rows.s[order], warnings, references)
