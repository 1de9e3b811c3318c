"""Laminates, fab rules, connectors and the line calculator, in SI units.

The gdsfactory PDK object is `stripflow.pdk.technology.make_pdk`, apart because it is slow to load.
"""

from stripflow.pdk.library.connectors import load_connector
from stripflow.pdk.library.laminates import Substrate, load_laminate
from stripflow.pdk.library.rules import load_rules
from stripflow.pdk.models.discontinuities import mitre
from stripflow.pdk.models.microstrip import mode, width_for

__all__ = [
    "Substrate",
    "load_connector",
    "load_laminate",
    "load_rules",
    "mitre",
    "mode",
    "width_for",
]
