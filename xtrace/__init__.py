"""Watch a TRACE network recognize real speech. `docs/python.md` describes these names."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xtrace.api import InputError, Listener, Parameters, Winner, recognize, run_experiment

__all__ = ["InputError", "Listener", "Parameters", "Winner", "recognize", "run_experiment"]


def __getattr__(name: str) -> object:
    # Imported on first use, so that commands which need no network start quickly.
    if name not in __all__:
        raise AttributeError(f"module 'xtrace' has no attribute {name!r}")
    import importlib

    return getattr(importlib.import_module("xtrace.api"), name)
