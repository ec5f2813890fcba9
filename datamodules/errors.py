"""Errors that are the user's to mend. The command line prints them without a traceback."""

import difflib
import importlib
import platform
from collections.abc import Iterable
from types import ModuleType


class InputError(ValueError):
    """A bad file, name or option. The message says which, and what was expected."""


class DataMissingError(InputError):
    """A data set is not on this machine and could not be downloaded."""


class MissingExtraError(InputError):
    """An optional library is not installed."""


class BrokenExtraError(MissingExtraError):
    """An optional library is installed, and fails to load."""


def refuse_windows() -> None:
    """Runs need signals, process groups and locks that Windows lacks."""
    if platform.system() == "Windows":
        raise InputError("imtsbench needs Linux or macOS. On Windows, install it in WSL.")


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
    except Exception as error:  # a compiled library that lacks one of the system's raises its own
        library = module.partition(".")[0]
        if isinstance(error, ModuleNotFoundError) and module.startswith(error.name or library):
            advice = f'In the imtsbench checkout, run: pip install ".[{extra}]"'
            raise MissingExtraError(f"This needs {library}. {advice}") from error
        cause = "".join(str(error).strip().splitlines()[:1])
        hint = " On macOS it needs OpenMP: brew install libomp." if library == "xgboost" else ""
        problem = f"{library} is installed, and fails to load ({type(error).__name__}: {cause})."
        raise BrokenExtraError(problem + hint) from error
