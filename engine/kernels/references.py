"""Passing a named tuple of arrays between kernels as one pointer.

Numba would spell out every array's address, shape and strides at every call. For a problem and a search's state that
is some 250 values, and most of the time that compiling takes. The tuple's plain numbers still go by value, so that the
compiler can make a copy of a kernel for a constant one.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

T = TypeVar("T")


class _Reference(types.Type):
    """`constants` are numbers that are fixed for each kernel that takes this type, as (name, value)."""

    def __init__(self, whole: Any, constants: frozenset[tuple[str, bool]] = frozenset()) -> None:
        self.whole, self.members, self.constants = whole, dict(zip(whole.fields, whole.types, strict=True)), constants
        self.numbers = [name for name, kind in self.members.items() if not isinstance(kind, types.Array)]
        super().__init__(
            whole.instance_class.__name__ + "".join(f"_{name}{value}" for name, value in sorted(constants))
        )

    @property
    def key(self) -> Any:
        return self.whole, self.constants


@register_model(_Reference)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        numbers = [(name, kind.members[name]) for name in kind.numbers]
        super().__init__(manager, kind, [*numbers, ("address", types.voidptr)])


@infer_getattr
class _Members(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:  # type: ignore[override]
        return kind.members.get(name)


@lower_getattr_generic(_Reference)
def _member(context: Any, builder: Any, kind: _Reference, value: Any, name: str) -> Any:
    if name in kind.numbers:
        return builder.extract_value(value, kind.numbers.index(name))
    array, address = kind.members[name], builder.extract_value(value, len(kind.numbers))
    model, constant = context.data_model_manager[array], builder.module.add_metadata([])
    first = sum(_words(own) for own in list(kind.members.values())[: list(kind.members).index(name)])
    words = builder.bitcast(address, cgutils.intp_t.as_pointer())

    def word(number: int, as_type: Any = cgutils.intp_t) -> Any:
        place = builder.gep(words, [cgutils.intp_t(first + number)], inbounds=True)
        loaded = builder.load(builder.bitcast(place, as_type.as_pointer()))
        loaded.set_metadata("invariant.load", constant)
        return loaded

    size = cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(array.dtype)))
    shape, strides = [word(1 + axis) for axis in range(array.ndim)], [size]
    for extent in reversed(shape):
        strides.insert(0, builder.mul(strides[0], extent, flags=["nsw"]))
    built = model.get_value_type()(None)
    data = word(0, model.get_model(model.get_field_position("data")).get_value_type())
    for field, part in (("data", data), ("itemsize", size), ("nitems", builder.sdiv(strides[0], size))):
        built = builder.insert_value(built, part, model.get_field_position(field))
    for field, parts in (("shape", shape), ("strides", strides[1:])):
        for axis, part in enumerate(parts):
            built = builder.insert_value(built, part, [model.get_field_position(field), axis])
    return impl_ret_borrowed(context, builder, array, built)


def _words(member: Any) -> int:
    """An array is kept as its address and its shape."""
    return 1 + int(member.ndim) if isinstance(member, types.Array) else 0


def _by_reference(_: Any, whole: Any) -> Any:
    kind = _Reference(whole)
    if any(isinstance(member, types.Array) and member.layout != "C" for member in whole.types):
        return None

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        built, words = context.get_value_type(kind)(None), []
        for at, (name, member) in enumerate(kind.members.items()):
            value = builder.extract_value(arguments[0], at)
            if name in kind.numbers:
                built = builder.insert_value(built, value, kind.numbers.index(name))
            else:
                array = context.make_array(member)(context, builder, value)
                words += [builder.ptrtoint(array.data, cgutils.intp_t), *cgutils.unpack_tuple(builder, array.shape)]
        address = builder.bitcast(
            cgutils.alloca_once_value(builder, cgutils.pack_array(builder, words)), cgutils.voidptr_t
        )
        # The loads are marked as constant. Behind this barrier none can be moved before the stores.
        hidden = ir.FunctionType(cgutils.voidptr_t, [cgutils.voidptr_t])
        address = builder.asm(hidden, "", "=r,0,~{memory}", [address], side_effect=True)
        return builder.insert_value(built, address, len(kind.numbers))

    return kind(whole), build


def _with_number(_: Any, kind: Any, name: Any, number: Any) -> Any:
    if not isinstance(name, types.StringLiteral):
        return None

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        value = context.cast(builder, arguments[2], number, kind.members[name.literal_value])
        return builder.insert_value(arguments[0], value, kind.numbers.index(name.literal_value))

    return kind(kind, name, number), build


def _with_constant(_: Any, kind: Any, name: Any, value: Any) -> Any:
    if not (isinstance(name, types.StringLiteral) and isinstance(value, types.BooleanLiteral)):
        return None

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.insert_value(arguments[0], arguments[2], kind.numbers.index(name.literal_value))

    return _Reference(kind.whole, kind.constants | {(name.literal_value, value.literal_value)})(
        kind, name, value
    ), build


def constants_of(kind: Any) -> dict[str, bool]:
    return dict(kind.constants) if isinstance(kind, _Reference) else {}


by_reference: Callable[[T], T] = intrinsic(_by_reference)  # type: ignore[assignment]
"""For an entry's arguments. The reference lasts until the entry returns."""

with_number: Callable[[T, str, Any], T] = intrinsic(prefer_literal=True)(_with_number)  # type: ignore[assignment]
"""A reference like this one, with another value for one of its plain numbers."""

with_constant: Callable[[T, str, bool], T] = intrinsic(prefer_literal=True)(_with_constant)  # type: ignore[assignment]
"""Likewise for a flag, but as a type of its own. Code that the flag rules out is then not compiled at all."""
