"""The ideal network's own files, which may share a folder with a build's."""

import json
from pathlib import Path

from stripflow.export.folder import held, publish
from stripflow.export.touchstone import touchstone_text
from stripflow.results import Synthesis


def write_ideal(
    synthesis: Synthesis, out: str | Path, *, plot: bool
) -> tuple[tuple[Path, ...], tuple[str, ...]]:
    """Writes NAME-ideal.s2p or .s3p, and with `plot` NAME-ideal.html, into `out`/NAME.

    Returns the files, and a warning if a build of another network had to be withdrawn.
    """
    name, folder = synthesis.name, Path(out) / synthesis.name
    with held(folder):
        files = {f"{name}-ideal.{synthesis.response.suffix}": ideal_touchstone(synthesis)}
        if page := ideal_page(synthesis, folder, plot):
            files[f"{name}-ideal.html"] = page
        is_stale = _holds_another_build(folder, synthesis)
        publish(folder, files, withdrawing=name if is_stale else None)
    warning = (
        f"{folder} held a build of another network, so its fab zip and results.json were "
        "removed; its other files are out of date until you run `stripflow build` again"
    )
    return tuple(folder / file for file in files), (warning,) if is_stale else ()


def ideal_touchstone(synthesis: Synthesis) -> str:
    return touchstone_text(synthesis.response, f"ideal network\n{synthesis.summary}")


def ideal_page(synthesis: Synthesis, folder: Path, plot: bool = False) -> str | None:
    """An earlier page is redrawn unasked, or it would contradict the files beside it."""
    if not (plot or (folder / f"{synthesis.name}-ideal.html").exists()):
        return None
    from stripflow.report.ideal import ideal_html

    return ideal_html(synthesis)


def _holds_another_build(folder: Path, synthesis: Synthesis) -> bool:
    try:
        built = json.loads((folder / "results.json").read_bytes())["network"]
    except FileNotFoundError:
        return (folder / f"{synthesis.name}-fab.zip").exists()
    except (ValueError, LookupError, TypeError):
        return True
    return bool(built != synthesis.network.to_json())
