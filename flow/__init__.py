"""From a filter or matching spec to a checked microstrip board."""

from importlib import import_module
from typing import TYPE_CHECKING

from stripflow.pdk.base.errors import DesignError, InputError

__version__ = "0.1.0"
__all__ = [
    "DesignError",
    "InputError",
    "__version__",
    "build",
    "compare",
    "simulate",
    "solve_gds",
    "survey",
    "synthesize",
]

if TYPE_CHECKING:
    from stripflow.em.solver import solve_gds
    from stripflow.pipeline.build import build
    from stripflow.pipeline.compare import compare
    from stripflow.pipeline.em import simulate
    from stripflow.pipeline.survey import survey
    from stripflow.pipeline.synthesize import synthesize
else:
    _ELSEWHERE = {"simulate": "pipeline.em", "solve_gds": "em.solver"}

    # On first use, because every command imports this package and few need the whole flow.
    def __getattr__(name: str) -> object:
        if name in __all__:
            module = _ELSEWHERE.get(name, f"pipeline.{name}")
            return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
