"""The probes' time signals: when they have settled, and their spectra."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from stripflow.pdk.base.arrays import Complex, Real
from stripflow.pdk.measured.waves import REFERENCE

Recording = Mapping[str, str]
"""The text of each probe's file, by the probe's name."""

# Of the incident wave: how little the spectra may change from one checkpoint to the next. That is
# -50 dB, a judgement of ring-down time against ripple in the result.
SETTLED = 3e-3
_CHECKPOINT_STEP = 1.2  # A run then overshoots its settling by a fifth at most.
_MOST_CHECKPOINTS = 17  # The last is at 18 times the first.
_WATCHED_FREQUENCIES = 240  # A round figure: time against a narrow resonance missed.
# The absorbing walls keep a faint static field, which would never settle near DC.
_LOWEST_WATCHED = 0.04
# Spurious bands ring longest and matter least.
_BEYOND_FOCUS = 0.15
_TAPER = 0.15  # The share of the record that fades out, so that its cut does not ripple.
# Samples times frequencies in one step of the transform.
_CHUNK = 2**21


@dataclass(frozen=True)
class Timing:
    top: float
    """The highest frequency wanted."""
    focus: float
    """The highest that matters in full."""
    transit: float
    """By when the pulse has reached every port."""

    @property
    def pulse_top(self) -> float:
        """Where the pulse's spectrum is 20 dB down."""
        return 1.3 * self.top

    def checkpoints(self) -> list[float]:
        """Fixed times, so that a result does not depend on when the solver was stopped."""
        # The first term is the length of openEMS's Gaussian pulse.
        first = 9 / (math.pi * self.pulse_top) + self.transit
        return [first * _CHECKPOINT_STEP**n for n in range(_MOST_CHECKPOINTS)]

    @property
    def longest(self) -> float:
        return 1.01 * self.checkpoints()[-1]


def _probe_names(ports: int) -> Iterator[str]:
    return (name for n in range(1, ports + 1) for name in (f"v{n}", f"i{n}a", f"i{n}b"))


def read_recording(folder: Path, key: str, ports: int) -> Recording | None:
    try:
        return {
            name: (folder / f"{key}-{name}").read_text(encoding="ascii", errors="replace")
            for name in _probe_names(ports)
        }
    except OSError:
        return None


class Signals:
    """One run's probes. Raises ValueError for a recording that is not one."""

    def __init__(self, recording: Recording, ports: int, excited: int, timing: Timing) -> None:
        self._samples = {name: _parsed(text) for name, text in recording.items()}
        self._ports, self._excited, self._timing = ports, excited, timing
        self.duration = min(each[-1, 0] if len(each) else 0.0 for each in self._samples.values())
        if self.duration and not self._share_their_times():
            raise ValueError("the probes are not of one run")

    def _share_their_times(self) -> bool:
        """But for the half step by which the currents lag."""
        count = min(map(len, self._samples.values()))
        times = np.array([each[:count, 0] for each in self._samples.values()])
        return count < 2 or bool(np.ptp(times, axis=0).max() < 0.9 * (times[0, 1] - times[0, 0]))

    @property
    def is_complete(self) -> bool:
        """Whether it has settled, or has gone on for as long as any run may."""
        return self.duration >= self._timing.checkpoints()[-1] or self.settling()[1] <= SETTLED

    @property
    def is_usable(self) -> bool:
        """Whether the pulse has left its source and passed every port."""
        voltage = self._samples[f"v{self._excited}"][:, 1]
        return self.duration >= self._timing.checkpoints()[0] and bool(voltage.any())

    def settling(self) -> tuple[float, float]:
        """The time up to which the signals are used, and how much they changed on the way there."""
        frequency = self._timing.top * np.linspace(_LOWEST_WATCHED, 1, _WATCHED_FREQUENCIES)
        weight = np.where(frequency <= self._timing.focus, 1, _BEYOND_FOCUS)
        times = [time for time in self._timing.checkpoints() if time <= self.duration]
        change, before = math.inf, None
        # A run that the solver ended by itself has its last samples to offer too.
        for time in [*times, self.duration] if times else []:
            if before is not None and time == self.duration:
                before = self.waves(frequency, time / _CHECKPOINT_STEP)
            now = self.waves(frequency, time)
            if before is not None:
                change = float((weight * abs(now - before) / abs(now[0, self._excited - 1])).max())
                if change <= SETTLED:
                    return time, change
            before = now
        return self.duration, change

    def waves(self, frequency: Real, until: float) -> Complex:
        """Incident and outgoing × ports × frequencies."""
        numbers = range(1, self._ports + 1)
        voltage = self._spectra([f"v{n}" for n in numbers], frequency, until)
        currents = self._spectra([f"i{n}{s}" for s in "ab" for n in numbers], frequency, until)
        current = (currents[: self._ports] + currents[self._ports :]) / 2
        return np.array([voltage + REFERENCE * current, voltage - REFERENCE * current])

    def _spectra(self, names: list[str], frequency: Real, until: float) -> Complex:
        """Of probes that share their sampling times."""
        time = self._samples[names[0]][:, 0]
        time = time[time <= until]
        fade = np.sin(np.pi / 2 * np.minimum((until - time) / (_TAPER * until), 1)) ** 2
        values = np.array([self._samples[name][: len(time), 1] for name in names]) * fade
        spectra = np.zeros((len(names), len(frequency)), complex)
        size = max(_CHUNK // len(frequency), 1)
        for start in range(0, len(time), size):
            chunk = slice(start, start + size)
            spectra += values[:, chunk] @ np.exp(-2j * np.pi * np.outer(time[chunk], frequency))
        return spectra


def _parsed(text: str) -> Real:
    """Time and value. The last line may still be being written."""
    rows = [line for line in text.split("\n")[:-1] if not line.startswith("%")]
    samples = np.array(" ".join(rows).split(), float).reshape(-1, 2)
    if not np.isfinite(samples).all():
        raise ValueError("the fields grew without bound")
    steps = np.diff(samples[:, 0])
    if steps.size and not 0 < steps.max() < 1.5 * steps.min():
        raise ValueError("samples are missing")
    return samples
