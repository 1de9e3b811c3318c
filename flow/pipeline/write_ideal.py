"""The ideal network's own files, which may share a folder with a build's."""

import json
from pathlib import Path

from stripflow.export.lock import locked
from stripflow.export.staging import withdraw
from stripflow.export.touchstone import touchstone_text
from stripflow.pdk.errors import InputError
from stripflow.results import Synthesis

_PARTIAL = ".stripflow-partial"


def write_ideal(
    synthesis: Synthesis, out: str | Path = "gds_out", *, plot: bool = False
) -> tuple[tuple[Path, ...], tuple[str, ...]]:
    """Writes NAME-ideal.s2p, and with `plot` NAME-ideal.html, into `out`/NAME.

    Returns the files, and a warning if a build of another network had to be withdrawn.
    """
    name, folder = synthesis.name, Path(out) / synthesis.name
    page = folder / f"{name}-ideal.html"
    comment = f"ideal network\n{synthesis.summary}"
    texts = {folder / f"{name}-ideal.s2p": touchstone_text(synthesis.response, comment)}
    warnings: tuple[str, ...] = ()
    try:
        # An earlier page is redrawn, or it would contradict the Touchstone file beside it.
        if plot or page.exists():
            from stripflow.report.ideal import ideal_html

            texts[page] = ideal_html(synthesis)
        if _holds_another_build(folder, synthesis):
            withdraw(folder, name)
            warnings = (
                f"{folder} held a build of another network, so its fab zip and results.json were "
                "removed; its other files are out of date until you run `stripflow build` again",
            )
        with locked(folder):
            for file, text in texts.items():
                _replace(file, text)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror or error}); choose another folder with --out",
            file=str(folder),
        ) from None
    return tuple(texts), warnings


def _holds_another_build(folder: Path, synthesis: Synthesis) -> bool:
    try:
        built = json.loads((folder / "results.json").read_bytes())["network"]
    except FileNotFoundError:
        return (folder / f"{synthesis.name}-fab.zip").exists()
    except (ValueError, LookupError, TypeError):
        return True
    return bool(built != synthesis.network.to_json())


def _replace(file: Path, text: str) -> None:
    """A reader sees the old file or the new one, never a part."""
    partial = file.with_name(_PARTIAL)
    try:
        partial.write_bytes(text.encode(errors="replace"))
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)
