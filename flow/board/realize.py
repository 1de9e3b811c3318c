"""A network's elements as sections, with the line calculator's sizes and the exact values."""

from collections.abc import Callable

from stripflow.board.common import Common
from stripflow.board.lumped import chips_for
from stripflow.board.printed import stub_for, trace_for
from stripflow.board.process import Process
from stripflow.board.radial import radial_stub_for
from stripflow.board.section import Section, Slot
from stripflow.network.elements import Network
from stripflow.network.kinds import COMMON, KINDS
from stripflow.pdk.base.errors import DesignError

SECTIONS: dict[str, Callable[[Slot, Process], Section]] = {
    "line": trace_for,
    "shunt_open_stub": stub_for,
    "shunt_short_stub": stub_for,
    "shunt_radial_stub": radial_stub_for,
    COMMON.name: lambda slot, _: Common(slot.element),
    **{name: chips_for for name, kind in KINDS.items() if kind.is_lumped},
}
"""What each kind of element becomes. A function raises DesignError for one it cannot make."""


def realize(network: Network, process: Process) -> tuple[Section, ...]:
    sections: tuple[Section, ...] = ()
    for number, element in enumerate(network.elements, 1):
        name = f"element {number}, a {element.traits.label}"
        if element.kind not in SECTIONS:
            raise DesignError(f"{name}, has no form in microstrip; take another method")
        sections += (SECTIONS[element.kind](Slot(element, name, sections), process),)
    return sections
