"""Builds every example, and writes gallery.md with their pictures. Run by `make gallery`."""

from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import stripflow

DOCS = Path(__file__).parent
PICTURES = DOCS / "images" / "gallery"
COLUMNS = 2
COLOURS = 48


def entry(spec: Path, out: str) -> str:
    built = stripflow.build(spec, out)
    picture = Image.open(built.folder / f"{spec.stem}.png").reduce(2).quantize(COLOURS)
    picture.save(PICTURES / f"{spec.stem}.png", optimize=True)
    link = f"[{spec.stem}](../../examples/{spec.name})"
    image = f"![{spec.stem}](../images/gallery/{spec.stem}.png)"
    return f"{image}<br>{link}: {built.synthesis.summary}"


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    with TemporaryDirectory() as out:
        cells = [entry(spec, out) for spec in sorted(DOCS.parent.glob("examples/*.toml"))]
    rows = [
        "| " + " | ".join(cells[at : at + COLUMNS]) + " |" for at in range(0, len(cells), COLUMNS)
    ]
    head = [
        "# Gallery",
        "",
        "Each picture is the board that `stripflow build` makes from one spec in `examples/`.",
        "",
        "| | |",
        "|---|---|",
    ]
    (DOCS / "start" / "gallery.md").write_text("\n".join([*head, *rows, ""]), encoding="utf-8")
