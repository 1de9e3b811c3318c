"""The two ways in which a run ends early."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the key or line, the cause and a way out."""

    def __init__(self, cause: str, *, key: str = "", file: str = "") -> None:
        super().__init__(": ".join(each for each in (file, key, cause) if each))
        self.cause = cause
        self.key = key
        self.file = file


class DesignError(Exception):
    """The input is sound, but no network or board can do what it asks."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest of the known words, or all of them when none is near."""
    by_lower_case = {name.lower(): name for name in known}
    if near := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"did you mean '{by_lower_case[near[0]]}'?"
    return "use one of " + ", ".join(by_lower_case.values())
