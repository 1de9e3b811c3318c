"""What the solver is given: top copper and vias over a ground plane, with ports. In metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import klayout.db as kdb

from stripflow.board.board import Port
from stripflow.draw.artwork import NM, Artwork
from stripflow.parts.geometry import Box, Pose
from stripflow.pdk import layers
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import static

# In substrate heights: the fields of the source have settled into the line's own by then.
_LEAD = 6
# A square post this share of the drill wide has the round hole's inductance: 0.5 / 0.59.
_POST = 0.847
_PROBE = 2e-6  # How far from a port copper is looked for: past rounding, under any feature.
# Of a port. Sizes beyond these were given in another unit.
_NARROWEST, _FARTHEST = 1e-5, 0.8


class Gap(NamedTuple):
    """Between a chip's pads. It becomes a port, to which the chip is connected afterwards."""

    x: float
    y: float
    angle: int
    length: float
    width: float


@dataclass(frozen=True, eq=False)
class Structure:
    copper: tuple[kdb.Polygon, ...]
    """In nm, with a lead outward from each port."""
    posts: tuple[Box, ...]
    minor: kdb.Region
    """The connectors' ground pads, which do not earn grid lines of their own."""
    laminate: Box
    substrate: Substrate
    ports: tuple[Port, ...]
    gaps: tuple[Gap, ...]
    lead: float
    growth: float
    """How far each edge has been moved outward."""

    @classmethod
    def of(
        cls,
        artwork: Artwork,
        ports: Sequence[Port],
        substrate: Substrate,
        gaps: Sequence[Gap] = (),
        etch: float = 0.0,
    ) -> "Structure":
        """`etch` makes every line that much wider."""
        drawn = artwork.regions[layers.TOP_COPPER]
        _check(ports)
        lead = max([_LEAD * substrate.height, *(1.5 * port.width for port in ports)])
        leads = kdb.Region(
            [_lead(number, port, lead, drawn) for number, port in enumerate(ports, 1)]
        )
        outline = artwork.regions[layers.BOARD]
        wider, substrate = _as_sheet(substrate, ports[0].width)
        growth = round((wider + etch) / 2 / NM)
        copper = (drawn + leads).merged().sized(growth)
        minor = drawn.not_interacting(leads).interacting(outline.edges()).sized(growth)
        margin = round(_LEAD * substrate.height / 2 / NM)
        laminate = outline.bbox() + copper.bbox().enlarged(margin, margin)
        holes = artwork.regions[layers.DRILL].interacting(drawn).each()
        return cls(
            tuple(sorted(polygon.dup() for polygon in copper.each())),
            tuple(sorted(_post(hole.bbox()) for hole in holes)),
            minor,
            _metres(laminate),
            substrate,
            tuple(ports),
            tuple(gaps),
            lead,
            growth * NM,
        )

    def matters(self, point: tuple[float, float]) -> bool:
        at = kdb.Point(round(point[0] / NM), round(point[1] / NM))
        return not any(pad.inside(at) for pad in self.minor.each())

    @property
    def major(self) -> list[kdb.Polygon]:
        """The copper that shapes the grid."""
        corners = (each.point_hull(0) for each in self.copper)
        return [
            polygon
            for polygon, corner in zip(self.copper, corners, strict=True)
            if self.matters((corner.x * NM, corner.y * NM))
        ]

    @property
    def copper_box(self) -> Box:
        return Box.around(_metres(polygon.bbox()) for polygon in self.copper)

    @property
    def longest_path(self) -> float:
        """No less than the way from one port to another."""
        return sum(polygon.perimeter() for polygon in self.copper) * NM / 2


def _as_sheet(substrate: Substrate, width: float) -> tuple[float, Substrate]:
    """Cells as thin as the copper would slow a run tenfold, so a sheet stands for it.

    It is wider by as much as gives it the same inductance (Hammerstad and Jensen 1980), on an εr
    a little lower, which gives a line of this width the same speed.
    """
    if not substrate.copper:
        return 0.0, substrate
    wider = (
        substrate.copper / math.pi * math.log(1 + 4 * math.e * substrate.height / substrate.copper)
    )
    _, thick = static(substrate, width)
    _, thin = static(replace(substrate, copper=0), width + wider)
    filling = (thick - 1) / (thin - 1) if thin > 1 else 1.0
    return wider, replace(substrate, er=float(1 + (substrate.er - 1) * filling))


def _check(ports: Sequence[Port]) -> None:
    if not ports:
        raise InputError("needs at least one port, as (x, y, angle, width)", key="ports")
    for number, port in enumerate(ports, 1):
        key = f"port {number}"
        if not all(abs(size) < _FARTHEST for size in (port.x, port.y, port.width)):
            raise InputError("lies off any board; give its place and width in metres", key=key)
        if port.angle % 90 or port.width < _NARROWEST:
            raise InputError("needs a width, and an angle of 0, 90, 180 or 270", key=key)
        for before, other in enumerate(ports[: number - 1], 1):
            if math.dist(port[:2], other[:2]) < min(port.width, other.width) / 2:
                raise InputError(f"lies on port {before}; give each line's end one port", key=key)


def _lead(number: int, port: Port, length: float, copper: kdb.Region) -> kdb.Polygon:
    pose = Pose(port.x, port.y, int(port.angle) // 90 % 4)
    inside = _nanometres(pose.box(Box.along(-2 * _PROBE, -_PROBE, port.width / 2)))
    lead = _nanometres(pose.box(Box.along(-_PROBE, length, port.width)))
    beyond = _nanometres(pose.box(Box.along(_PROBE, length, port.width)))
    if not (kdb.Region(inside) - copper).is_empty() or not (copper & kdb.Region(beyond)).is_empty():
        raise InputError(
            "is not at the end of a line on layer 1/0; give its middle in metres, with the angle "
            "pointing away from the copper",
            key=f"port {number}",
        )
    face = _nanometres(pose.box(Box.along(-2 * _PROBE, -_PROBE, 0.9 * port.width)))
    if not (kdb.Region(face) - copper).is_empty():
        raise InputError("is wider than its line; give the line's width", key=f"port {number}")
    return kdb.Polygon(lead)


def _post(hole: kdb.Box) -> Box:
    shrink = round(min(hole.width(), hole.height()) * (_POST - 1) / 2)
    return _metres(hole.enlarged(shrink, shrink))


def _nanometres(box: Box) -> kdb.Box:
    return kdb.Box(*(round(side / NM) for side in box))


def _metres(box: kdb.Box) -> Box:
    return Box(box.left * NM, box.bottom * NM, box.right * NM, box.top * NM)
