"""What `list` shows. Only a plug-in makes it import torch."""

import inspect
from collections.abc import Iterator
from typing import Any

from pydantic_core import to_jsonable_python

from benchmark.planning.outlines import outline
from benchmark.planning.registered import Registered, built_in, plug_ins
from benchmark.store.options import format_options
from datamodules.options import options_of
from datamodules.registry import DATA
from lit_models.registry import MODELS


def listing(kind: str) -> list[dict[str, Any]]:
    """The registered models or data sets, or the shipped experiments."""
    if kind == "experiments":
        return _experiments()
    if kind == "data":
        return [_described(each) for each in _registered(kind)]
    return [
        _described(each) | {"tasks": list(each.cls.tasks), "floor": each.cls.floor}
        for each in _registered(kind)
    ]


def _experiments() -> list[dict[str, Any]]:
    """The present names, then the former ones, which a program may still look for."""
    from benchmark.planning.experiment import FORMER_NAMES, load_experiment, shipped

    described = {name: load_experiment(name).description for name in shipped()}
    return [{"name": name, "description": text} for name, text in described.items()] + [
        {"name": former, "description": described[name], "renamed_to": name}
        for former, name in FORMER_NAMES.items()
    ]


def _registered(kind: str) -> Iterator[Registered]:
    scope, names = ("data", DATA) if kind == "data" else ("model", MODELS)
    yield from (built_in(scope, name, outline) for name in names)
    for name in plug_ins(kind):
        if name not in names:
            from benchmark.planning.catalog import find_data, find_model

            yield find_data(name) if kind == "data" else find_model(name)


def _described(each: Registered) -> dict[str, Any]:
    summary = " ".join((inspect.getdoc(each.cls) or "").split("\n\n")[0].split())
    variant = f" With {format_options(each.preset)}." if each.preset else ""
    defaults = {key: options_of(each.cls)[key].default for key in each.open_options}
    options = to_jsonable_python(defaults)
    return {"name": each.name, "description": summary + variant, "options": options}
