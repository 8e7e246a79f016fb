"""Kernels: the inner loops, which Numba compiles when they are first called.

Numba keeps their machine code beside the source, or in the user's cache folder. A cache that is
stale, damaged or cannot be written only costs a compilation.
"""

import hashlib
import inspect
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

from xtrace import stopwatch
from xtrace.windows import load_cpp_runtime

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

compiling = threading.RLock()
"""Held while machine code is being made, here or in a helping process."""

_WITHOUT_ARRAYS = {"_nrt": False, "error_model": "numpy"}
"""For code that makes no arrays. Counting references to those it is given takes five times as long
as its work."""
_unregistered: list[tuple[Callable[..., Any], dict[str, Any]]] = []


def _callable_by_kernels(function: Function, **options: Any) -> Function:
    _unregistered.append((function, options))
    return function


def kernel(function: Function) -> Function:
    """Lets kernels call a function that makes no arrays. From Python, it stays plain Python."""
    return _callable_by_kernels(function, **_WITHOUT_ARRAYS)


def inlined(function: Function) -> Function:
    """A kernel that is called so often that handing it its arrays would cost more than its work."""
    return _callable_by_kernels(function, forceinline=True, **_WITHOUT_ARRAYS)


def array_kernel(function: Function) -> Function:
    """As `kernel`, for a function that makes arrays. It takes on its caller's arithmetic."""
    return _callable_by_kernels(function)


def register_kernels() -> None:
    """Makes them known to Numba, which takes a quarter of a second to import."""
    load_cpp_runtime()
    from numba.extending import register_jitable

    while _unregistered:
        function, options = _unregistered.pop()
        register_jitable(no_cfunc_wrapper=True, **options)(function)


class CompiledKernel(Generic[Arguments, Result]):
    """Decorates a kernel that Python calls. It releases the interpreter while it runs."""

    def __init__(self, function: Callable[Arguments, Result], **options: Any) -> None:
        self._function, self._options = function, options
        self._dispatcher: Any = None
        self._signatures = 0

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        if not self._signatures:
            self._load(arguments)
        try:
            result: Result = self._dispatcher(*arguments, **named)
        except OSError:  # it was compiled for other types, and the cache is full
            result = self._dispatcher(*arguments, **named)
        if len(self._dispatcher.overloads) > self._signatures:
            self._note_checksums()
        return result

    def is_cached(self) -> bool:
        """Whether a first call will probably find machine code."""
        return bool(self._signatures) or any(file.suffix == ".nbc" for file in self._files())

    def cache_folder(self) -> Path | None:
        """None if no folder can be written."""
        with compiling:
            self._dispatcher = self._dispatcher or self._new_dispatcher()
        path = self._dispatcher.stats.cache_path
        return Path(path) if path else None

    def _new_dispatcher(self) -> Any:
        register_kernels()
        from numba import njit

        # Numba names the cache after this, and by itself notices changes in only the one file.
        sources = sorted(Path(inspect.getfile(self._function)).parent.glob("*.py"))
        digest = hashlib.sha256(b"".join(map(Path.read_bytes, [*sources, Path(__file__)])))
        self._function.__qualname__ += f"_{digest.hexdigest()[:12]}"
        try:
            return njit(cache=True, nogil=True, **self._options)(self._function)
        except RuntimeError:  # no folder can be written
            return njit(nogil=True, **self._options)(self._function)

    def _files(self) -> list[Path]:
        folder = self.cache_folder()
        return list(folder.glob(f"*.{self._function.__qualname__}-*.nb[ic]")) if folder else []

    def _load(self, arguments: tuple[Any, ...]) -> None:
        """Damaged machine code would kill the process, so each file is checked first."""
        with compiling, stopwatch.timing():
            for file in self._files():
                with suppress(OSError):
                    if not _checksum_of(file).exists():
                        file.unlink()
            from numba import typeof

            with suppress(OSError):  # it is compiled all the same
                self._dispatcher.compile(tuple(map(typeof, arguments)))
            self._note_checksums()

    def _note_checksums(self) -> None:
        self._signatures = len(self._dispatcher.overloads)
        for file in self._files() if self._dispatcher.stats.cache_misses else ():
            with suppress(OSError):
                _checksum_of(file).touch()


def _checksum_of(file: Path) -> Path:
    """An empty file, whose name tells that this content was written whole."""
    return file.with_name(f"{hashlib.sha256(file.read_bytes()).hexdigest()[:24]}.checksum")


def compiled_without_arrays(
    function: Callable[Arguments, Result],
) -> CompiledKernel[Arguments, Result]:
    """A `CompiledKernel` that makes no arrays."""
    return CompiledKernel(function, **_WITHOUT_ARRAYS)


def compiled_arithmetic(
    function: Callable[Arguments, Result],
) -> CompiledKernel[Arguments, Result]:
    """A `CompiledKernel` of long sums, which may be added in any order."""
    return CompiledKernel(function, fastmath=True, error_model="numpy")
