"""Data and predictions, out to other libraries and back. Bad input raises `InputError`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from benchmark.planning.catalog import refresh
from benchmark.predictions import ensembles, evaluations, exchange
from benchmark.predictions.external import Submission
from benchmark.predictions.frames import Form
from benchmark.predictions.load_run import finished_runs
from benchmark.store.collection import Collection
from benchmark.store.options import Options
from datamodules.finding import Locator
from imtsbench.analysis import as_frame
from imtsbench.arguments import Data, Models, Place, as_list, as_path, as_plain, data_name, trusted
from lit_models.base import Model


def export(
    data: Data,
    *,
    out: Place,
    options: Mapping[str, Any] | None = None,
    format: Form = "parquet",
    data_dir: Place | None = None,
    offline: bool = False,
) -> list[Path]:
    """Write the splits as tables, as `imtsbench export` does, and return the files.

    `options` is `--set`.

    >>> import imtsbench
    >>> files = imtsbench.export("synthetic", out="tables", format="csv")
    >>> sorted(file.name for file in files if file.name.startswith("test"))
    ['test_inputs.csv', 'test_queries.csv']
    """
    refresh()
    locator = Locator.from_environment(data_dir, offline)
    return exchange.export(
        data_name(data), Options(as_plain(dict(options or {}))), as_path(out), format, locator
    )


def predictions(
    run: Place,
    *,
    split: exchange.Split = "test",
    model: Models = None,
    allow_edited: bool = False,
    data: Data | None = None,
    data_dir: Place | None = None,
    offline: bool = False,
) -> pd.DataFrame:
    """A run's predictions and the truth, one row a target, as `imtsbench predictions` gives them.

    `model` and `data` name classes of your own. `allow_edited` is `--allow-edited`.

    >>> import imtsbench
    >>> folder = imtsbench.run(data="synthetic", models="mean")["folder"][0]
    >>> imtsbench.predictions(folder, split="val").columns.tolist()
    ['sample', 'step', 'id', 'time', 'variable', 'truth', 'prediction']
    """
    refresh()
    locator = Locator.from_environment(data_dir, offline)
    return exchange.predictions(as_path(run), split, trusted(model, data, allow_edited), locator)


def score(
    table: Place | pd.DataFrame,
    *,
    data: Data,
    name: str,
    out: Place,
    options: Mapping[str, Any] | None = None,
    seed: int = 0,
    data_dir: Place | None = None,
    offline: bool = False,
) -> pd.DataFrame:
    """Store another program's test predictions as a run, as `imtsbench score` does; give its row.

    >>> import imtsbench
    >>> folder = imtsbench.run(data="synthetic", models="mean")["folder"][0]
    >>> table = imtsbench.predictions(folder)
    >>> table["prediction"] = table["truth"] + 2
    >>> row = imtsbench.score(table, data="synthetic", name="too-high", out="results/theirs")
    >>> row[["model", "origin", "mae_raw"]].round(3)
          model    origin  mae_raw
    0  too-high  external      2.0
    """
    refresh()
    run = exchange.score(
        table if isinstance(table, pd.DataFrame) else as_path(table),
        Submission(name=name, seed=seed, origin="external", out=as_path(out)),
        data_name(data),
        Options(as_plain(dict(options or {}))),
        Locator.from_environment(data_dir, offline),
    )
    return as_frame(Collection([run], {}, []))


def ensemble(
    runs: Iterable[Place] | Place,
    *,
    out: Place,
    name: str = "ensemble",
    options: Mapping[str, Any] | None = None,
    seed: int = 0,
    models: Iterable[str | type[Model]] = (),
    allow_edited: bool = False,
    data: Data | None = None,
    data_dir: Place | None = None,
    offline: bool = False,
) -> pd.DataFrame:
    """Store a weighted mean of runs as a run, as `imtsbench ensemble` does; give its row.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models=["mean", "last-value"])
    >>> row = imtsbench.ensemble(rows["folder"], out="results/together")
    >>> bool(row["val_mse"][0] <= rows["val_mse"].min())
    True
    """
    refresh()
    run = ensembles.ensemble(
        finished_runs([as_path(folder) for folder in as_list(runs)]),
        Submission(name=name, seed=seed, origin="ensemble", out=as_path(out)),
        trusted(models, data, allow_edited),
        Options(as_plain(dict(options or {}))),
        Locator.from_environment(data_dir, offline),
    )
    return as_frame(Collection([run], {}, []))


def evaluate(
    runs: Iterable[Place] | Place,
    *,
    out: Place,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    options: Mapping[str, Any] | None = None,
    models: Iterable[str | type[Model]] = (),
    allow_edited: bool = False,
    data: Data | None = None,
    data_dir: Place | None = None,
    offline: bool = False,
) -> pd.DataFrame:
    """Score trained models on sparser inputs, as `imtsbench evaluate` does; give the rows.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models="last-value")
    >>> sweep = {"data.missing_rate": [0, 0.9]}
    >>> sparser = imtsbench.evaluate(rows["folder"], sweep=sweep, out="results/sparser")
    >>> (sparser["mse"] > 1.001 * rows["mse"][0]).tolist()
    [False, True]
    """
    refresh()
    made = evaluations.evaluate(
        finished_runs([as_path(folder) for folder in as_list(runs)]),
        Options(as_plain(dict(options or {}))),
        {key: as_list(values) for key, values in (sweep or {}).items()},
        as_path(out),
        trusted(models, data, allow_edited),
        Locator.from_environment(data_dir, offline),
    )
    return as_frame(Collection(made, {}, []))
