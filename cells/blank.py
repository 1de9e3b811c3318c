"""The bare board and its lettering, in µm."""

import unicodedata

import gdsfactory as gf
import klayout.db as kdb

from stripflow.cells.shapes import add_polygon, cell, shapes
from stripflow.pdk import layers

# KLayout's own font is this many µm high at a magnification of one.
_FONT_HEIGHT = 0.7


@cell
def board(
    size: tuple[float, float] = (40_000.0, 20_000.0), pull_back: float = 300.0
) -> gf.Component:
    """The outline from the origin, and the ground plane, `pull_back` inside it."""
    component = gf.Component()
    for inset, layer in ((0.0, layers.BOARD), (pull_back, layers.BOTTOM_COPPER)):
        right, top = size[0] - inset, size[1] - inset
        add_polygon(
            component, [(inset, inset), (right, inset), (right, top), (inset, top)], [layer]
        )
    return component


def silkscreen(text: str = "stripflow", height: float = 1400.0) -> gf.Component:
    """One line of text from the origin. Accents are dropped; what is not ASCII becomes ?."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    # The font reads a backslash as the start of a line break, and cell names hold few signs.
    printable = "".join(c if " " <= c <= "~" and c != "\\" else "?" for c in letters)
    return _lettering(printable.encode().hex(), height)


@cell
def _lettering(ascii_hex: str, height: float) -> gf.Component:
    component = gf.Component()
    font = kdb.TextGenerator.default_generator()
    text = bytes.fromhex(ascii_hex).decode()
    shapes(component, layers.SILK).insert(font.text(text, component.kcl.dbu, height / _FONT_HEIGHT))
    return component
