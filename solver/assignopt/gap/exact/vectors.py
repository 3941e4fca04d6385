"""Vector instructions for the kernels that fill knapsack tables and form long sums.

A row has a hundred entries or so, and the compiler's own vectorization would spend most of it on
checks and on the remainder. So a row's length is a multiple of `LANES`, and the loops handle that
many entries at a time with these functions. LLVM maps them to whatever the processor has.
`LANES` is the same everywhere, and so is the order in which a sum is rounded.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES, SHORT_LANES = 8, 16
"""The entries of a vector, and of a vector of 16-bit integers."""

_INT32 = ir.IntType(32)


class Vector(types.Type):
    """Numba's type for a vector of integers or floats."""

    def __init__(self, dtype: Any) -> None:
        self.dtype, self.lanes = dtype, SHORT_LANES if dtype == types.int16 else LANES
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        entry = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(entry, vector.lanes))


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The entries from `array[start]` on."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=1)

    return Vector(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Set the entries from `array[start]` on."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=1)

    return types.void(array, types.int64, Vector(array.dtype)), emit


@intrinsic
def repeat(_: Any, array: Any, number: Any) -> Any:
    """The number in every lane, as the type of the array's entries."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _repeat(builder, Vector(array.dtype), arguments[1])

    return Vector(array.dtype)(array, array.dtype), emit


@intrinsic
def add(_: Any, left: Any, right: Any) -> Any:
    """Lane by lane. A sum of 16-bit integers stops at the ends of their range."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _add(builder, left, *arguments)

    return left(left, left), emit


@intrinsic
def subtract(_: Any, left: Any, right: Any) -> Any:
    """Lane by lane."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return (builder.fsub if left.dtype in types.real_domain else builder.sub)(*arguments)

    return left(left, left), emit


@intrinsic
def multiply(_: Any, left: Any, right: Any) -> Any:
    """Lane by lane, for floats."""
    return left(left, left), lambda _, builder, __, arguments: builder.fmul(*arguments)


@intrinsic
def shift_left(_: Any, left: Any, right: Any) -> Any:
    """`left << right`, lane by lane."""
    return left(left, left), lambda _, builder, __, arguments: builder.shl(*arguments)


@intrinsic
def low_halves(_: Any, vector: Any, shift: Any) -> Any:
    """The lower 32 bits of each 64-bit lane of `vector >> shift`."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        shifted = builder.lshr(arguments[0], _repeat(builder, vector, arguments[1]))
        return builder.trunc(shifted, ir.VectorType(_INT32, LANES))

    return Vector(types.int32)(vector, types.int64), emit


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    """Lane by lane."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _maximum(builder, left, *arguments)

    return left(left, left), emit


@intrinsic
def largest(_: Any, vector: Any) -> Any:
    """The largest of `LANES` lanes."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _fold(builder, vector, _maximum, arguments[0])

    return vector.dtype(vector), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of `LANES` lanes."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _fold(builder, vector, _add, arguments[0])

    return vector.dtype(vector), emit


@intrinsic
def count_from(_: Any, array: Any, first: Any) -> Any:
    """`first`, `first + 1` and so on, as the type of the array's entries."""
    vector = Vector(array.dtype)

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        firsts = _repeat(builder, vector, arguments[1])
        return _add(builder, vector, firsts, firsts.type(list(range(vector.lanes))))

    return vector(array, array.dtype), emit


@intrinsic
def where_negative(_: Any, test: Any, if_negative: Any, otherwise: Any) -> Any:
    """`np.where(test < 0, if_negative, otherwise)`."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        zeros = arguments[0].type(None)
        return builder.select(_greater(builder, test, zeros, arguments[0]), *arguments[1:])

    return test(test, test, test), emit


def _fold(builder: Any, vector: Vector, combine: Any, value: Any) -> Any:
    for distance in 4, 2, 1:
        partners = ir.VectorType(_INT32, LANES)([lane ^ distance for lane in range(LANES)])
        value = combine(builder, vector, value, builder.shuffle_vector(value, value, partners))
    return builder.extract_element(value, _INT32(0))


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    fields = context.make_array(array_type)(context, builder, array)
    vector = context.get_value_type(Vector(array_type.dtype))
    if context.enable_boundscheck:
        for entry in start, builder.add(start, start.type(vector.count - 1)):
            cgutils.do_boundscheck(context, builder, entry, fields.nitems)
    return builder.bitcast(builder.gep(fields.data, [start]), vector.as_pointer())


def _repeat(builder: Any, vector: Vector, value: Any) -> Any:
    blank = ir.VectorType(value.type, vector.lanes)(ir.Undefined)
    first = builder.insert_element(blank, value, _INT32(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(_INT32, vector.lanes)(None))


def _add(builder: Any, vector: Vector, left: Any, right: Any) -> Any:
    if vector.dtype == types.int16:
        kind, name = (
            ir.FunctionType(left.type, [left.type] * 2),
            f"llvm.sadd.sat.v{vector.lanes}i16",
        )
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, name), [left, right]
        )
    return (builder.fadd if vector.dtype in types.real_domain else builder.add)(left, right)


def _greater(builder: Any, vector: Vector, left: Any, right: Any) -> Any:
    compare = builder.fcmp_ordered if vector.dtype in types.real_domain else builder.icmp_signed
    return compare(">", left, right)


def _maximum(builder: Any, vector: Vector, left: Any, right: Any) -> Any:
    return builder.select(_greater(builder, vector, left, right), left, right)
