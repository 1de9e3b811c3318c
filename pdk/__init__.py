"""Laminates, fab rules, connectors and the line calculator, in SI units.

The gdsfactory PDK object is `stripflow.pdk.technology.make_pdk`, apart because it is slow to load.
"""

from stripflow.pdk.connectors import load_connector
from stripflow.pdk.discontinuities import mitre
from stripflow.pdk.laminates import Substrate, load_laminate
from stripflow.pdk.microstrip import mode, width_for
from stripflow.pdk.rules import load_rules

__all__ = [
    "Substrate",
    "load_connector",
    "load_laminate",
    "load_rules",
    "mitre",
    "mode",
    "width_for",
]
