"""Watch a TRACE network recognize real speech. `docs/python.md` describes these names."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xtrace.api.experiments import run_experiment
    from xtrace.api.marks import Marks, align, measure, read_marks
    from xtrace.api.recognizing import Listener, listen, recognize
    from xtrace.api.runs import Run, open_run
    from xtrace.errors import InputError
    from xtrace.network.network import Winner
    from xtrace.network.parameters import Parameters

__all__ = [
    "InputError", "Listener", "Marks", "Parameters", "Run", "Winner", "align", "listen", "measure",
    "open_run", "read_marks", "recognize", "run_experiment",
]  # fmt: skip

_MODULE_OF = {
    "InputError": "errors",
    "Parameters": "network.parameters",
    "Winner": "network.network",
    "run_experiment": "api.experiments",
    **dict.fromkeys(["Listener", "listen", "recognize"], "api.recognizing"),
    **dict.fromkeys(["Run", "open_run"], "api.runs"),
    **dict.fromkeys(["Marks", "align", "measure", "read_marks"], "api.marks"),
}


def __getattr__(name: str) -> object:
    # Imported on first use, so that commands which need no network start quickly.
    if name not in __all__:
        raise AttributeError(f"module 'xtrace' has no attribute {name!r}")
    import importlib

    return getattr(importlib.import_module(f"xtrace.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
