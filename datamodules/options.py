"""Options are a constructor's typed keyword arguments. There is no second list of them."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, NamedTuple, TypeVar, get_type_hints

from pydantic import Field
from pydantic_core import PydanticSerializationError, to_jsonable_python

Constructor = TypeVar("Constructor", bound=Callable[..., None])
FoldCount = Annotated[int, Field(ge=2, le=100)]


class Option(NamedTuple):
    """One keyword argument."""

    annotation: Any
    default: Any
    owner: type  # the class whose constructor declares it


@cache
def options_of(cls: type) -> dict[str, Option]:
    """A class's keyword arguments, and those of each base that it passes `**shared` on to.

    One whose default is no plain data, such as a layer's class, cannot be stored and is no option.
    """
    options: dict[str, Option] = {}
    for base in cls.__mro__:
        constructor = vars(base).get("__init__")
        if constructor is None:
            continue
        hints = get_type_hints(constructor, include_extras=True)
        parameters = inspect.signature(constructor).parameters.values()
        for each in parameters:
            if each.default is not each.empty and is_plain(each.default):
                option = Option(hints.get(each.name, Any), each.default, base)
                options.setdefault(each.name, option)
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            break
    return options


def with_fields_of(options: type) -> Callable[[Constructor], Constructor]:
    """Shows a dataclass's fields as the keyword arguments of a constructor `(self, **given)`."""

    def decorate(constructor: Constructor) -> Constructor:
        own, rest = inspect.signature(constructor).parameters.values()
        fields = inspect.signature(options).parameters.values()
        vars(constructor)["__signature__"] = inspect.Signature([own, *fields, rest])
        constructor.__annotations__ |= get_type_hints(options, include_extras=True)
        return constructor

    return decorate


def defaults_of(cls: type) -> dict[str, Any]:
    """The default of each of a class's options."""
    return {name: option.default for name, option in options_of(cls).items()}


def former_options(cls: type) -> dict[str, Any]:
    """What the class and its bases declare in `former_options`, of those that the class takes."""
    declared = (vars(base).get("former_options", {}) for base in reversed(cls.__mro__))
    return {k: v for former in declared for k, v in former.items() if k in options_of(cls)}


def is_plain(value: Any) -> bool:
    """Whether it can be stored as JSON."""
    try:
        to_jsonable_python(value)
    except PydanticSerializationError:
        return False
    return True
