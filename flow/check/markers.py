"""Violations as a marker file for KLayout's marker browser."""

import errno
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import klayout.db as kdb
import klayout.rdb as rdb

from stripflow.check.violations import RULES, Violation
from stripflow.pdk.base.units import UM

MARKER_SIDE = 400
"""The side of the square drawn round a fault, in µm: easy to see, yet a few tracks wide."""


def marker_bytes(violations: Iterable[Violation], cell_name: str) -> bytes:
    """Every rule gets a category, so that a clean file still shows what was checked."""
    database = rdb.ReportDatabase("stripflow")
    database.description = "stripflow checks"
    database.top_cell_name = cell_name
    cell = database.create_cell(cell_name)
    categories = {rule: database.create_category(rule) for rule in RULES}
    for rule, category in categories.items():
        category.description = RULES[rule]
    for violation in violations:
        item = database.create_item(cell.rdb_id(), categories[violation.rule].rdb_id())
        square = kdb.DBox(MARKER_SIDE, MARKER_SIDE).moved(violation.x / UM, violation.y / UM)
        item.add_value(square)
        item.add_value(violation.message)
    # KLayout takes no path that is not UTF-8, and has an error of its own for a full disk.
    with TemporaryDirectory(prefix="stripflow-") as folder:
        saved = Path(folder) / "markers.lyrdb"
        try:
            database.save(str(saved))
        except RuntimeError:
            raise OSError(errno.ENOSPC, f"no space left in {saved.parent.parent}") from None
        return saved.read_bytes()
