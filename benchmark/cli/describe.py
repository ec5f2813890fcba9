"""What `list`, `data` and `--dry-run` show."""

import inspect
from typing import Any

from benchmark.analysis.formats import TextTable
from benchmark.planning.catalog import (
    Registered,
    data_names,
    find_data,
    find_model,
    model_names,
    prepared_data,
)
from benchmark.planning.experiment import load_experiment, shipped
from benchmark.store.cell import Cell, spelled
from datamodules.finding import Locator


def listing(kind: str) -> list[dict[str, Any]]:
    """The registered models or data sets, or the shipped experiments."""
    if kind == "experiments":
        return [
            {"name": name, "description": load_experiment(name).description} for name in shipped()
        ]
    if kind == "data":
        return [_described(find_data(name)) for name in data_names()]
    models = map(find_model, model_names())
    return [_described(m) | {"tasks": list(m.cls.tasks), "floor": m.cls.floor} for m in models]


def data_summary(name: str, given: dict[str, Any], locator: Locator) -> dict[str, Any]:
    """Prepare a data set, and say what it holds."""
    options = find_data(name).resolve(given)
    data = prepared_data(name, given, locator)
    info, inputs = data.info, data.splits.train.inputs
    places = max(int(inputs.length.sum()) * len(info.channels), 1)
    return {
        "name": name,
        **info.model_dump(include={"task", "channels", "outputs", "per_step", "regular"}),
        **info.model_dump(include={"steps", "horizon", "headline", "simulated", "notes"}),
        "splits": {split: len(part) for split, part in data.splits._asdict().items()},
        "missing": round(1 - int(inputs.observed().sum()) / places, 4),
        "ranges": data.ranges(),
        "fingerprint": data.fingerprint,
        **getattr(data, "describe", dict)(),
        "options": options,
    }


def plan_table(cells: list[Cell], done: set[str]) -> TextTable:
    """Each cell, and whether it would run."""

    def state(cell: Cell) -> str:
        return "done" if cell.key in done else "to run" if cell.data_fingerprint else "no data"

    rows = [[state(cell), cell.label, spelled(cell.chosen)] for cell in cells]
    title = f"{len(cells) - len(done)} to run, {len(done)} done"
    return TextTable(title, ["state", "cell", "options"], rows, text_columns=3)


def _described(registered: Registered) -> dict[str, Any]:
    summary = " ".join((inspect.getdoc(registered.cls) or "").split("\n\n")[0].split())
    variant = f" With {spelled(registered.preset)}." if registered.preset else ""
    defaults = registered.resolve({})
    options = {key: defaults[key] for key in registered.open_options}
    return {"name": registered.name, "description": summary + variant, "options": options}
