"""Errors that are the user's to mend. The command line prints them without a traceback."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class InputError(ValueError):
    """A bad file, name or option. The message says which, and what was expected."""


class DataMissingError(InputError):
    """A data set is not on this machine and could not be downloaded."""


class MissingExtraError(InputError):
    """An optional library is not installed."""


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among `valid`, with the nearest valid names."""
    names = sorted(valid)
    near = difflib.get_close_matches(str(name).lower(), names, n=3, cutoff=0.5)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {kind} {name!r}. {hint}")


def require(module: str, extra: str) -> ModuleType:
    """Import a library that comes with an extra, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module.partition('.')[0]}. In the imtsbench checkout, run: "
            f'pip install ".[{extra}]"'
        ) from error
