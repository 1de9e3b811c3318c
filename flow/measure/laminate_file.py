"""A laminate as the TOML file that a spec's `laminate` loads."""

import json

from stripflow.measure.comparison import Comparison
from stripflow.pdk.base.units import MM, UM, show_band
from stripflow.pdk.library.laminates import Laminate


def fitted_laminate_text(comparison: Comparison, laminate: Laminate) -> str:
    fit, substrate = comparison.fit, comparison.board.substrate
    held = "".join(f"; {name} held" for name in ("er", "tand") if name not in fit.uncertainty)
    fitted = {
        "source": f"Fitted to {comparison.file}, {show_band(*comparison.band)}, "
        f"with an rms error in S of {fit.rms:.2g}{held}",
        "er": fit.values.er,
        "tand": fit.values.tand,
        "height": substrate.height,
        "copper": substrate.copper,
    }
    return laminate_text(laminate.model_copy(update=fitted))


def laminate_text(laminate: Laminate) -> str:
    values = {
        "name": laminate.name,
        "source": laminate.source,
        "er": float(f"{laminate.er:.6g}"),
        "tand": float(f"{laminate.tand:.4g}"),
        "dielectric": laminate.dielectric,
        "at": f"{laminate.at / 1e9:.10g} GHz",
        "height": f"{laminate.height / MM:.10g} mm" if laminate.height else None,
        "heights": [f"{height / MM:.10g} mm" for height in laminate.heights],
        "copper": f"{laminate.copper / UM:.10g} um",
        "roughness": f"{laminate.roughness / UM:.10g} um",
        "resistivity": laminate.resistivity,
        "er_tolerance": f"{100 * laminate.er_tolerance:.10g} %",
        "height_tolerance": f"{100 * laminate.height_tolerance:.10g} %",
    }
    # JSON's values are TOML's too, except that TOML wants DEL escaped.
    return "".join(
        f"{key} = {json.dumps(value, ensure_ascii=False)}\n".replace("\x7f", "\\u007f")
        for key, value in values.items()
        if value is not None
    )
