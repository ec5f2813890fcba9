"""What `export`, `predictions` and `score` do, for the command line and for Python."""

from pathlib import Path
from typing import Literal, get_args

import pandas as pd

from benchmark.planning.catalog import prepared_data
from benchmark.predictions import frames
from benchmark.predictions.external import Submission
from benchmark.predictions.load_run import Trusted, data_of, finished_run, model_of
from benchmark.predictions.table_reader import read_predictions
from benchmark.predictions.targets import Entries
from benchmark.store.options import Options
from benchmark.store.results import Measured, Run
from datamodules.errors import unknown
from datamodules.finding import Locator

Split = Literal["test", "val"]


def export(
    data: str, options: Options, out: Path, form: frames.Form, locator: Locator
) -> list[Path]:
    """Write the three splits as tables."""
    if form not in get_args(frames.Form):
        raise unknown("format", form, get_args(frames.Form))
    module = prepared_data(data, options.limited_to("data").of("data"), locator)
    return frames.export(module, {"data": data, "options": options}, out, form)


def predictions(folder: Path, split: Split, trusted: Trusted, locator: Locator) -> pd.DataFrame:
    """A finished run's predictions of one split, with the truth."""
    if split not in get_args(Split):
        raise unknown("split", split, get_args(Split))
    run = finished_run(folder)
    targets = Entries(data_of(run, trusted.data, locator), split)
    return frames.predictions_table(
        targets, targets.predictions_of(model_of(run, trusted, targets.data))
    )


def score(
    table: Path | pd.DataFrame,
    submission: Submission,
    data: str,
    options: Options,
    locator: Locator,
) -> Run:
    """Store a table of test predictions as a run."""
    module = prepared_data(data, options.limited_to("data", "score").of("data"), locator)
    cell, test = submission.cell(data, module, options), Entries(module, "test")
    return submission.store(cell, test, read_predictions(table, test), Measured())
