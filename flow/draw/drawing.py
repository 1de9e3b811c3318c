"""A board as it is drawn, written and read back."""

from threading import Lock
from typing import NamedTuple

import gdsfactory

from stripflow.board.board import Board
from stripflow.draw.artwork import Artwork, gds_bytes, parse_gds
from stripflow.draw.component import cell_name, draw

# gdsfactory keeps all cells in one layout, which the design page's threads share.
_LAYOUT = Lock()


class Drawing(NamedTuple):
    component: gdsfactory.Component
    gds: bytes
    artwork: Artwork
    """Read back from `gds`, so that what is checked and solved is what is written."""

    @classmethod
    def of(cls, board: Board, name: str) -> "Drawing":
        with _LAYOUT:
            component = draw(board, name)
            gds = gds_bytes(Artwork.of(component.kdb_cell, cell_name(name)))
        return cls(component, gds, parse_gds(gds))
