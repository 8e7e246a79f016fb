"""Numba translates a kernel, and those that it calls, into one module of LLVM's.

Left to itself, Numba would optimize each function and make its machine code, and do so again
within every caller. Here LLVM sees the whole only once, in `machine.generate`. This needs parts of
Numba that are not public, so `pyproject.toml` allows only the releases that were tried.
"""

import gc
import inspect
import operator
from collections.abc import Callable
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types
from numba.core import codegen, compiler, cpu_options, registry
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from xtrace.compiling.arguments import NUMBER, read_arguments, type_of
from xtrace.compiling.kernels import FAILED, KERNELS, Layout
from xtrace.compiling.machine import ENTRY


def translate(function: Callable[..., Any], layouts: tuple[Layout, ...]) -> Any:
    """A module whose `ENTRY` takes the arguments as `CompiledKernel` flattens them."""
    collecting = gc.isenabled()
    gc.disable()  # Numba makes millions of objects, and sweeping them takes a fifth of the time
    try:
        with global_compiler_lock:
            translation = _Translation()
            translation.add_entry(translation.add(function, tuple(map(type_of, layouts))))
            return translation.module
    finally:
        if collecting:
            gc.enable()


# Python keeps its frames in small blocks, and maps and unmaps one at each call across their edge,
# which can cost Numba a second. A frame this large gets a block with room for all that it calls.
translate.__code__ = translate.__code__.replace(co_stacksize=1 << 16)


def _plain(kind: Any) -> Any:
    """So that a kernel is translated once, and not for each constant and width of integer."""
    signed = isinstance(kind, types.Integer) and getattr(kind, "signed", False)
    return types.int64 if signed else types.unliteral(kind)


def _extreme(beats: Callable[[Any, Any], bool]) -> Any:
    """`min` or `max` of two numbers. Numba's own would be compiled for each pair of types."""

    def choose(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        compare = context.get_function(beats, types.boolean(*signature.args))
        return builder.select(compare(builder, values[::-1]), values[1], values[0])

    def typed(typing: Any, first: Any, second: Any) -> tuple[Any, Callable[..., Any]]:
        kind = typing.unify_types(types.unliteral(first), types.unliteral(second))
        return kind(kind, kind), choose

    return intrinsic(typed)


_BUILT_IN = {"min": _extreme(operator.lt), "max": _extreme(operator.gt)}


class _Collector(codegen.JITCodeLibrary):
    """Takes what Numba makes of one function, and does nothing more with it."""

    def __init__(self, generator: Any, take: Callable[[Any], None], link: Callable[[Any], None]):
        super().__init__(generator, "kernel")
        self.add_ir_module, self.add_linking_library = take, link

    def finalize(self) -> None:
        self._finalized = True


class _Pipeline(compiler.CompilerBase):
    """Numba's passes, without the slow ones for features that a kernel does not use."""

    def define_pipelines(self) -> list[Any]:
        unused = {"WithLifting", "InlineOverloads", "LiteralPropagationSubPipelinePass"}
        if not any(map(inspect.iscode, self.state.func_id.code.co_consts)):
            unused.add("InlineClosureLikes")
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in unused]
        pipeline.finalize()
        return [pipeline]


class _Translation:
    """The module that grows as Numba meets one kernel after another."""

    def __init__(self) -> None:
        self._typing = registry.cpu_target.typing_context
        self._context = registry.cpu_target.target_context
        self.module = llvm.parse_assembly(str(self._context.create_module("kernels")))
        self._results: dict[tuple[object, ...], Any] = {}
        self._callers: dict[object, Any] = {}
        self._libraries: list[Any] = []
        """Of Numba's own functions that the kernels call."""

    def add(self, function: Any, kinds: tuple[Any, ...]) -> Any:
        """Numba's result for a kernel with these types of arguments."""
        if (function, kinds) not in self._results:
            options, flags = KERNELS[function], compiler.Flags()
            flags.no_rewrites = True
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.nrt, flags.error_model, flags.forceinline = False, "numpy", options.inline
            flags.fastmath = cpu_options.FastMathOptions(options.arithmetic)
            names = _BUILT_IN | {
                name: self._caller(value) if isinstance(value, FunctionType) else value
                for name, value in function.__globals__.items()
            }
            self._results[function, kinds] = compiler.compile_extra(
                self._typing, self._context, FunctionType(function.__code__, names), kinds, None,
                flags, {}, _Collector(self._context.codegen(), self._take, self._libraries.append),
                _Pipeline,
            )  # fmt: skip
        return self._results[function, kinds]

    def _take(self, module: ir.Module) -> None:
        self.module.link_in(llvm.parse_assembly(str(module)))

    def _caller(self, function: Any) -> Any:
        """What stands for a kernel in the kernels that call it."""
        if function not in KERNELS:
            return function

        def typed(*arguments: Any) -> tuple[Any, Callable[..., Any]]:
            result = self.add(function, tuple(map(_plain, arguments[1:])))
            return (
                result.signature,
                lambda context, builder, signature, values: context.call_internal(
                    builder, result.fndesc, signature, values
                ),
            )

        if function not in self._callers:
            names = ["typing", *inspect.signature(function).parameters]
            vars(typed)["__signature__"] = inspect.Signature(
                [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in names]
            )
            self._callers[function] = intrinsic(typed)
        return self._callers[function]

    def add_entry(self, result: Any) -> None:
        context, signature = result.target_context, result.signature
        module = context.create_module("entry")
        entry = ir.Function(module, ir.FunctionType(NUMBER, [NUMBER.as_pointer()]), ENTRY)
        builder = ir.IRBuilder(entry.append_basic_block())
        values = read_arguments(context, builder, entry.args[0], signature.args)
        status, value = context.call_internal_no_propagate(
            builder, result.fndesc, signature, values
        )
        if signature.return_type == types.none:
            value = NUMBER(0)
        else:
            value = context.cast(builder, value, signature.return_type, types.int64)
        builder.ret(builder.select(status.is_error, NUMBER(FAILED), value))
        self._take(module)
        for library in dict.fromkeys(self._libraries):
            self.module.link_in(library._get_module_for_linking(), preserve=True)
