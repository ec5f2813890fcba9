"""How a model declares what `imtsbench tune` may try."""

from typing import Any, NamedTuple


class Around(NamedTuple):
    """From the option's value divided by `factor` to it times `factor`, on a log scale."""

    factor: float


class OneOf(NamedTuple):
    """One of these values."""

    choices: tuple[Any, ...]


Space = dict[str, Around | OneOf]


def space_of(cls: type) -> Space:
    """What the class and its bases declare in `search`. The nearer declaration wins."""
    declared = (vars(base).get("search", {}) for base in reversed(cls.__mro__))
    return {option: values for space in declared for option, values in space.items()}
