"""The bill of materials and the pick-and-place file, with the columns that assembly houses read."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from stripflow.board.board import Board
from stripflow.export.escape import one_line
from stripflow.pdk.base.units import MM, show
from stripflow.pdk.library.chips import Chip

_BOM = ("Comment", "Designator", "Footprint", "Quantity", "Manufacturer Part Number", "Description")
_POSITIONS = ("Designator", "Mid X", "Mid Y", "Layer", "Rotation")
_TYPICAL = {"l": "Wire-wound RF inductor", "c": "C0G RF capacitor"}


class _Article(NamedTuple):
    comment: str
    footprint: str
    name: str
    description: str


class _Item(NamedTuple):
    reference: str
    article: _Article
    x: float
    y: float
    angle: int


def bom_text(board: Board) -> str:
    """A board without chips or connectors gets the headings alone."""
    groups: dict[_Article, list[str]] = {}
    for item in _in_order(board):
        groups.setdefault(item.article, []).append(item.reference)
    rows = []
    for article, references in groups.items():
        comment, footprint, name, description = map(_as_text, article)
        rows.append((comment, ",".join(references), footprint, len(references), name, description))
    return _csv([_BOM, *rows])


def positions_text(board: Board) -> str:
    rows = [
        (item.reference, f"{item.x / MM:.4f}mm", f"{item.y / MM:.4f}mm", "Top", item.angle % 360)
        for item in _in_order(board)
    ]
    return _csv([_POSITIONS, *rows])


def _in_order(board: Board) -> list[_Item]:
    return sorted(_items(board), key=lambda item: (item.reference[0], int(item.reference[1:])))


def _items(board: Board) -> Iterator[_Item]:
    for each in board.placements():
        yield _Item(each.reference, _article(each.chip), each.x, each.y, each.angle)
    if connector := board.connector:
        article = _Article(
            connector.name, "Edge launch", connector.name, "Edge-launch connector, soldered by hand"
        )
        inward = -connector.signal_pad.x
        for number, port in enumerate(board.ports, 1):
            turn = math.radians(port.angle)
            x, y = port.x + inward * math.cos(turn), port.y + inward * math.sin(turn)
            yield _Item(f"J{number}", article, x, y, port.angle)


def _article(chip: Chip) -> _Article:
    """In ASCII, which every spreadsheet and upload form reads alike."""
    value = chip.label.replace(" ", "").replace("µ", "u")
    facts = [f"+/-{chip.tolerance_label}"]
    if not chip.data:
        facts = [_TYPICAL[chip.kind], *facts, f"SRF about {show(chip.self_resonance, 'Hz', 2)}"]
    else:
        facts = ["No substitutes", *facts]
    return _Article(value, f"{chip.kind.upper()}{chip.package}", chip.name, ", ".join(facts))


def _as_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, and some split a row at semicolons."""
    text = one_line(text).replace(";", ",").strip()
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def _csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
