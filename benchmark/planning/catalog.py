"""From the registries' names to data modules and models."""

import inspect
import json
from contextlib import nullcontext
from functools import cache, lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from benchmark.planning.code import users
from benchmark.planning.memory import within_memory
from benchmark.planning.registered import PLACES, Registered, built_in, plug_ins
from benchmark.planning.validation import validate_options
from benchmark.store.options import Options
from datamodules.base import DataModule
from datamodules.errors import InputError, unknown
from datamodules.finding import Locator
from datamodules.info import DataInfo
from datamodules.options import options_of
from datamodules.registry import DATA, TABLE
from datamodules.table.io.files import names_tables
from lit_models.base import Model
from lit_models.registry import MODELS

_plug_ins = cache(plug_ins)


def data_names() -> list[str]:
    """The built-in data sets, then those that installed packages offer."""
    return [*dict.fromkeys([*DATA, *_plug_ins("data")])]


def model_names() -> list[str]:
    """The built-in models, then those that installed packages offer."""
    return [*dict.fromkeys([*MODELS, *_plug_ins("models")])]


def is_users_data_class(name: str) -> bool:
    """Whether finding this data would import a user's code, which a stored run must not cause."""
    if name in DATA or Path(name).expanduser().exists():
        return False
    place, _, attribute = name.rpartition(":")
    return bool(place and attribute.isidentifier()) or name in _plug_ins("data")


def find_data(name: str | type[DataModule]) -> Registered:
    """The data module of a registry name, a table, an entry point, `PLACE:Class` or a class."""
    if not isinstance(name, str):
        return _of_user(name.__name__, name, "data", DataModule)
    if is_users_data_class(name):
        return _of_user(name, _plug_ins("data").get(name, name), "data", DataModule)
    if name in DATA:
        return built_in("data", name)
    if names_tables(name):
        return Registered(resolve_name(TABLE), "data", name, {"path": name}, TABLE)
    raise unknown("data set", name, data_names())


def find_model(name: str | type[Model]) -> Registered:
    """The model of a registry name, an entry point, `PLACE:Class`, or the class itself."""
    if not isinstance(name, str):
        return _of_user(name.__name__, name, "model", Model)
    if name in MODELS:
        return built_in("model", name)
    target = name if ":" in name else _plug_ins("models").get(name)
    if target is None:
        raise unknown("model", name, model_names())
    return _of_user(name, target, "model", Model)


def new_data(name: str | type[DataModule], options: dict[str, Any], locator: Locator) -> DataModule:
    """A data module from resolved options."""
    cls = find_data(name).cls
    places = {key: getattr(locator, key) for key in PLACES if key in options_of(cls)}
    data: DataModule = cls(**validate_options(cls, "data", options), **places)
    return data


def build_data(name: str, options: dict[str, Any], locator: Locator) -> DataModule:
    """Like `new_data`, but the last few are kept with what they have read, until `refresh`."""
    return _kept_data(name, json.dumps(options), locator)


def prepared_data(name: str, given: dict[str, Any], locator: Locator) -> DataModule:
    """A data module from a user's options, with its files read."""
    options = find_data(name).resolve(given)
    blame = users.errors_attributed_to(name) if is_users_data_class(name) else nullcontext()
    with within_memory(f"{name} {Options.scoped(data=given)}".strip()), blame:
        data = build_data(name, options, locator)
        data.fingerprint  # noqa: B018 (this reads the files)
    return data


def refresh() -> None:
    """Read the data, and any code of the user's that has been edited, anew from now on."""
    _kept_data.cache_clear()
    _plug_ins.cache_clear()
    users.forget_edited()


def build_model(name: str | type[Model], info: DataInfo, given: dict[str, Any]) -> Model:
    """A model from the options that a user has set."""
    model: Model = find_model(name).build(info, given)
    return model


@lru_cache(maxsize=4)
def _kept_data(name: str, options: str, locator: Locator) -> DataModule:
    return new_data(name, json.loads(options), locator)


def _of_user(name: str, target: str | type, scope: str, base: type) -> Registered:
    cls = users.load(target) if isinstance(target, str) else target
    if not (inspect.isclass(cls) and issubclass(cls, base)):
        raise InputError(f"{name} is not a subclass of imtsbench.{base.__name__}.")
    return Registered(cls, scope, name, {}, str(target))
