"""The functions that read result folders. Bad input raises `InputError`."""

import logging
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from benchmark.analysis.gate.lines import Comparison
from benchmark.analysis.style import chosen_style
from benchmark.pipeline import check_folder, load_results
from benchmark.store.collection import Collection
from benchmark.sweep.tracking import Mode
from datamodules.errors import InputError
from datamodules.finding import Locator
from imtsbench.arguments import Place, as_list, as_path

log = logging.getLogger(__name__)


def results(*folders: Place, reference: bool = False) -> pd.DataFrame:
    """One row for each run in these folders. The column `folder` is what `predict` takes.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models=["mean", "last-value"])
    >>> stored = imtsbench.results(*rows["folder"])
    >>> stored.sort_values("val_mse")["model"].tolist()
    ['mean', 'last-value']
    """
    return as_frame(load_results(list(map(as_path, folders)), reference=reference))


def report(
    *folders: Place,
    out: Place | None = None,
    show_series: bool = False,
    data_dir: Place | None = None,
    offline: bool = False,
    wandb: Mode | None = None,
    older: bool = False,
    reference: bool = False,
    metrics: Iterable[str] | str = (),
    digits: int | None = None,
    names: Mapping[str, str] | None = None,
    paper_names: bool = False,
    margin: float | None = None,
    against: str | None = None,
    by: Iterable[str] | str = (),
) -> Path:
    """Write one HTML page, as `imtsbench report` does, and return its path.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models="mean", out="results/mean")
    >>> imtsbench.report("results/mean").name
    'report.html'
    """
    from benchmark.report.page import PAGE, write_report  # matplotlib is slow to load

    if not folders:
        raise InputError("Give at least one result folder.")
    style = chosen_style(
        as_list(metrics), digits, dict(names or {}), paper_names, margin, against, as_list(by)
    )
    collection = load_results(list(map(as_path, folders)), reference=reference, older=older)
    page = as_path(out or as_path(folders[0]) / PAGE).resolve()
    locator = Locator.from_environment(data_dir, offline)
    write_report(collection, page, locator, wandb, show_series, style)
    return page


def check(
    folder: Place,
    *,
    baseline: Place,
    cost: bool = False,
    update: bool = False,
    rounding: Place | None = None,
) -> pd.DataFrame:
    """The gate of `imtsbench check`: one row for each check. It has passed if none `failed`.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models="mean", out="results/mean")
    >>> checks = imtsbench.check("results/mean", baseline="baseline.yaml", update=True)
    >>> bool(checks["failed"].any()), checks["metric"].tolist()
    (False, ['mse', 'mae', 'crps'])
    """
    again = None if rounding is None else as_path(rounding)
    lines, notes = check_folder(
        as_path(folder), as_path(baseline), cost=cost, update=update, rounding=again
    )
    for note in notes:
        log.warning("%s", note)
    rows = []
    for (data, model), verdict, fails, comparison, _ in lines:
        row = {"data": data.strip(), "model": model.strip(), "verdict": verdict, "failed": fails}
        rows.append(
            row | (comparison._asdict() | {"change": comparison.change} if comparison else {})
        )
    return pd.DataFrame(
        rows, columns=["data", "model", "verdict", "failed", *Comparison._fields, "change"]
    )


def as_frame(collection: Collection) -> pd.DataFrame:
    return pd.DataFrame([row | {"folder": str(run.folder.path)} for run, row in collection.rows()])
