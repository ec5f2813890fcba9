"""What `list` shows.

Importing the classes takes seconds, so `make docs` stores the description of each built-in one.
"""

import inspect
import json
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from benchmark.planning.registered import plug_ins
from benchmark.store.options import format_options
from datamodules.options import defaults_of
from datamodules.registry import DATA
from lit_models.registry import MODELS

STORED = Path(__file__).with_suffix(".jsonl")
BUILT_IN = {"data": DATA, "models": MODELS}


def listing(kind: str) -> list[dict[str, Any]]:
    """The registered models or data sets, or the shipped experiments."""
    if kind == "experiments":
        return _experiments()
    lines = map(json.loads, STORED.read_text("utf-8").splitlines())
    stored = {item["name"]: item for its_kind, item in lines if its_kind == kind}
    names = dict.fromkeys([*BUILT_IN[kind], *plug_ins(kind)])
    return [stored.get(name) or describe(kind, name) for name in names]


def describe(kind: str, name: str) -> dict[str, Any]:
    """A model's or a data set's entry, from its class."""
    from benchmark.planning.catalog import find_data, find_model

    found = find_data(name) if kind == "data" else find_model(name)
    summary = " ".join((inspect.getdoc(found.cls) or "").split("\n\n")[0].split())
    variant = f" With {format_options(found.preset)}." if found.preset else ""
    defaults = to_jsonable_python(defaults_of(found.cls))
    options = {key: defaults[key] for key in found.open_options}
    item = {"name": name, "description": summary + variant, "options": options}
    if kind == "data":
        return item
    return item | {"tasks": list(found.cls.tasks), "floor": found.cls.floor}


def store() -> None:
    """Write the entries of the built-in names."""
    items = [[kind, describe(kind, name)] for kind in BUILT_IN for name in BUILT_IN[kind]]
    STORED.write_text("".join(f"{json.dumps(item)}\n" for item in items), "utf-8")


def _experiments() -> list[dict[str, Any]]:
    """The present names, then the former ones, which a program may still look for."""
    from benchmark.planning.experiment import FORMER_NAMES, load_experiment, shipped

    described = {name: load_experiment(name).description for name in shipped()}
    return [{"name": name, "description": text} for name, text in described.items()] + [
        {"name": former, "description": described[name], "renamed_to": name}
        for former, name in FORMER_NAMES.items()
    ]
