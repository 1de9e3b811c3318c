"""What the fab must know beyond the geometry: a note for people, and the job file for CAM."""

import json
import uuid
from collections import Counter
from collections.abc import Sequence
from textwrap import wrap

from stripflow.draw.artwork import NM, Artwork
from stripflow.export.escape import file_stem, one_line
from stripflow.export.excellon import Hole
from stripflow.export.gerber import FILMS, NM_PER_MM
from stripflow.pdk import layers
from stripflow.pdk.base.units import MM, UM
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.rules import Rules

_FINISH = (
    "The solder mask is open over the RF copper on purpose: mask on a line lowers its",
    "impedance. Shapes in the mask files are openings; do not cover them.",
    "Immersion silver or OSP is preferred. The nickel in ENIG adds loss; HASL is uneven.",
    "Copper is drawn at its finished size. Do not add thieving, logos or order numbers",
    "to the copper, and keep any order number away from the RF lines.",
)
_ASSEMBLY = (
    "Surface-mount parts go on the top only; the paste file is their stencil.",
    "bom.csv and positions.csv come beside this zip, and share its origin.",
    "They are RF parts: ask before fitting another series, size or tolerance.",
)


def note_text(
    name: str,
    artwork: Artwork,
    holes: Sequence[Hole],
    substrate: Substrate,
    rules: Rules,
    launches: Sequence[tuple[float, float]],
    verdict: Sequence[str],
) -> str:
    stem = file_stem(name)
    files = [f"{stem}.{film.extension}  {film.description}" for film in FILMS]
    if holes:
        files.append(f"{stem}.drl  plated holes (Excellon)")
    width, height = _size(artwork)
    sections = {
        "Verdict, for whoever orders": [line for text in verdict for line in wrap(text, 86)],
        "Board": [
            f"{width:g} x {height:g} mm, two layers. The edge is the middle of the outline's line.",
            "All files are in millimetres, seen from the top, and share one origin.",
        ],
        "Laminate and stack-up": _stack_up(substrate),
        "Holes": _drill_table(holes),
        f"Rules ({rules.name})": _limits(rules),
        "Mask and finish": _FINISH,
        "Edge launches": _launch_pads(artwork, rules, launches),
        "Assembly": () if artwork.regions[layers.PASTE].is_empty() else _ASSEMBLY,
        "Files": [*files, f"{stem}.gbrjob  Gerber job file"],
    }
    lines = [f"{name}: fabrication note"]
    for heading, body in sections.items():
        if body:
            lines += ["", heading, *(f"  {line}" for line in body)]
    return "".join(f"{one_line(line)}\n" for line in lines)


def job_text(name: str, artwork: Artwork, substrate: Substrate, rules: Rules) -> str:
    """The board as Ucamco's Gerber Job Format describes it, in millimetres."""
    width, height = _size(artwork)
    stem = file_stem(name)
    copper = {"Type": "Copper", "Thickness": _mm(substrate.copper)}
    dielectric = {
        "Type": "Dielectric",
        "Thickness": _mm(float(substrate.height)),
        "Material": substrate.name,
        "DielectricConstant": float(substrate.er),
        "LossTangent": float(substrate.tand),
    }
    project = {"Name": name, "GUID": str(uuid.uuid5(uuid.NAMESPACE_OID, stem)), "Revision": "1"}
    job = {
        "Header": {"GenerationSoftware": {"Vendor": "stripflow", "Application": "stripflow"}},
        "GeneralSpecs": {
            "ProjectId": project,
            "Size": {"X": width, "Y": height},
            "LayerNumber": 2,
            "BoardThickness": _thickness(substrate),
        },
        "DesignRules": [
            {
                "Layers": "Outer",
                "MinLineWidth": _mm(rules.track),
                "TrackToTrack": _mm(rules.gap),
                "RegionToRegion": _mm(rules.gap),
            }
        ],
        "FilesAttributes": [
            {
                "Path": f"{stem}.{film.extension}",
                "FileFunction": film.file_function,
                "FilePolarity": "Negative" if film.negative else "Positive",
            }
            for film in FILMS
        ],
        "MaterialStackup": [copper, dielectric, copper],
    }
    return json.dumps(job, indent=2) + "\n"


def _stack_up(substrate: Substrate) -> list[str]:
    copper = f"{substrate.copper / UM:.4g} um finished"
    return [
        f"Top copper     {copper}",
        f"Dielectric     {substrate.name}, {_mm(float(substrate.height)):g} mm",
        f"Bottom copper  {copper}, ground plane",
        f"Over copper    {_thickness(substrate):g} mm",
        f"Designed for Dk {float(substrate.er):g} and loss tangent {float(substrate.tand):g}.",
        "This is an RF circuit: ask before using another laminate or thickness.",
    ]


def _drill_table(holes: Sequence[Hole]) -> list[str]:
    counts = Counter(hole.diameter for hole in holes)
    table = [f"{count} x {size:g} mm finished size, plated" for size, count in counts.items()]
    return table or ["This board has no holes, so there is no drill file."]


def _limits(rules: Rules) -> list[str]:
    least = {
        "Track": rules.track,
        "Gap": rules.gap,
        "Drill": rules.drill,
        "Annular ring": rules.annular_ring,
        "Hole to hole": rules.hole_to_hole,
        "Copper to edge": rules.copper_to_edge,
        "Mask web": rules.mask_web,
    }
    return [f"{rule:<15}{_mm(size):g} mm or more" for rule, size in least.items()]


def _launch_pads(
    artwork: Artwork, rules: Rules, launches: Sequence[tuple[float, float]]
) -> list[str]:
    if not launches:
        return []
    lines = [
        "The launch pads break the copper-to-edge rule on purpose. Do not trim or pull back",
        "their copper, and put no break-off tabs there.",
        *(f"Launch at x = {_mm(x):.3f} mm, y = {_mm(y):.3f} mm" for x, y in launches),
    ]
    inside = artwork.regions[layers.BOARD].sized(-round(rules.copper_to_edge / NM))
    for side, layer in (("Top", layers.TOP_COPPER), ("Bottom", layers.BOTTOM_COPPER)):
        boxes = (pad.bbox() for pad in (artwork.regions[layer] - inside).each())
        for edges in sorted((box.left, box.right, box.bottom, box.top) for box in boxes):
            left, right, bottom, top = (f"{nm / NM_PER_MM:.3f}" for nm in edges)
            lines.append(
                f"{side} copper at the edge: x = {left} to {right} mm, y = {bottom} to {top} mm"
            )
    return lines


def _size(artwork: Artwork) -> tuple[float, float]:
    box = artwork.regions[layers.BOARD].bbox()
    return _mm(box.width() * NM), _mm(box.height() * NM)


def _thickness(substrate: Substrate) -> float:
    return _mm(float(substrate.height) + 2 * substrate.copper)


def _mm(metres: float) -> float:
    # Adding zero turns -0.0 into 0.0.
    return round(metres / MM, 4) + 0.0
