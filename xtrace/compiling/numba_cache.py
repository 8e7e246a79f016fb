"""The cache of the functions that Numba itself runs, such as the aligner's and the rivals'.

Numba keeps compiled functions beside their source, or in the user's cache folder where the
installation is read-only. By itself it fails where neither can be written, on a full disk, and on
a damaged cache. After `prepare_numba`, each of those only costs a compilation.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from xtrace.compiling import stopwatch


def prepare_numba() -> None:
    """Called once, as `xtrace` is imported. It does not import Numba itself."""
    if "numba" in sys.modules:
        _adapt_numba()
    else:
        sys.meta_path.insert(0, _AfterImport)


class _AfterImport:
    """Waits for Numba, which takes longer to import than some commands take to run."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: ModuleType | None = None, /
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == "numba" else None
        if spec and spec.loader:
            loader: Any = spec.loader
            load = loader.exec_module

            def load_and_adapt(module: ModuleType) -> None:
                from xtrace.windows import load_cpp_runtime

                load_cpp_runtime()
                load(module)
                _adapt_numba()

            loader.exec_module = load_and_adapt
        return spec


def _adapt_numba() -> None:
    from numba.core import caching, dispatcher, event

    class Stopwatch(event.Listener):
        def on_start(self, _: object) -> None:
            stopwatch.start()

        def on_end(self, _: object) -> None:
            stopwatch.stop()

    class ForgivingCache(caching.FunctionCache):
        def load_overload(self, *key: Any) -> Any:
            try:
                return super().load_overload(*key)
            except Exception:  # a damaged file can raise anything
                with suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, *entry: Any) -> None:
            with suppress(OSError):
                super().save_overload(*entry)

    def cache_for(function: Any) -> Any:
        try:
            return ForgivingCache(function)
        except RuntimeError:  # no folder can be written
            return caching.NullCache()

    event.register("numba:compile", Stopwatch())
    vars(dispatcher)["FunctionCache"] = cache_for
