"""The checks as a deck that the KLayout application runs on its own."""

from importlib.resources import files

import jinja2

from stripflow.check import drills, geometry, markers, outline
from stripflow.check.violations import RULES
from stripflow.pdk import layers
from stripflow.pdk.library.rules import LEAST_SIZES, Rules


def deck_text(rules: Rules, artwork_cell_name: str) -> str:
    """A .drc deck that finds what `check` finds."""
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters["ruby"] = _ruby_string
    template = files("stripflow.check").joinpath("deck.drc.j2").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        rules_name=rules.name,
        cell_name=artwork_cell_name,
        limits={name: geometry.limit_nm(getattr(rules, name)) for name in LEAST_SIZES},
        max_size=[geometry.limit_nm(side) for side in rules.max_size],
        descriptions=RULES,
        layers=layers,
        geometry=geometry,
        drills=drills,
        outline=outline,
        markers=markers,
    )


def _ruby_string(text: str) -> str:
    """A literal in which only letters, digits and a few harmless signs stand for themselves."""
    escaped = (
        chr(byte) if bytes([byte]).isalnum() or byte in b" _-.," else f"\\x{byte:02X}"
        for byte in text.encode(errors="replace")
    )
    return f'"{"".join(escaped)}"'
