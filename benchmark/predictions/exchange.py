"""What `export`, `predictions` and `score` do, for the command line and for Python."""

from pathlib import Path
from typing import Literal, get_args

import pandas as pd

from benchmark.planning.catalog import prepared_data
from benchmark.predictions import tabulating
from benchmark.predictions.external import Entrant
from benchmark.predictions.finished import data_of, finished_run, model_of
from benchmark.predictions.parsing import read_answers
from benchmark.predictions.targets import Entries
from benchmark.store.options import Options
from benchmark.store.results import Measured, Run
from datamodules.errors import unknown
from datamodules.finding import Locator

Split = Literal["test", "val"]


def export(
    data: str, options: Options, out: Path, form: tabulating.Form, locator: Locator
) -> list[Path]:
    """Write the three splits as tables."""
    if form not in get_args(tabulating.Form):
        raise unknown("format", form, get_args(tabulating.Form))
    module = prepared_data(data, options.limited_to("data").of("data"), locator)
    return tabulating.export(module, {"data": data, "options": options}, out, form)


def predictions(
    folder: Path, split: Split, model: str | None, data: str | None, locator: Locator
) -> pd.DataFrame:
    """A finished run's predictions of one split, with the truth."""
    if split not in get_args(Split):
        raise unknown("split", split, get_args(Split))
    run = finished_run(folder)
    targets = Entries(data_of(run, data, locator), split)
    return tabulating.predictions_table(targets, targets.answers_of(model_of(run, model)))


def score(
    table: Path | pd.DataFrame,
    entrant: Entrant,
    data: str,
    options: Options,
    locator: Locator,
) -> Run:
    """Store a table of test predictions as a run."""
    module = prepared_data(data, options.limited_to("data", "score").of("data"), locator)
    cell, test = entrant.cell(data, module, options), Entries(module, "test")
    return entrant.store(cell, test, read_answers(table, test), Measured())
