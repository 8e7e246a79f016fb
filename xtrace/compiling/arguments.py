"""How machine code reads the row of 64-bit numbers into which `kernels` flattens the arguments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from xtrace.compiling.kernels import Layout

NUMBER = ir.IntType(64)
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_DATA_AT = object.__basicsize__ // 8
_SHAPE_AT = _DATA_AT + 2
"""In an array object, as NumPy's C interface lays it out: `data`, `nd`, `dimensions`."""


class _Fields(types.Type):
    """A named tuple, as a pointer into the row.

    Numba's own type would copy every array's description into every call, and that takes as long
    to compile as all the rest.
    """

    def __init__(self, names: Sequence[str], kinds: Sequence[Any]) -> None:
        self.names, self.kinds = names, kinds
        codes = [f"{name}{kind._code}" for name, kind in zip(names, kinds, strict=True)]
        super().__init__("_".join(codes))


register_model(_Fields)(models.OpaqueModel)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Fields

    def generic_resolve(self, fields: _Fields, name: str) -> Any:
        return fields.kinds[fields.names.index(name)] if name in fields.names else None


@lower_getattr_generic(_Fields)
def _read_field(context: Any, builder: ir.IRBuilder, fields: _Fields, row: Any, name: str) -> Any:
    at = fields.names.index(name)
    return _read(context, builder, row, fields.kinds[:at], fields.kinds[at])


def type_of(layout: Layout) -> Any:
    if isinstance(layout, type):
        return _SCALARS[layout]
    kind, parts = layout
    if isinstance(kind, np.dtype):
        return types.Array(from_dtype(kind), parts, "C")
    return _Fields(kind._fields, [type_of(part) for part in parts])


def read_arguments(
    context: Any, builder: ir.IRBuilder, row: Any, kinds: Sequence[Any]
) -> list[Any]:
    return [_read(context, builder, row, kinds[:at], kind) for at, kind in enumerate(kinds)]


def _width(kind: Any) -> int:
    """How many numbers it is flattened into."""
    return sum(map(_width, kind.kinds)) if isinstance(kind, _Fields) else 1


def _load(builder: ir.IRBuilder, numbers: Any, at: int) -> Any:
    """A number that does not change during the call."""
    loaded = builder.load(builder.gep(numbers, [NUMBER(at)]), align=1)
    loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
    return loaded


def _read(context: Any, builder: ir.IRBuilder, row: Any, before: Sequence[Any], kind: Any) -> Any:
    """The value that follows those of the types `before`."""
    first, row = sum(map(_width, before)), builder.bitcast(row, NUMBER.as_pointer())
    if isinstance(kind, _Fields):
        return builder.bitcast(builder.gep(row, [NUMBER(first)]), context.get_value_type(kind))
    number = _load(builder, row, first)
    if kind == types.float64:
        return builder.bitcast(number, ir.DoubleType())
    if not isinstance(kind, types.Array):
        return builder.trunc(number, context.get_value_type(kind))
    array = context.make_array(kind)(context, builder)
    header = builder.inttoptr(number, NUMBER.as_pointer())
    lengths = builder.inttoptr(_load(builder, header, _SHAPE_AT), NUMBER.as_pointer())
    shape = [_load(builder, lengths, axis) for axis in range(kind.ndim)]
    strides = [NUMBER(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(_load(builder, header, _DATA_AT), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()
