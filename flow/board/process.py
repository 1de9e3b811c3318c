"""What a board is made of and how, and the distances that follow from that."""

from dataclasses import dataclass

from stripflow.parts.bend import Bend
from stripflow.pdk.base.grid import rounded
from stripflow.pdk.library.screws import MountingHole
from stripflow.pdk.library.stock import Stock
from stripflow.pdk.library.vias import Vias
from stripflow.pdk.models.line_model import LineModel
from stripflow.spec.editions import EDITIONS, Edition

# In substrate heights. At the first, lines side by side couple by about 1 %; the fringe field has
# all but died away at the others.
LOOSE_RUNS = 10.0
_NEIGHBOUR_SPACING = 3
_EDGE_MARGIN = 4
# Where a field solution judges the board. Runs then couple by about 5 %, which tuning makes up for.
TIGHT_RUNS = 4.0
# Room for the silkscreen, and for a hand.
_LEAST_EDGE_MARGIN = 4e-3


@dataclass(frozen=True)
class Process(LineModel):
    """Its frequency is the design's, at which lines get their impedance and delay."""

    stock: Stock
    runs_apart: float = LOOSE_RUNS
    """In substrate heights."""
    pour: bool = False
    holes: MountingHole | None = None
    highest_edge: float = 0.0
    """Of the pass bands and the required bands."""
    stops_deeply: bool = False
    """Whether so much rejection is required that what leaks from end to end matters."""
    edition: Edition = EDITIONS[-1]

    def __hash__(self) -> int:
        # It keys the caches of a tuning run, where hashing all its records would be slow.
        return hash(self.frequency)

    def bend(self, width: float, turn: int = 1) -> Bend:
        return Bend.of(width, self.substrate.height, self.rules.track, turn)

    @property
    def thickness(self) -> float:
        """The laminate's, in the wavelengths of a line that is as wide as that."""
        height = float(self.substrate.height)
        return height * self.frequency / self.velocity(height)

    @property
    def top(self) -> float:
        """The highest frequency that matters to the board."""
        return max(self.frequency, self.highest_edge)

    def vias_behind(self, pads: float) -> Vias:
        """Those that ground a chip whose pads are this wide."""
        return Vias.across(pads, self.rules, least=self.edition.vias)

    @property
    def screw_margin(self) -> float:
        """From any copper to the board's upper and lower edges, along which the screws lie."""
        return rounded(self.holes.reach + self.neighbour_spacing) if self.holes else 0.0

    @property
    def run_spacing(self) -> float:
        """Between the edges of lines that run side by side."""
        return max(self.runs_apart * float(self.substrate.height), self.neighbour_spacing)

    @property
    def neighbour_spacing(self) -> float:
        """Between copper that only passes by other copper, as round a corner."""
        return max(_NEIGHBOUR_SPACING * float(self.substrate.height), 2 * self.rules.gap)

    @property
    def edge_margin(self) -> float:
        """From a line to the board's edge."""
        least = max(_LEAST_EDGE_MARGIN, 2 * self.rules.copper_to_edge)
        return rounded(max(_EDGE_MARGIN * float(self.substrate.height), least))
