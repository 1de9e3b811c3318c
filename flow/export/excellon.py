"""An artwork's holes as one drill file, in XNC, the strict subset of Excellon."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from stripflow.draw.artwork import Artwork
from stripflow.export.escape import title
from stripflow.export.gerber import NM_PER_MM
from stripflow.pdk import layers

DRILL_FUNCTION = "Plated,1,2,PTH"


class Hole(NamedTuple):
    """In millimetres, to the µm."""

    diameter: float
    x: float
    y: float


def holes_of(artwork: Artwork) -> list[Hole]:
    """The artwork's holes, smallest first."""
    boxes = (polygon.bbox() for polygon in artwork.regions[layers.DRILL].each())
    sizes = ((max(box.width(), box.height()), box.center().x, box.center().y) for box in boxes)
    return sorted(Hole(*(round(nm / NM_PER_MM, 3) for nm in size)) for size in sizes)


def excellon_text(name: str, holes: Sequence[Hole]) -> str:
    # Written here because gerbonara does the reading back, and a reader must not check itself.
    tools, hits = [], []
    for number, (diameter, group) in enumerate(groupby(holes, lambda hole: hole.diameter), 1):
        tools.append(f"T{number:02}C{diameter:.3f}")
        hits += [f"T{number:02}", *(f"X{hole.x:.3f}Y{hole.y:.3f}" for hole in group)]
    header = ["M48", f"; {title(name)}", f"; #@! TF.FileFunction,{DRILL_FUNCTION}", "METRIC"]
    return "\n".join([*header, *tools, "%", "G05", *hits, "M30", ""])
