"""Where the tuning of a match starts: its pads, vias and junctions made up for."""

from stripflow.board.design import Design
from stripflow.board.feed_model import feed_model
from stripflow.network.analysis import cascade_of
from stripflow.network.cascade import Cascade
from stripflow.network.elements import Network
from stripflow.network.sampling import samples
from stripflow.tune.knobs import Knobs
from stripflow.tune.targets import WaveTarget
from stripflow.tune.tuner import Tuner


def with_parasitics_made_up(design: Design, network: Network) -> Design:
    """With the sizes and values that bring the board nearest to ideal elements in its feeds."""
    frequency, substrate = samples(network.passbands[0], 0), design.process.substrate
    first, second = design.entrances
    wanted = Cascade()
    for cascade in (
        feed_model(first.inward(), substrate, frequency),
        cascade_of(network.elements, frequency),
        feed_model(second.outward(), substrate, frequency),
    ):
        wanted.then(cascade)
    plain = Network(network.elements)
    target = WaveTarget(frequency, wanted.waves(plain.source, plain.load))
    tuner = Tuner(Knobs(design, network), plain, (), target)
    return tuner.follow(tuner.start).design
