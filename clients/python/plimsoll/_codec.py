"""Converts dataclasses to and from Protobuf messages, by matching the names of their fields.

No field is listed here. To send or read a new one, add it to its dataclass, such as Deal.
"""

import dataclasses
import datetime
import functools
import importlib.resources
import typing
from collections.abc import Callable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any, TypeVar

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.message import Message

from plimsoll.errors import BadRequest

Answer = TypeVar("Answer")
NANOS = 10**9

# The client has its own pool, so that it does not clash with code that a user has generated.
POOL: Any = descriptor_pool.DescriptorPool()
_API = (importlib.resources.files("plimsoll") / "api.binpb").read_bytes()
for _file in descriptor_pb2.FileDescriptorSet.FromString(_API).file:
    POOL.AddSerializedFile(_file.SerializeToString())


@functools.cache
def message_class(descriptor: Any) -> Any:
    if hasattr(message_factory, "GetMessageClass"):
        return message_factory.GetMessageClass(descriptor)
    return message_factory.MessageFactory(POOL).GetPrototype(descriptor)  # before protobuf 4.22


def _is_list(field: Any) -> bool:
    return bool(
        field.is_repeated if hasattr(field, "is_repeated") else field.label == field.LABEL_REPEATED
    )


def _is_map(field: Any) -> bool:
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


@functools.cache
def _enum_names(enum: Any) -> dict[int, str]:
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {value.number: value.name.removeprefix(prefix).lower() for value in enum.values[1:]}


def _write_decimal(value: Any, message: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, (Decimal, int, str)):
        raise ValueError(f"must be a Decimal, an int or a str, and not a {type(value).__name__}")
    try:
        number = Decimal(value)
    except InvalidOperation:
        raise ValueError(f"{value!r} is not a number") from None
    if not number.is_finite() or (number and not -10 < number.adjusted() < 18):
        raise ValueError(f"{value} is out of range")
    # The arithmetic is in whole numbers, so that the caller's decimal context rounds nothing.
    numerator, denominator = number.as_integer_ratio()
    if NANOS % denominator:
        raise ValueError(f"{value} has more than nine decimal places")
    sign = -1 if numerator < 0 else 1
    units, nanos = divmod(abs(numerator) * (NANOS // denominator), NANOS)
    message.units, message.nanos = sign * units, sign * nanos


def _write_when(value: Any, message: Any) -> None:
    if isinstance(value, str) and "-" not in value:
        message.tenor = value
    else:
        write(value, message.date)


def write(value: Any, message: Any) -> None:
    message.SetInParent()
    kind = message.DESCRIPTOR.name
    if kind == "Decimal":
        _write_decimal(value, message)
    elif kind == "Date":
        day = value if isinstance(value, datetime.date) else datetime.date.fromisoformat(value)
        message.year, message.month, message.day = day.year, day.month, day.day
    elif kind == "When":
        _write_when(value, message)
    elif kind == "Level" and isinstance(value, str) and value.lower() == "par":
        message.par = True
    elif kind == "Level":
        write(value, message.value)
    elif isinstance(value, Message):
        message.MergeFromString(value.SerializeToString())
    else:
        for name, given in (value if isinstance(value, Mapping) else vars(value)).items():
            if given is not None:
                _at(name, _write_field, given, message, message.DESCRIPTOR.fields_by_name[name])


def _at(place: str, step: Callable[..., None], *arguments: Any) -> None:
    """Calls `step`, and puts the name of a field or a key in front of any error in its value."""
    try:
        step(*arguments)
    except (BadRequest, TypeError, ValueError) as error:
        raise BadRequest("INVALID_ARGUMENT", f"{place}: {error}") from None


def _write_field(value: Any, message: Any, field: Any) -> None:
    target = getattr(message, field.name)
    if _is_map(field):
        for key, entry in value.items():
            if field.message_type.fields_by_name["value"].message_type:
                _at(key, write, entry, target[key])
            else:
                target[key] = entry
    elif _is_list(field):
        for entry in value:
            write(entry, target.add()) if field.message_type else target.append(entry)
    elif field.message_type:
        write(value, target)
    elif field.enum_type:
        numbers = {name: number for number, name in _enum_names(field.enum_type).items()}
        if value not in numbers:
            raise ValueError(f"{value!r} is not one of {', '.join(numbers)}")
        setattr(message, field.name, numbers[value])
    else:
        setattr(message, field.name, value)


def _read_decimal(message: Any) -> Decimal:
    sign = "-" if message.units < 0 or message.nanos < 0 else ""
    fraction = f".{abs(message.nanos):09}".rstrip("0").rstrip(".")
    return Decimal(f"{sign}{abs(message.units)}{fraction}")


def _read_value(value: Any, field: Any, annotation: Any) -> Any:
    if field.enum_type:
        # A later server may know more values.
        return _enum_names(field.enum_type).get(value, "unknown") if value else None
    if not field.message_type:
        return value
    kind = field.message_type.name
    if kind == "Decimal":
        return _read_decimal(value)
    if kind == "Date":
        return datetime.date(value.year, value.month, value.day)
    if kind == "When":
        return value.tenor or _read_value(
            value.date, field.message_type.fields_by_name["date"], None
        )
    if kind == "Level":
        return "par" if value.par else _read_decimal(value.value)
    return read(
        value, next(filter(dataclasses.is_dataclass, (annotation, *typing.get_args(annotation))))
    )


@functools.cache
def _annotations(kind: Any) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def read(message: Any, kind: type[Answer]) -> Answer:
    values: dict[str, Any] = {}
    for name, annotation in _annotations(typing.cast(Any, kind)).items():
        if name not in message.DESCRIPTOR.fields_by_name:
            continue  # The caller fills it in from other messages.
        field = message.DESCRIPTOR.fields_by_name[name]
        value = getattr(message, name)
        if _is_map(field):
            values[name] = dict(value)  # Every map in an answer is from text to text.
        elif _is_list(field):
            values[name] = [_read_value(entry, field, annotation) for entry in value]
        else:
            # A number that is marked `optional` is the only member of a oneof.
            absent = (field.message_type or field.containing_oneof) and not message.HasField(name)
            values[name] = None if absent else _read_value(value, field, annotation)
    return kind(**values)
