"""Headers whose units are fixed by the instrument that wrote them, put into words that say so."""

import re
from collections.abc import Sequence

# Rohde & Schwarz: "reTrc1_S11" from a ZVA, "re:Trc1_S11" from a ZNB, "dbMem2[Trc1]_S11".
_ROHDE = re.compile(r"(re|im|mag|db|ang)(?::|(?=Trc|Mem)|(?=\w+_S\d\d$))\s*(.+)")
_LIBRE = re.compile(
    r".*S\d\d.*_(Real|Imaginary|real|imag|Magnitude( \(linear\))?|(Unwrapped )?Phase|Resistance"
    r"|Reactance)"
)


def plain_names(names: list[str], cells: Sequence[Sequence[str]]) -> tuple[list[str], bool]:
    """The names, empty for a column that only repeats another; and whether the layout is one
    whose frequencies are in hertz.
    """
    first = names[0].lower()
    if first.startswith("freq") and any(map(_ROHDE.fullmatch, names)):
        return _rohde(names), first == "freq"
    if first == "frequency" and any(map(_LIBRE.fullmatch, names)):
        return _libre(names, cells), True
    return names, False


def _rohde(names: list[str]) -> list[str]:
    matches = [_ROHDE.fullmatch(name) for name in names]
    live = {match[2].rpartition("_")[2] for match in matches if match and match[2][:3] != "Mem"}

    def plain(match: re.Match[str]) -> str:
        part, trace = match.groups()
        if trace.startswith("Mem") and trace.rpartition("_")[2] in live:
            return ""
        return f"{part}:{trace}" + (" (deg)" if part == "ang" else "")

    return [plain(match) if match else name for name, match in zip(names, matches, strict=True)]


def _libre(names: list[str], cells: Sequence[Sequence[str]]) -> list[str]:
    """LibreVNA's "Magnitude" is in dB. A file of that look with none below zero is not its own."""
    sizes = [each for name, each in zip(names, cells, strict=False) if name.endswith("_Magnitude")]
    if sizes and not any(cell.lstrip()[:1] == "-" for column in sizes for cell in column):
        return names

    def plain(name: str) -> str:
        if "_Unwrapped " in name and name.replace("_Unwrapped ", "_") in names:
            return ""
        if name.endswith("_Magnitude"):
            return f"{name} (dB)"
        return f"{name} (deg)" if name.endswith("Phase") else name

    return [plain(name) for name in names]
