"""Counts and lists in words, the same in notes, in the terminal and on the pages."""

from collections.abc import Iterable

from stripflow.pdk.base.units import show


def plural(count: int, noun: str) -> str:
    """The noun alone, in the form that goes with the count."""
    return noun if count == 1 else f"{noun}s"


def show_count(count: int, noun: str) -> str:
    return f"{count} {plural(count, noun)}"


def show_points(frequencies: Iterable[float], if_none: str = "none") -> str:
    return ", ".join(show(frequency, "Hz") for frequency in frequencies) or if_none
