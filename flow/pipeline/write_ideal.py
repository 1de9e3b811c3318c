"""The ideal network's own files, which may share a folder with a build's."""

import json
from pathlib import Path

from stripflow.export.lock import locked
from stripflow.export.staging import explained, replace_files
from stripflow.export.touchstone import touchstone_text
from stripflow.results import Synthesis


def write_ideal(
    synthesis: Synthesis, out: str | Path = "gds_out", *, plot: bool = False
) -> tuple[tuple[Path, ...], tuple[str, ...]]:
    """Writes NAME-ideal.s2p, and with `plot` NAME-ideal.html, into `out`/NAME.

    Returns the files, and a warning if a build of another network had to be withdrawn.
    """
    name, folder = synthesis.name, Path(out) / synthesis.name
    warnings: tuple[str, ...] = ()
    with explained(folder), locked(folder):
        texts = {folder / file: text for file, text in ideal_texts(synthesis, folder, plot).items()}
        is_stale = _holds_another_build(folder, synthesis)
        replace_files(texts, withdrawing=name if is_stale else None)
        if is_stale:
            warnings = (
                f"{folder} held a build of another network, so its fab zip and results.json were "
                "removed; its other files are out of date until you run `stripflow build` again",
            )
    return tuple(texts), warnings


def ideal_texts(synthesis: Synthesis, folder: Path, plot: bool = False) -> dict[str, str]:
    """By file name. An earlier page is redrawn, or it would contradict the files beside it."""
    comment = f"ideal network\n{synthesis.summary}"
    texts = {f"{synthesis.name}-ideal.s2p": touchstone_text(synthesis.response, comment)}
    page = f"{synthesis.name}-ideal.html"
    if plot or (folder / page).exists():
        from stripflow.report.ideal import ideal_html

        texts[page] = ideal_html(synthesis)
    return texts


def _holds_another_build(folder: Path, synthesis: Synthesis) -> bool:
    try:
        built = json.loads((folder / "results.json").read_bytes())["network"]
    except FileNotFoundError:
        return (folder / f"{synthesis.name}-fab.zip").exists()
    except (ValueError, LookupError, TypeError):
        return True
    return bool(built != synthesis.network.to_json())
