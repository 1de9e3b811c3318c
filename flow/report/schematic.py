"""A network's schematic as inline SVG. It needs no style sheet."""

import math
import textwrap
from html import escape

from stripflow.network.elements import Element, Network
from stripflow.network.kinds import GROUND_SYMBOL, GROUNDED
from stripflow.network.listing import end_names, show_termination
from stripflow.report.svg import document

# In pixels, by eye. Each element has a cell, with the through wire at y = 0 and its label above.
_CELL, _COLUMNS, _MARGIN = 96, 10, 30
_ABOVE, _BELOW = 76, 104
_LABEL_BOTTOM, _LABEL_LINE = -27, 16
# Characters in a line under the drawing, which gives a complex termination or couplings.
_KEY_WIDTH = 110

# Two-terminal symbols, as path data from (0, 0) to (_SPAN, 0).
_SPAN = 80
_RESISTOR = "M0 0h22l3-6 6 12 6-12 6 12 6-12 6 12 3-6H80"
_BOX = "M0 0h18m0-16h44v32h-44zm44 16H80"
_GENERATOR = (
    f"M0 0v26a14 14 0 0 1 0 28a14 14 0 0 1 0-28M-8 40q4-10 8 0t8 0M0 54V{_SPAN}{GROUND_SYMBOL}"
)
_LEAD = (_CELL - _SPAN) // 2
_MIDDLE = _CELL // 2


def schematic_svg(network: Network) -> str:
    """From one end to the other, numbered from 1, in as many rows as it takes."""
    cells = [
        _source(network),
        *(_element(at, element) for at, element in enumerate(network.elements, 1)),
        _load(network),
    ]
    rows = math.ceil(len(cells) / _COLUMNS)
    columns = math.ceil(len(cells) / rows)
    left = _MARGIN + (_COLUMNS - columns) * _CELL // 2
    # A radial stub has a third value.
    above = _ABOVE + _LABEL_LINE * any(len(each.values) > 2 for each in network.elements)
    markup = [
        '<g fill="none" stroke="currentColor" stroke-width="1.5" stroke-linejoin="round" '
        'stroke-linecap="round" font-family="sans-serif" font-size="14" text-anchor="middle">'
    ]
    for at, cell in enumerate(cells):
        row, column = divmod(at, columns)
        if row and not column:
            cell += _continuation(0, -1, row)
        if column == columns - 1 and row < rows - 1:
            cell += _continuation(_CELL, 1, row + 1)
        x, y = left + column * _CELL, above + row * (above + _BELOW)
        markup.append(f'<g transform="translate({x} {y})">{cell}</g>')
    width, height = _COLUMNS * _CELL + 2 * _MARGIN, rows * (above + _BELOW)
    models = ("Zs", network.source_model), ("ZL", network.load_model)
    keys = [f"{name}: {model.describe()}" for name, model in models if model]
    keys += [", ".join(map(": ".join, network.bank.rows()))] if network.bank else []
    for key in keys:
        for line in textwrap.wrap(key, _KEY_WIDTH):
            markup.append(_text(width // 2, height + _LABEL_LINE, line))
            height += _LABEL_LINE + 5
    return document("schematic", "Schematic", width, height, [*markup, "</g>"])


def _element(number: int, element: Element) -> str:
    if element.is_shunt:
        drawing = _path(f"M0 0H{_CELL}") + _dot(_MIDDLE, 0) + _hanging(element.traits.symbol)
    else:
        drawing = _through(element.traits.symbol)
    return drawing + _label(str(number), *element.describe().split(", "))


def _source(network: Network) -> str:
    if network.is_diplexer:
        drawing = _path(f"M{_MIDDLE} 0H{_CELL}") + _hanging(_RESISTOR + GROUNDED)
        return drawing + _label(end_names(network)[0], show_termination(network.source))
    if network.source_model:
        return _through(_BOX) + _path(_GENERATOR) + _text(_MIDDLE, 5, "Zs") + _label("source")
    resistor = _through(_RESISTOR if network.source else f"M0 0H{_SPAN}")
    return resistor + _path(_GENERATOR) + _label("source", show_termination(network.source))


def _load(network: Network) -> str:
    symbol = _BOX if network.load_model else _RESISTOR
    drawing = _path(f"M0 0H{_MIDDLE}") + _hanging(symbol + GROUNDED)
    if network.load_model:
        return drawing + _text(_MIDDLE, _SPAN // 2 + 5, "ZL") + _label("load")
    return drawing + _label(end_names(network)[1], show_termination(network.load))


def _through(symbol: str) -> str:
    return _path(f"M0 0h{_LEAD}m{_SPAN} 0H{_CELL}") + _path(symbol, f"translate({_LEAD})")


def _hanging(symbol: str) -> str:
    return _path(symbol, f"translate({_MIDDLE}) rotate(90)")


def _continuation(x: int, side: int, number: int) -> str:
    """An arrow at a row's end and at the next one's start, with the same letter on both."""
    letter = chr(ord("A") + (number - 1) % 26)
    tip = x + 7 * side + 3
    return _path(f"M{x} 0H{tip}m-6-5l6 5-6 5M{x} 0h{10 * side}") + _text(x + 20 * side, 5, letter)


def _label(name: str, *values: str) -> str:
    top = _LABEL_BOTTOM - _LABEL_LINE * len(values)
    lines = (_text(_MIDDLE, top + _LABEL_LINE * at, line) for at, line in enumerate(values, 1))
    return f'<g font-weight="bold">{_text(_MIDDLE, top, name)}</g>{"".join(lines)}'


def _text(x: int, y: int, text: str) -> str:
    return f'<text x="{x}" y="{y}" fill="currentColor" stroke="none">{escape(text)}</text>'


def _dot(x: int, y: int) -> str:
    return f'<circle cx="{x}" cy="{y}" r="2" fill="currentColor"/>'


def _path(data: str, transform: str = "") -> str:
    return f'<path d="{data}"' + (f' transform="{transform}"/>' if transform else "/>")
