"""What `data` and `--dry-run` show."""

from typing import Any

from benchmark.analysis.formats import TextTable
from benchmark.planning.catalog import find_data, prepared_data
from benchmark.store.cell import Cell
from benchmark.store.options import format_options
from datamodules.finding import Locator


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

    rows = [[state(cell), cell.label, format_options(cell.chosen)] for cell in cells]
    title = f"{len(cells) - len(done)} to run, {len(done)} done"
    return TextTable(title, ["state", "cell", "options"], rows, text_columns=3)
