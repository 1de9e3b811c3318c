"""Sorts a Touchstone file's lines into settings, data and port impedances."""

import re
from dataclasses import dataclass, field

from stripflow.pdk.measured.rows import HERTZ, at_line, numbers, quoted

OPTION_EXAMPLE = "'# GHz S RI R 50'"
_OPTIONS = {"unit": tuple(HERTZ), "parameter": tuple("syzhg"), "format": ("ri", "ma", "db")}
_PORT_IMPEDANCE = re.compile(r"!\s*port impedance\s*([-+.\d][-+.,\de\s]*)", re.IGNORECASE)
_MORE_NUMBERS = re.compile(r"!\s*([-+.\d][-+.,\de\s]*)", re.IGNORECASE)
_KEYWORDS = (
    "version", "number of ports", "two-port data order", "number of frequencies", "reference",
    "number of noise frequencies", "matrix format", "network data",
)  # fmt: skip


@dataclass(frozen=True)
class Options:
    """The option line, with the standard's defaults."""

    line: int
    unit: str = "ghz"
    parameter: str = "s"
    format: str = "ma"
    resistances: tuple[float, ...] = (50.0,)
    bare_r: bool = False
    """The R has no value, as scikit-rf writes it where comments give the impedances."""


@dataclass
class Sections:
    options: Options | None = None
    # Keywords and HFSS's port impedances, each with its line and its words.
    keywords: dict[str, tuple[int, list[str]]] = field(default_factory=dict)
    impedances: list[tuple[int, list[str]]] = field(default_factory=list)
    data: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    noise: list[tuple[int, str]] = field(default_factory=list)
    """The rows under [Noise Data], each with its line."""


def split_sections(text: str) -> Sections:
    found = Sections()
    references: list[str] | None = None
    information, is_noise, impedance_line = False, False, -1
    for line, whole in enumerate(text.split("\n"), 1):
        content = whole.partition("!")[0].strip()
        if not content:
            if match := _PORT_IMPEDANCE.fullmatch(whole.strip()):
                found.impedances.append((line, match[1].split()))
                impedance_line = line
            elif impedance_line == line - 1 and (match := _MORE_NUMBERS.fullmatch(whole.strip())):
                found.impedances[-1][1].extend(match[1].split())
                impedance_line = line
        elif content[0] == "[":
            name, _, rest = content[1:].lower().partition("]")
            name, words = " ".join(name.split()), rest.split()
            if name == "end" or is_noise:
                break
            if name == "noise data":
                is_noise = True
            elif name.endswith(" information"):
                information = name.startswith("begin")
            elif name in _KEYWORDS:
                found.keywords[name] = (line, words)
            elif not information:
                raise at_line(
                    line, f"{quoted(content)} is not supported; save plain single-ended data"
                )
            references = words if name == "reference" else None
        elif information:
            continue
        elif is_noise:
            found.noise.append((line, content))
        elif content[0] == "#":
            found.options = _first_options(found.options, _options(content, line))
        elif references is not None and "network data" not in found.keywords:
            references.extend(content.split())
        else:
            found.data.append(content)
            found.lines.append(line)
    return found


def _first_options(first: Options | None, new: Options) -> Options:
    if first and vars(first) | {"line": new.line} != vars(new):
        raise at_line(new.line, f"contradicts the option line on line {first.line}; keep one")
    return first or new


def _options(content: str, line: int) -> Options:
    """The standard lets the options stand in any order."""
    chosen: dict[str, str] = {}
    resistances: list[str] = []
    words = content[1:].lower().split()
    for place, word in enumerate(words):
        kind = next((kind for kind, known in _OPTIONS.items() if word in known), None)
        if kind and kind not in chosen:
            chosen[kind] = word
        elif "r" in words[:place] and word[0] in "+-.0123456789":
            resistances.append(word)
        elif word not in ("r", "ohm", "ohms"):
            raise at_line(
                line, f"{quoted(word)} does not fit the option line; write it like {OPTION_EXAMPLE}"
            )
    values = tuple(numbers(resistances or ["50"], line))
    return Options(line, resistances=values, bare_r="r" in words and not resistances, **chosen)
