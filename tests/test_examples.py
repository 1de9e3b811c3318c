import pytest

import stripflow
from support import EXAMPLES


@pytest.mark.parametrize("spec", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_an_example_meets_its_requirements(spec):
    result = stripflow.synthesize(spec)
    assert result.verdicts and result.passed
