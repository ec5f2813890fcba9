"""Importing Lightning a fifth sooner."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_SIGNAL = "scipy.signal"


class _Unloaded(ModuleType):
    """torchmetrics imports scipy.signal, and with it most of scipy, only to look for this name."""

    hamming = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        _withdraw()
        return getattr(import_module(_SIGNAL), name)


def import_lightning() -> None:
    """Import it, and leave scipy.signal until something uses that."""
    sys.modules.setdefault(_SIGNAL, _Unloaded(_SIGNAL))
    try:
        import_module("lightning")
    finally:
        _withdraw()


def _withdraw() -> None:
    if isinstance(sys.modules.get(_SIGNAL), _Unloaded):
        del sys.modules[_SIGNAL]
