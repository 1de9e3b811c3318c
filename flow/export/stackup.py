"""What a field solver needs beside the DXF: stack-up, materials, ports and chips, in SI units."""

import json
from typing import Any

import klayout.db as kdb

from stripflow.board.board import Board
from stripflow.draw.artwork import NM, Artwork
from stripflow.parts.geometry import Pose
from stripflow.parts.part import Placement
from stripflow.pdk import layers
from stripflow.pdk.library.chips import NOUNS, UNITS
from stripflow.pdk.library.laminates import Substrate


def stackup_text(name: str, board: Board, artwork: Artwork, reference: float) -> str:
    """`reference` is the impedance that the predicted S-parameters are referenced to."""
    substrate = board.substrate
    content = {
        "name": name,
        "units": "SI, with angles in degrees. The DXF has the same origin and axes, in mm.",
        "size": list(board.size),
        "stackup": _stack(substrate),
        "materials": _materials(substrate),
        "vias": {"layer": "DRILL", "material": "copper", "joins": ["TOP_COPPER", "BOTTOM_COPPER"]},
        "ports": [
            {"number": number, **port._asdict()}
            | {"layer": "TOP_COPPER", "ground": "BOTTOM_COPPER", "reference": reference}
            for number, port in enumerate(board.ports, 1)
        ],
        "parts": [_chip(each, artwork) for each in board.placements()],
    }
    return json.dumps(content, indent=1, allow_nan=False) + "\n"


def _stack(substrate: Substrate) -> list[dict[str, Any]]:
    """From the top down; `z` is a layer's lower face."""
    height, copper = float(substrate.height), substrate.copper
    return [
        {"layer": "TOP_COPPER", "material": "copper", "z": height, "thickness": copper},
        {"layer": "BOARD", "material": "dielectric", "z": 0.0, "thickness": height},
        {"layer": "BOTTOM_COPPER", "material": "copper", "z": -copper, "thickness": copper},
    ]


def _materials(substrate: Substrate) -> dict[str, Any]:
    return {
        "dielectric": {
            "name": substrate.name,
            "er": float(substrate.er),
            "tand": float(substrate.tand),
            "model": "constant" if substrate.wideband_at is None else "djordjevic-sarkar",
            "at": substrate.wideband_at,
        },
        "copper": {"resistivity": substrate.resistivity, "roughness": substrate.roughness},
    }


def _chip(placement: Placement, artwork: Artwork) -> dict[str, Any]:
    chip, pose = placement.chip, Pose(placement.x, placement.y, placement.angle // 90)
    pads = (pose.point(pad.x, pad.y) for pad in chip.land.pads())
    axis = kdb.Edge(*(kdb.Point(round(x / NM), round(y / NM)) for x, y in pads))
    # Taken from the copper, because a line that a pad lies in may narrow the gap.
    bare = kdb.Edges(axis) - artwork.regions[layers.TOP_COPPER]
    gap = max(bare.each(), key=kdb.Edge.length, default=axis)
    return {
        "reference": placement.reference,
        "kind": NOUNS[chip.kind],
        "value": chip.value,
        "unit": UNITS[chip.kind],
        "package": chip.package,
        "name": chip.name,
        "x": placement.x,
        "y": placement.y,
        "angle": placement.angle % 360,
        "gap": round(gap.length() * NM, 9),
        "width": chip.land.across,
        "ends": [[round(end.x * NM, 9), round(end.y * NM, 9)] for end in (gap.p1, gap.p2)],
    }
