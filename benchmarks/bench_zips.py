"""Whether any of 1,000 everyday specs leaves as a fab zip that does not do what the spec says.

Run alone, it prints a line for each spec: `python benchmarks/bench_zips.py [FIRST] LAST`.
"""

import sys
import traceback
from collections import Counter
from collections.abc import Iterable, Iterator
from multiprocessing import Pool
from pathlib import Path
from tempfile import TemporaryDirectory

from audit import faults_of
from everyday_specs import everyday_spec
from timing import Row

import stripflow

SPECS = 1000
SOUND = ("passes", "risky", "fails", "no board")
WRONG = ("bad zip", "traceback", "violation")


def outcome_of(seed: int) -> tuple[str, str]:
    """One of SOUND or WRONG, and the details."""
    spec = everyday_spec(seed)
    with TemporaryDirectory() as out:
        try:
            result = stripflow.build(spec, out, advise=False)
        except stripflow.DesignError as error:
            return "no board", str(error)
        except Exception:
            return "traceback", traceback.format_exc()
        if result.violations:
            return "violation", str(result.violations[0])
        folder = Path(out, "design")
        has_zip = (folder / "design-fab.zip").exists()
        if has_zip and (faults := faults_of(spec, folder / "design.s2p")):
            return "bad zip", "; ".join(faults)
    return result.verdict, "; ".join(result.misses or result.risks)


def outcomes(seeds: Iterable[int]) -> Iterator[tuple[str, str]]:
    with Pool(maxtasksperchild=100) as pool:
        yield from pool.imap(outcome_of, seeds)


def rows() -> Iterator[Row]:
    counts = Counter(outcome for outcome, _ in outcomes(range(SPECS)))
    for outcome in WRONG:
        yield Row(f"{SPECS} everyday specs: {outcome}", counts[outcome], 0, "")
    share = 100 * (counts["passes"] + counts["risky"]) / SPECS
    yield Row(f"{SPECS} everyday specs that get a zip", share, 60, "%", at_least=True)


if __name__ == "__main__":
    seeds = range(*map(int, sys.argv[1:]))
    for seed, (outcome, details) in zip(seeds, outcomes(seeds), strict=True):
        print(seed, outcome, details, sep="\t", flush=True)
