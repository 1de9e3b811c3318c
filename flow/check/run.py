"""Every rule, run on an artwork. deck.drc.j2 does the same in the KLayout application."""

from collections.abc import Iterator

from stripflow.check.drills import drill_faults
from stripflow.check.geometry import CORNER_ANGLE, SLACK, Islands, faults, limit_nm, pair_marks
from stripflow.check.nets import net_faults
from stripflow.check.outline import outline_faults
from stripflow.check.violations import Violation
from stripflow.draw.artwork import Artwork
from stripflow.pdk import layers
from stripflow.pdk.base.progress import tick
from stripflow.pdk.library.rules import Rules

_FACES = {
    "top": (layers.TOP_COPPER, layers.TOP_MASK),
    "bottom": (layers.BOTTOM_COPPER, layers.BOTTOM_MASK),
}


def check(artwork: Artwork, rules: Rules) -> tuple[Violation, ...]:
    """The artwork's faults, sorted by rule and place."""
    holes = artwork.regions[layers.DRILL]
    drills = Islands(holes)
    plated = {face: artwork.regions[copper] | holes for face, (copper, _) in _FACES.items()}
    found = [
        *_narrow_faults(artwork, rules),
        *drill_faults(drills, plated, rules),
        *outline_faults(artwork, rules),
        *net_faults(artwork, drills, plated),
    ]
    return tuple(sorted(found))


def _narrow_faults(artwork: Artwork, rules: Rules) -> Iterator[Violation]:
    for face, (copper_layer, mask_layer) in _FACES.items():
        copper, mask = artwork.regions[copper_layer], artwork.regions[mask_layer]
        for rule, find, limit in (
            ("track", copper.width_check, rules.track),
            ("gap", copper.isolated_check, rules.gap),
            ("notch", copper.notch_check, rules.gap),
            ("mask_web", mask.space_check, rules.mask_web),
        ):
            tick()
            pairs = find(limit_nm(limit) - SLACK, ignore_angle=CORNER_ANGLE)
            yield from faults(rule, pair_marks(pairs, f"{face} {rule.replace('_', ' ')}", limit))
