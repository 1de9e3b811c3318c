"""From a filter or matching spec to a checked microstrip board."""

from importlib import import_module
from typing import TYPE_CHECKING

from stripflow.pdk.errors import DesignError, InputError

__version__ = "0.1.0"
__all__ = ["DesignError", "InputError", "__version__", "build", "synthesize"]

if TYPE_CHECKING:
    from stripflow.pipeline.build import build
    from stripflow.pipeline.synthesize import synthesize
else:
    # On first use, because every command imports this package and few need the whole flow.
    def __getattr__(name: str) -> object:
        if name in __all__:
            return getattr(import_module(f"{__name__}.pipeline.{name}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
