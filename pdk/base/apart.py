"""Numbers that a message sets side by side, with the digits that tell them apart."""

from stripflow.pdk.base.units import show_band

_MOST_DIGITS = 13  # Beyond these, two floats differ by their rounding alone.


def digits_apart(*values: float, least: int = 4) -> int:
    """The fewest significant digits, from `least`, with which no two different values are alike."""

    def distinct(digits: int) -> int:
        return len({f"{value:.{digits}g}" for value in values})

    wanted = distinct(_MOST_DIGITS)
    return next((n for n in range(least, _MOST_DIGITS) if distinct(n) == wanted), _MOST_DIGITS)


def show_beside(value: float, limit: float, least: int = 3) -> str:
    """A plain number that must not look like the limit that it passes."""
    return f"{value:.{digits_apart(value, limit, least=least)}g}"


def show_bands(*bands: tuple[float, float]) -> list[str]:
    """As `show_band`, for bands whose edges are compared."""
    digits = digits_apart(*(edge for band in bands for edge in band))
    return [show_band(*band, digits) for band in bands]
