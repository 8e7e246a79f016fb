"""Declaring and calling the kernels of TRACE and its front end.

Importing and starting Numba takes longer than recognizing a word. So Numba only translates these
kernels, once (`translating`). Their machine code is stored (`store`), and later runs call it
directly. A kernel cannot make an array, and it checks no index.
"""

import ctypes
import struct
import threading
from collections.abc import Callable
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeVar

import numpy as np

from xtrace.compiling import stopwatch

Function = TypeVar("Function", bound=Callable[..., Any])

Layout = Any
"""An argument's type: `int`, `float`, `bool`, (dtype, dimensions) or (tuple class, layouts)."""

_MACHINE_CALL = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
"""It is given the arguments as 64-bit numbers. ctypes releases the interpreter meanwhile."""
_PLAIN_ARRAY = 0x101
"""NumPy's flags for C order and alignment."""
FAILED = -(1 << 63)
"""What the machine code returns for an exception."""

compiling = threading.RLock()
"""Held while machine code is being made, here or in a helping process."""


class KernelOptions(NamedTuple):
    """How one function is compiled."""

    inline: bool = False
    arithmetic: bool = False
    """It is long sums: they may be reordered, and their loops are worth unrolling."""


KERNELS: dict[Callable[..., Any], KernelOptions] = {}


def kernel(function: Function) -> Function:
    """Lets other kernels call a function. Called from Python, it stays plain Python."""
    KERNELS[function] = KernelOptions()
    return function


def inlined(function: Function) -> Function:
    """A kernel that is called so often that handing it its arrays would cost more than its work."""
    KERNELS[function] = KernelOptions(inline=True)
    return function


class CompiledKernel:
    """Decorates a kernel that Python calls. It returns a whole number, or nothing.

    Its arguments are numbers, arrays in C order, and named tuples of these, whose fields it
    reads by name.
    """

    def __init__(self, function: Callable[..., int | None], arithmetic: bool = False) -> None:
        KERNELS[function] = KernelOptions(arithmetic=arithmetic)
        self.function = function
        self._loaded: dict[Layout, Callable[[bytes], int]] = {}

    def __call__(self, *arguments: Any) -> int:
        numbers: list[int] = []
        layouts = _flatten(arguments, numbers)
        call = self._loaded.get(layouts) or self._load(layouts)
        result = call(struct.pack(f"{len(numbers)}q", *numbers))
        if result == FAILED:
            raise RuntimeError(f"the kernel {self.function.__name__} raised an exception")
        return result

    def is_compiled(self, *arguments: Any) -> bool:
        """Whether a call with such arguments would find its machine code."""
        from xtrace.compiling import store

        layouts = _flatten(arguments, [])
        return layouts in self._loaded or bool(store.read(self.function, self._recipe(layouts)))

    def _recipe(self, layouts: Layout) -> str:
        return _describe_code(self.function, set()) + _describe_layouts(layouts)

    def _load(self, layouts: Layout) -> Callable[[bytes], int]:
        from xtrace.compiling import machine, store

        with compiling:
            recipe = self._recipe(layouts)
            if not (code := store.read(self.function, recipe)):
                with stopwatch.timing():
                    from xtrace.compiling.translating import translate

                    module = translate(self.function, layouts)
                    code = machine.generate(module, KERNELS[self.function].arithmetic)
                store.write(self.function, recipe, code)
            return self._loaded.setdefault(layouts, _MACHINE_CALL(machine.load(code)))


def _flatten(values: tuple[Any, ...], numbers: list[int]) -> tuple[Layout, ...]:
    """Adds each value to `numbers`, an array as its address. Returns their layouts."""
    layouts: list[Layout] = []
    for value in values:
        if isinstance(value, np.ndarray):
            if value.flags.num & _PLAIN_ARRAY != _PLAIN_ARRAY:
                raise ValueError("a kernel needs its arrays aligned and in C order")
            numbers.append(id(value))
            layouts.append((value.dtype, value.ndim))
        elif isinstance(value, tuple):
            layouts.append((type(value), _flatten(value, numbers)))
        elif isinstance(value, float | np.floating):
            numbers += struct.unpack("q", struct.pack("d", value))
            layouts.append(float)
        else:
            numbers.append(value)
            layouts.append(bool if isinstance(value, bool) else int)
    return tuple(layouts)


def _describe_layouts(layouts: Layout) -> str:
    def describe(layout: Layout) -> object:
        if isinstance(layout, type):
            return layout.__name__
        kind, parts = layout
        if isinstance(kind, np.dtype):
            return kind.descr, parts
        return kind._fields, [describe(part) for part in parts]

    return repr([describe(layout) for layout in layouts])


def _describe_code(function: Any, seen: set[object]) -> str:
    """All that its machine code depends on: its own code, its constants, and what it calls."""

    def describe(value: object) -> str:
        if isinstance(value, CodeType):
            named = [function.__globals__.get(name) for name in value.co_names]
            parts = [*value.co_consts, *value.co_names, *named]
            return value.co_code.hex() + "".join(map(describe, parts))
        if isinstance(value, FunctionType):
            return value.__name__ if value in seen else _describe_code(value, seen)
        return value.__name__ if isinstance(value, ModuleType) else f"{value!r},"

    seen.add(function)
    return f"{KERNELS.get(function)}{describe(function.__code__)}"
