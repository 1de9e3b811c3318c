"""A sweep's frequencies against a band: whether they cover it, and which unit they must be in."""

from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show_band

Band = tuple[float, float]

# An analyser that steps in whole hertz ends up to 1 Hz a point short: 400 Hz in 3.5 MHz is 0.01 %.
# The second share keeps that from hiding much of a narrow band, and the third is a file's rounding.
_HAIR_OF_EDGE, _HAIR_OF_BAND, _ROUNDING = 2e-4, 0.01, 1e-6
_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
_HIGHEST_SWEEP = 150e9  # Where analysers with coaxial ports end.


class MissingUnitError(InputError):
    """A file's frequencies have no unit, and no band was at hand to settle it."""


def covers(frequency: Real, band: Band) -> bool:
    """Whether the sweep reaches both edges, or ends within a hair of them."""
    low, high = band
    below, above = (
        max(min(_HAIR_OF_EDGE * edge, _HAIR_OF_BAND * (high - low)), _ROUNDING * edge)
        for edge in band
    )
    return bool(frequency.min() <= low + below and high - above <= frequency.max())


def fitting_unit(numbers: Real, band: Band | None, column: str, key: str) -> tuple[float, str]:
    """The size of the one unit in which these frequencies cover the band, and a note on it."""
    fault, way_out = f"column {column} gives no unit", "write it like 'Frequency (MHz)'"
    if band is None:
        raise MissingUnitError(f"{fault}; {way_out}", key=key)
    fitting = [unit for unit, size in _UNITS.items() if covers(numbers * size, band)]
    if len(fitting) == 1 and numbers.max() * _UNITS[fitting[0]] <= _HIGHEST_SWEEP:
        return _UNITS[fitting[0]], (
            f"{key}: {fault}; it was read in {fitting[0]}, the only unit in which it covers "
            f"{show_band(*band)}"
        )
    which = f"in {' and in '.join(fitting)} alike" if len(fitting) > 1 else "in no likely unit"
    raise InputError(f"{fault}, and covers {show_band(*band)} {which}; {way_out}", key=key)
