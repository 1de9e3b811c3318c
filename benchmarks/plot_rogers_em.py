"""Plots both Rogers boards, predicted and solved by openEMS, for the manual's accuracy page."""

from pathlib import Path

import numpy as np
from em_cases import BOARDS, GHZ, board_of, half_power, predicted, solved
from matplotlib.figure import Figure

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "rogers_em.png"


def main() -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    names = "rogers_straight", "rogers_meander"
    for axes, name in zip(figure.subplots(1, 2, sharey=True), names, strict=True):
        board, top = board_of(BOARDS[name].spec), BOARDS[name].top
        for label, curve, style in (
            ("openEMS", solved(board, top, "quick"), "k"),
            ("model", predicted(board, top), "C3--"),
        ):
            lines = axes.plot(curve.frequency / GHZ, 20 * np.log10(abs(curve.s[:, :, 0])), style)
            lines[0].set(linewidth=0.7)
            lines[1].set(label=f"{label}: 3 dB at {half_power(curve) / GHZ:.3f} GHz")
        axes.set(title=name, xlabel="GHz", ylabel="S21 and S11 (thin) in dB", ylim=(-45, 1))
        axes.label_outer()
        axes.grid(alpha=0.3)
        axes.legend(loc="lower center")
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
