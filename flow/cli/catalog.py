"""`stripflow list`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from stripflow.cli.outcome import AsJson
from stripflow.cli.terminal import print_json, print_table, say
from stripflow.pdk.base.units import MM, UM, show, show_mm

if TYPE_CHECKING:
    from stripflow.pdk.library.connectors import Connector
    from stripflow.pdk.library.laminates import Laminate
    from stripflow.pdk.library.packages import Package
    from stripflow.pdk.library.rules import Rules


def list_catalog(as_json: AsJson = False) -> None:
    """List the laminates, fab rules, connectors, packages and series that a spec can name."""
    from stripflow.pdk.library.connectors import shipped_connectors
    from stripflow.pdk.library.laminates import shipped_laminates
    from stripflow.pdk.library.packages import shipped_packages
    from stripflow.pdk.library.rules import shipped_rules
    from stripflow.pdk.library.stock import SERIES

    laminates, rules, connectors = shipped_laminates(), shipped_rules(), shipped_connectors()
    if as_json:
        print_json(
            {
                "laminates": [one.model_dump() for one in laminates],
                "rules": [one.model_dump() for one in rules],
                "connectors": [one.model_dump() for one in connectors],
                "packages": [one.model_dump() for one in shipped_packages()],
                "series": [
                    {"name": name, "values": [digits / 100 for digits in decade]}
                    for name, decade in SERIES.items()
                ],
            }
        )
        return
    _print_laminates(laminates)
    say()
    _print_rules(rules)
    say()
    _print_connectors(connectors)
    say()
    _print_packages(shipped_packages())
    say()
    say(f"series: {', '.join(SERIES)}")


def _print_laminates(laminates: "Sequence[Laminate]") -> None:
    rows = [
        (
            one.name,
            f"{one.er:g}",
            f"{one.tand:g}",
            f"{one.copper / UM:g}",
            " ".join(f"{each / MM:g}{'*' if each == one.height else ''}" for each in one.heights),
        )
        for one in laminates
    ]
    print_table(("laminate", "εr", "tan δ", "copper/µm", "heights/mm (* usual)"), rows)


def _print_rules(rules: "Sequence[Rules]") -> None:
    from stripflow.pdk.library.rules import LEAST_SIZES

    rows = [(one.name, *(f"{getattr(one, key) / MM:g}" for key in LEAST_SIZES)) for one in rules]
    print_table(("rules/mm", *LEAST_SIZES), rows)


def _print_connectors(connectors: "Sequence[Connector]") -> None:
    rows = [
        (one.name, show_mm(one.signal_length, one.signal_width), show_mm(2 * one.half_span))
        for one in connectors
    ]
    print_table(("connector", "signal pad", "span"), rows)


def _print_packages(packages: "Sequence[Package]") -> None:
    rows = [
        (
            one.name,
            " to ".join(show(end, "H") for end in one.inductor.span),
            f"{one.inductor.q:g}",
            " to ".join(show(end, "F") for end in one.capacitor.span),
        )
        for one in packages
    ]
    print_table(("package", "inductors", "Q at 1 GHz", "capacitors"), rows)
