"""Our layers and a substrate as a gdsfactory PDK."""

from collections.abc import Callable, Mapping

import gdsfactory as gf
from gdsfactory.technology import LayerLevel, LayerMap, LayerStack, LogicalLayer

from stripflow.pdk import layers
from stripflow.pdk.base.units import UM
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import width_for


class _Layers(LayerMap):
    TOP_COPPER = layers.TOP_COPPER
    BOTTOM_COPPER = layers.BOTTOM_COPPER
    DRILL = layers.DRILL
    TOP_MASK = layers.TOP_MASK
    PASTE = layers.PASTE
    SILK = layers.SILK
    BOARD = layers.BOARD
    BOTTOM_MASK = layers.BOTTOM_MASK


def make_pdk(
    substrate: Substrate, cells: Mapping[str, Callable[..., gf.Component]] | None = None
) -> gf.Pdk:
    """With the layer stack, and the cross-section `microstrip(z0, frequency)`. It is not active."""

    def microstrip(z0: float = 50.0, frequency: float = 1e9) -> gf.CrossSection:
        width = 2 * round(width_for(substrate, z0, frequency) / UM / 2)
        copper = gf.Section(
            width=width,
            layer=layers.TOP_COPPER,
            port_names=("e1", "e2"),
            port_types=("electrical", "electrical"),
        )
        opening = gf.Section(width=width, layer=layers.TOP_MASK, name="opening")
        return gf.CrossSection(sections=(copper, opening), radius=3 * width)

    height, copper = substrate.height / UM, substrate.copper / UM
    levels = {
        "ground": (layers.BOTTOM_COPPER, -copper, copper, "copper"),
        "laminate": (layers.BOARD, 0.0, height, substrate.name),
        "via": (layers.DRILL, 0.0, height, "copper"),
        "signal": (layers.TOP_COPPER, height, copper, "copper"),
    }
    stack = {
        name: LayerLevel(
            layer=LogicalLayer(layer=layer), zmin=zmin, thickness=thickness, material=material
        )
        for name, (layer, zmin, thickness, material) in levels.items()
    }
    return gf.Pdk(
        name="stripflow",
        layers=_Layers,
        layer_stack=LayerStack(layers=stack),
        cross_sections={"microstrip": microstrip},
        cells=dict(cells or {}),
    )
