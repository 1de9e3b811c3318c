"""Plots a stepped line's model against scikit-rf's measurement, for the manual's accuracy page."""

import argparse
from pathlib import Path

import numpy as np
import skrf
from matplotlib.figure import Figure

from stripflow.parts.line import Line
from stripflow.parts.model import model
from stripflow.parts.step import with_steps
from stripflow.pdk.library.laminates import Substrate

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "stepped_line.png"
SUBSTRATE = Substrate(4.413, 0.0182, 1.55e-3, 50e-6, 0.15e-6, 1.7e-8, wideband_at=1e9)
LINES = (Line(3e-3, 50e-3), Line(8e-3, 20e-3), Line(1e-3, 20e-3), Line(3e-3, 50e-3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measurement", help="the path of MSL_Stepped_140.s2p")
    measured = skrf.Network(parser.parse_args().measurement)["0.1-6ghz"]
    frequency = measured.f
    curves = {"measured": (measured.s, "k-")}
    for label, chain, style in (("model", with_steps(LINES), "C3-"), ("lines alone", LINES, "C0:")):
        response = model(chain, SUBSTRATE, frequency).response(frequency, 50, 50, 50)
        curves[label] = response.s, style
        error = abs(response.loss + measured.s_db[:, 1, 0])[frequency <= 4e9]
        band = (frequency > 3e9) & (frequency <= 4e9)
        ours, theirs = (
            frequency[band][abs(s[band, 0, 0]).argmin()] for s in (response.s, measured.s)
        )
        print(
            f"{label}: |S21| is off by at most {error.max():.3f} dB up to 4 GHz; "
            f"the match is at {ours / 1e9:.2f} GHz, and measured at {theirs / 1e9:.2f} GHz"
        )
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, row in zip(figure.subplots(1, 2), (1, 0), strict=True):
        for label, (s, style) in curves.items():
            axes.plot(frequency / 1e9, 20 * np.log10(abs(s[:, row, 0])), style, label=label)
        axes.set(xlabel="GHz", ylabel=f"S{row + 1}1 in dB")
        axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
