"""Options are a constructor's typed keyword arguments: this reads and checks them."""

import inspect
from functools import cache
from typing import Any, NamedTuple, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from datamodules.errors import InputError, unknown

_CONFIG = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, arbitrary_types_allowed=True)


class Option(NamedTuple):
    """One keyword argument."""

    annotation: Any
    default: Any


@cache
def options_of(cls: type) -> dict[str, Option]:
    """A class's keyword arguments, and those of each base that it passes `**shared` on to."""
    options: dict[str, Option] = {}
    for base in cls.__mro__:
        constructor = vars(base).get("__init__")
        if constructor is None:
            continue
        hints = get_type_hints(constructor, include_extras=True)
        parameters = inspect.signature(constructor).parameters.values()
        for each in parameters:
            if each.default is not each.empty:
                options.setdefault(each.name, Option(hints.get(each.name, Any), each.default))
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            break
    return options


def checked(cls: type, scope: str, given: dict[str, Any]) -> dict[str, Any]:
    """The given options, converted to their types. `scope` is their prefix in messages."""
    options, values = options_of(cls), {}
    for name, value in given.items():
        if name not in options:
            raise unknown("option", f"{scope}.{name}", (f"{scope}.{key}" for key in options))
        try:
            adapter: TypeAdapter[Any] = TypeAdapter(list[options[name].annotation], config=_CONFIG)  # type: ignore[name-defined,misc]
            values[name] = adapter.validate_python([value])[0]
        except ValidationError as error:
            expected = "; or ".join(dict.fromkeys(each["msg"] for each in error.errors()))
            raise InputError(f"{scope}.{name}={value!r}: {expected}.") from error
    return values


def resolved(cls: type, scope: str, given: dict[str, Any]) -> dict[str, Any]:
    """Every option's value, given or default, as plain JSON data."""
    defaults = {name: option.default for name, option in options_of(cls).items()}
    values: dict[str, Any] = to_jsonable_python(defaults | checked(cls, scope, given))
    return values
