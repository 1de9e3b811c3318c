"""Fits the model of a radial stub to the planar solver, and prints its constants.

It takes 3 minutes or so. With no loss and copper of no thickness, sizes count in heights.
"""

from itertools import chain

from fit_junctions import fit, report, spread
from junction_shapes import Sample
from radial_shapes import RANGES, Shape, samples

from stripflow.pdk.models import radial


def stubs(count: int, seed: int) -> list[tuple[Sample, Sample]]:
    shapes = [Shape(*sizes) for sizes in spread(count, *RANGES, seed=seed)]
    return [samples(shape, shape.solved()) for shape in shapes]


def main() -> None:
    fitted = stubs(36, seed=0)
    fit(radial, list(chain(*fitted)), THROAT=(0, 0, 0), SPREAD=(0, 0), SIDES=(0, 0), RIM=(0, 0))
    for what, found in (("radial stubs", fitted), ("others, not fitted", stubs(24, seed=1))):
        for figure, each in zip(("notch", "capacitance"), zip(*found, strict=True), strict=True):
            report(f"{what}: {figure}", each, "%")


if __name__ == "__main__":
    main()
