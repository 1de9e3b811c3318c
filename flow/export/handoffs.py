"""The files that carry a design into other tools."""

from stripflow.draw.artwork import Artwork
from stripflow.export.dxf import dxf_text
from stripflow.export.kicad_board import board_text
from stripflow.export.kicad_footprint import footprint_text
from stripflow.export.spice import spice_text
from stripflow.export.stackup import stackup_text
from stripflow.results import Build


def handoff_files(result: Build, artwork: Artwork) -> dict[str, str]:
    """By file name."""
    name, board = result.name, result.board
    return {
        f"{name}.kicad_pcb": board_text(name, board, artwork),
        f"{name}.kicad_mod": footprint_text(name, board, artwork),
        f"{name}.dxf": dxf_text(artwork),
        f"{name}-stackup.json": stackup_text(name, board, artwork, result.response.reference),
        f"{name}.cir": spice_text(name, result.network),
    }
