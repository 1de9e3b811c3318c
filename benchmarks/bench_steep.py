"""How many seeded jobs for the responses with zeros pass by their field solution."""

from collections.abc import Iterator
from contextlib import suppress
from tempfile import TemporaryDirectory

from steep_specs import steep_spec
from timing import Row

import stripflow

# Seeds under 100 were looked at while the flow was written.
SEEDS = range(100, 124)


def rows() -> Iterator[Row]:
    passed = 0
    with TemporaryDirectory() as out:
        for seed in SEEDS:
            with suppress(stripflow.DesignError):
                passed += stripflow.build(steep_spec(seed), out, advise=False).passed
    yield Row("seeded jobs that pass", 100 * passed / len(SEEDS), 90, "%", at_least=True)
