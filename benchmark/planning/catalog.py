"""From the registries' names to data modules and models."""

import hashlib
import importlib.util
import inspect
import json
import sys
from functools import lru_cache
from importlib.metadata import entry_points
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from benchmark.planning.option_checks import checked, resolved
from datamodules.base import DataModule
from datamodules.errors import InputError, unknown
from datamodules.finding import Locator
from datamodules.info import DataInfo
from datamodules.options import options_of
from datamodules.registry import DATA, TABLE
from lit_models.base import Model
from lit_models.registry import MODELS

# Where files are is no part of a run's identity, and has flags of its own.
_PLACES = ("data_dir", "offline")


class Registered(NamedTuple):
    """A class, and the options that its name fixes."""

    cls: Any
    scope: str
    name: str
    preset: dict[str, Any]

    @property
    def open_options(self) -> list[str]:
        """The names of the options that a user may set."""
        return [key for key in options_of(self.cls) if key not in (*self.preset, *_PLACES)]

    def resolve(self, given: dict[str, Any]) -> dict[str, Any]:
        """Every option's value, as plain data."""
        for key in given:
            if key not in self.open_options:
                valid = [f"{self.scope}.{option}" for option in self.open_options]
                raise unknown(f"option of {self.name}:", f"{self.scope}.{key}", valid)
        values = resolved(self.cls, self.scope, given | self.preset)
        return {key: value for key, value in values.items() if key not in _PLACES}


def find_data(name: str) -> Registered:
    """The data module of a registry name, or of a user's table."""
    if name not in DATA and (Path(name).suffix or Path(name).expanduser().is_file()):
        return Registered(resolve_name(TABLE), "data", name, {"path": name})
    return _look_up(DATA, "data", "data set", name)


def model_names() -> list[str]:
    """The built-in models, then those that installed packages offer."""
    return [*dict.fromkeys([*MODELS, *_plug_ins()])]


def find_model(name: str) -> Registered:
    """The model of a registry name, an entry point, `package.module:Class` or `file.py:Class`."""
    if name in MODELS:
        return _look_up(MODELS, "model", "model", name)
    target = name if ":" in name else _plug_ins().get(name)
    if target is None:
        raise unknown("model", name, model_names())
    return Registered(_import_model(target), "model", name, {})


def new_data(name: str, options: dict[str, Any], locator: Locator) -> DataModule:
    """A data module from resolved options."""
    cls = find_data(name).cls
    values = checked(cls, "data", options)
    data: DataModule = cls(**values, data_dir=locator.data_dir, offline=locator.offline)
    return data


def build_data(name: str, options: dict[str, Any], locator: Locator) -> DataModule:
    """Like `new_data`, but the last few are kept with what they have read, until `forget_data`."""
    return _kept_data(name, json.dumps(options), locator)


def forget_data() -> None:
    """Read the files anew from now on."""
    _kept_data.cache_clear()


def build_model(name: str, info: DataInfo, options: dict[str, Any]) -> Model:
    """A model from resolved options."""
    cls = find_model(name).cls
    model: Model = cls(info, **checked(cls, "model", options))
    return model


def source_digest(cls: type) -> str:
    """A digest of the model's module and of all that it uses from its own package and ours."""
    packages = {cls.__module__.partition(".")[0], "lit_models"}
    sources: dict[str, bytes] = {}
    waiting = [cls.__module__]
    while waiting:
        name = waiting.pop()
        if name in sources or name.partition(".")[0] not in packages:
            continue
        module = sys.modules[name]
        path = getattr(module, "__file__", None)
        sources[name] = Path(path).read_bytes() if path else b""
        if hasattr(module, "__path__") and name != cls.__module__:
            continue  # a package's attributes are whatever happens to have been imported
        for used in vars(module).values():
            if inspect.ismodule(used):
                waiting.append(used.__name__)
            elif inspect.isclass(used) or inspect.isfunction(used):
                waiting.append(used.__module__ or "")
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()[:12]


@lru_cache(maxsize=4)
def _kept_data(name: str, options: str, locator: Locator) -> DataModule:
    return new_data(name, json.loads(options), locator)


def _plug_ins() -> dict[str, str]:
    return {point.name: point.value for point in entry_points(group="imtsbench.models")}


def _look_up(table: dict[str, Any], scope: str, kind: str, name: str) -> Registered:
    if name not in table:
        raise unknown(kind, name, table)
    target, preset = (table[name], {}) if isinstance(table[name], str) else table[name]
    return Registered(resolve_name(target), scope, name, preset)


def _import_model(name: str) -> type[Model]:
    place, _, attribute = name.rpartition(":")
    try:
        module = _import_file(Path(place)) if place.endswith(".py") else resolve_name(f"{place}:")
        cls = getattr(module, attribute)
    except Exception as error:  # it is the user's code that runs here
        raise InputError(f"Cannot load the model {name}: {error!r}") from error
    if not (inspect.isclass(cls) and issubclass(cls, Model)):
        raise InputError(f"{name} is no subclass of lit_models.base.Model.")
    return cls


def _import_file(path: Path) -> Any:
    """Import a file under its own name, so that a spawned process can unpickle its classes."""
    path = path.resolve(strict=True)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that it shadows nothing
    spec = importlib.util.find_spec(path.stem)
    if spec is None or spec.origin != str(path):
        raise ImportError(f"another module is called {path.stem}; rename the file")
    return importlib.import_module(path.stem)
