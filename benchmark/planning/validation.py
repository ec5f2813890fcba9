"""Checking the options that a user gives against a constructor's annotations."""

from types import GenericAlias
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from datamodules.errors import InputError, unknown
from datamodules.options import defaults_of, options_of

_CONFIG = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, arbitrary_types_allowed=True)


def validate_options(cls: type, scope: str, given: dict[str, Any]) -> dict[str, Any]:
    """The given options, converted to their types. `scope` is their prefix in messages."""
    options, values = options_of(cls), {}
    for name, value in given.items():
        if name not in options:
            raise unknown("option", f"{scope}.{name}", (f"{scope}.{key}" for key in options))
        try:
            # In a list, since a dataclass or a model of the user's could take no config.
            listed: Any = GenericAlias(list, options[name].annotation)
            adapter: TypeAdapter[Any] = TypeAdapter(listed, config=_CONFIG)
            values[name] = adapter.validate_python([value])[0]
        except ValidationError as error:
            expected = "; or ".join(dict.fromkeys(each["msg"] for each in error.errors()))
            # The text of an array or a DataFrame would show a user's rows.
            shown = f"a {type(value).__name__}" if getattr(value, "ndim", 0) else repr(value)
            raise InputError(f"{scope}.{name}={shown}: {expected}.") from None
    return values


def resolve_options(cls: type, scope: str, given: dict[str, Any]) -> dict[str, Any]:
    """Every option's value, given or default, as plain JSON data."""
    values: dict[str, Any] = to_jsonable_python(
        defaults_of(cls) | validate_options(cls, scope, given)
    )
    return values
