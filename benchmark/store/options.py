"""Options under their dotted names, such as `data.horizon`. No other module splits those names."""

import json
from collections.abc import Mapping
from typing import Any, Self

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from datamodules.errors import InputError

SCOPES = ("data", "model", "trainer", "score")


class Options(dict[str, Any]):
    """A dict by dotted name, in which the part before the dot is the scope.

    >>> options = Options.scoped(data={"horizon": 6}, model={"hidden": 16})
    >>> options.of("model")
    {'hidden': 16}
    >>> print(options.without("model"))
    data.horizon=6
    """

    @classmethod
    def scoped(cls, **scopes: Mapping[str, Any]) -> Self:
        """From each scope's options under their bare names."""
        return cls({f"{scope}.{k}": v for scope, own in scopes.items() for k, v in own.items()})

    def of(self, scope: str) -> dict[str, Any]:
        """One scope's options, under their bare names."""
        return self.only(scope).bare(scope)

    def bare(self, scope: str) -> dict[str, Any]:
        """All the options, with those of one scope under their bare names."""
        return {key.removeprefix(f"{scope}."): value for key, value in self.items()}

    def only(self, *names: str) -> Self:
        """The options of these scopes, and those of these dotted names."""
        return type(self)({k: v for k, v in self.items() if k in names or _scope(k) in names})

    def without(self, *names: str) -> Self:
        """What `only` leaves out."""
        unwanted = self.only(*names)
        return type(self)({key: value for key, value in self.items() if key not in unwanted})

    def limited_to(self, *scopes: str) -> Self:
        """The same options, or an error if one of them is in another scope."""
        for key in self:
            if _scope(key) not in scopes:
                *most, last = (f"{scope}." for scope in scopes)
                expected = f"{', '.join(most)} or {last}" if most else last
                raise InputError(f"The option {key!r} must begin with {expected} here.")
        return self

    def __or__(self, other: Mapping[str, Any]) -> Self:  # type: ignore[override]
        return type(self)({**self, **other})

    def __str__(self) -> str:
        return format_options(self)

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_after_validator_function(cls, handler(dict[str, Any]))


def format_options(options: Mapping[str, Any]) -> str:
    """Options as a user would type them."""
    return " ".join(f"{key}={format_value(value)}" for key, value in options.items())


def format_value(value: Any) -> str:
    """An option's value as a user would type it."""
    return value if isinstance(value, str) else json.dumps(value)


def _scope(key: str) -> str | None:
    scope, dot, _ = key.partition(".")
    return scope if dot else None
