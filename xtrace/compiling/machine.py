"""Machine code for this processor: made from a module of LLVM's, and loaded into memory."""

from functools import cache
from typing import Any

import llvmlite.binding as llvm

ENTRY = "enter_kernel"
"""The one function that a kernel's machine code offers."""

_engines: list[Any] = []
"""Each owns the memory of one loaded kernel."""


@cache
def processor() -> tuple[str, str, str]:
    """The system, the processor's name, and its instructions."""
    try:
        instructions = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # not every system tells
        instructions = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), instructions


def _target() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    system, name, instructions = processor()
    target = llvm.Target.from_triple(system)
    placing = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, instructions, 3, placing, "jitdefault", jit=True)


def generate(module: Any, thorough: bool) -> bytes:
    """Optimizes all the kernels of the module together, and returns their object file.

    Unless they are long sums, being `thorough` takes twice as long and gains nothing.
    """
    target = _target()
    module.data_layout = str(target.target_data)
    for part in (*module.functions, *module.global_variables):
        if not part.is_declaration and part.name != ENTRY:
            part.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3 if thorough else 1)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    tuning.loop_unrolling = thorough
    passes = llvm.create_pass_builder(target, tuning)
    passes.getModulePassManager().run(module, passes)
    module.verify()
    # LLVM ends the process on a name that it cannot find, and a later run has no Numba.
    needed = [part.name for part in (*module.functions, *module.global_variables)
              if part.is_declaration and not part.name.startswith("llvm.")]  # fmt: skip
    if unknown := set(needed) - {"exp", "expf", "sqrt", "sqrtf"}:
        raise TypeError(f"a kernel cannot use {', '.join(sorted(unknown))}")
    return bytes(target.emit_object(module))


def load(code: bytes) -> int:
    """The address of its `ENTRY`."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address(ENTRY))
