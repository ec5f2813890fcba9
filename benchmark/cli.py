"""The `imtsbench` command. Each command imports what it needs, so that `--help` is quick."""

import atexit
import gc
import io
import json
import logging
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from benchmark import cli_options as on
from datamodules.errors import InputError

if TYPE_CHECKING:
    from benchmark.request import Request

app = typer.Typer(
    help="Benchmarks for sparse, irregular and multi-rate multivariate time series.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command()
def run(
    experiment: on.Experiment = None,
    data: on.Data = None,
    models: on.Models = None,
    seeds: on.Seeds = None,
    sets: on.Sets = None,
    sweep: Annotated[list[str] | None, Option(metavar="KEY=A,B", help="Sweep an option.")] = None,
    accelerator: Literal["auto", "cpu", "gpu"] = "auto",
    devices: Annotated[str | None, Option(metavar="1,2", help="Devices for each run.")] = None,
    strategies: Annotated[str | None, Option(metavar="ddp,fsdp", help="For 2+ devices.")] = None,
    jobs: on.Jobs = None,
    threads: on.Threads = None,
    timeout: on.Timeout = None,
    executor: Literal["local", "ray", "slurm"] = "local",
    executor_option: on.ExecutorOptions = None,
    out: Annotated[Path | None, Option(help="Default: results/EXPERIMENT.")] = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
    simulate_missing: on.SimulateMissing = False,
    wandb: on.Wandb = None,
    dry_run: Annotated[bool, Option("--dry-run", help="List the cells and stop.")] = False,
    report: Annotated[bool, Option("--report", help="Also write OUT/report.html.")] = False,
) -> None:
    """Train and score an experiment's cells, skipping those that are done."""
    request = _request(**locals())

    from benchmark.analysis.formats import as_text
    from benchmark.analysis.tables import tables
    from benchmark.describe import plan_table
    from benchmark.sweep import already_done, run_sweep

    if dry_run:
        print(as_text(plan_table(request.cells, set(already_done(request.cells, request.job)))))
        return
    collection = run_sweep(request, wandb)
    print("\n".join(map(as_text, tables(collection))))
    if report:
        from benchmark.report.page import PAGE, write_report

        write_report(collection, request.job.out / PAGE, request.job.locator, wandb)
        print(request.job.out / PAGE)
    _fail_if(any(each.result.status != "done" for each in collection.runs))


@app.command()
def tune(
    experiment: on.Experiment = None,
    data: on.Data = None,
    models: on.Models = None,
    seeds: on.Seeds = None,
    sets: on.Sets = None,
    trials: Annotated[int, Option(min=1, help="For each model on each data set.")] = 20,
    accelerator: Literal["auto", "cpu", "gpu"] = "auto",
    jobs: on.Jobs = None,
    threads: on.Threads = None,
    timeout: on.Timeout = None,
    executor: Literal["local", "ray", "slurm"] = "local",
    executor_option: on.ExecutorOptions = None,
    out: Annotated[Path | None, Option(help="Default: tuning/EXPERIMENT.")] = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
) -> None:
    """Choose options on validation, and write OUT/tuned.yaml for `run`."""
    request = _request(**locals(), default_parent="tuning")

    from benchmark import tuning

    path = request.job.out / "tuned.yaml"
    succeeded = tuning.tune(request, trials, path)
    print(path)
    _fail_if(not succeeded)


@app.command()
def audit(model: str, sets: on.Sets = None) -> None:
    """Check that a model keeps the contract: masks, batches, look-ahead, devices and more."""
    from benchmark.audit import report
    from benchmark.flags import scoped_assignments

    faults = 0
    for finding in report.audit(model, scoped_assignments("model", sets or [])):
        print(finding, flush=True)
        faults += finding.fault is not None
    print(f"{model} failed {faults} checks." if faults else f"{model} passed every check.")
    _fail_if(faults > 0)


@app.command()
def predict(
    run: Annotated[Path, Argument(help="A finished run's folder.")],
    file: Annotated[Path, Argument(help="A table.")],
    sets: on.Sets = None,
    model: Annotated[str | None, Option(help="The run's model, if it is not built in.")] = None,
    out: Annotated[Path | None, Option(help="A .csv or .parquet file. Default: stdout.")] = None,
) -> None:
    """Apply a finished run to a table."""
    from benchmark import predict as applying
    from benchmark.flags import assignments

    applying.write_table(applying.predict(run, file, assignments("--set", sets or []), model), out)


@app.command("list")
def list_(kind: Literal["models", "data", "experiments"], as_json: on.Json = False) -> None:
    """Show the models, data sets or experiments. JSON adds each one's options."""
    from benchmark.analysis.formats import Table, as_text
    from benchmark.describe import listing

    items = listing(kind)
    rows = [[item["name"], item["description"]] for item in items]
    table = Table(kind.capitalize(), ["name", "description"], rows, text_columns=2)
    print(json.dumps(items, indent=1) if as_json else as_text(table))


@app.command("data")
def data_(
    name: str,
    sets: on.Sets = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
    as_json: on.Json = False,
) -> None:
    """Prepare a data set and describe it."""
    from benchmark.describe import data_summary
    from benchmark.flags import scoped_assignments
    from datamodules.finding import Locator

    locator = Locator.from_environment(data_dir, offline)
    summary = data_summary(name, scoped_assignments("data", sets or []), locator)
    lines = (f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in summary.items())
    print(json.dumps(summary, indent=1) if as_json else "\n".join(lines))


@app.command()
def results(
    folders: Annotated[list[Path], Argument(metavar="DIR...")],
    form: Annotated[
        Literal["table", "json", "csv", "markdown", "latex"], Option("--format")
    ] = "table",
) -> None:
    """Merge result folders into tables, or into one flat row a run (json, csv)."""
    from benchmark.analysis.formats import ROW_FORMATS, TABLE_FORMATS
    from benchmark.analysis.tables import tables
    from benchmark.store import collect

    collection = collect(folders)
    if form in TABLE_FORMATS:
        print("\n".join(map(TABLE_FORMATS[form], tables(collection))))
        return
    print(ROW_FORMATS[form]([each.result.row() for each in collection.runs]))
    for label in collection.missing:
        logging.getLogger(__name__).warning("%s was planned, and has no result.", label)


@app.command("report")
def report_(
    folders: Annotated[list[Path], Argument(metavar="DIR...")],
    out: Annotated[Path | None, Option(help="Default: report.html in the first DIR.")] = None,
    show_series: Annotated[
        bool, Option("--show-series", help="Draw single series of data that may be private.")
    ] = False,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
    wandb: on.Wandb = None,
) -> None:
    """Write one HTML page of verdicts, tables and figures, and print its path."""
    from benchmark.store import collect

    collection = collect(folders)

    from benchmark.report.page import PAGE, write_report
    from datamodules.finding import Locator

    page = (out or folders[0] / PAGE).expanduser().resolve()
    write_report(collection, page, Locator.from_environment(data_dir, offline), wandb, show_series)
    print(page)


@app.command()
def check(
    folder: Annotated[Path, Argument(metavar="DIR")],
    baseline: Annotated[Path, Option(metavar="FILE", help="The baseline to compare with.")],
    update: Annotated[bool, Option("--update", help="Write the baseline from DIR.")] = False,
) -> None:
    """Fail if the results in DIR are worse than the baseline, or incomplete."""
    from benchmark.analysis import gate
    from benchmark.analysis.formats import as_markdown
    from benchmark.documents import read_yaml
    from benchmark.store import collect

    collection = collect([folder])
    if update:
        gate.write_baseline(collection, baseline)
    findings = gate.check(collection, read_yaml(baseline, gate.Baseline))
    print(as_markdown(gate.report(findings)))
    _fail_if(any(finding.fails for finding in findings))


def main() -> None:
    """Exit with 0 when done, 1 when a run failed or the gate tripped, and 2 on bad input."""
    # Our imports make some 400,000 objects, and searching them for garbage takes over a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    _log_each_message_once()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an ASCII locale has no ±
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as on Ctrl-C
    try:
        app(prog_name="imtsbench")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def _request(**given: Any) -> "Request":
    """The planned request of a command's arguments, before anything else has loaded torch."""
    from dataclasses import fields

    from benchmark import flags
    from benchmark.request import Request

    lists = {key: given.get(key) for key in ("data", "models", "seeds", "devices", "strategies")}
    request = Request(
        selection=flags.selection(given["sets"] or [], given.get("sweep") or [], **lists),
        executor_options=flags.assignments("--executor-option", given["executor_option"] or []),
        **{field.name: given[field.name] for field in fields(Request) if field.name in given},
    )
    request.cells  # noqa: B018
    return request


def _fail_if(failed: bool) -> None:
    if failed:
        raise typer.Exit(1)


def _log_each_message_once() -> None:
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        count = len(seen)
        seen.add(record.getMessage())
        return len(seen) > count

    handler = logging.StreamHandler()
    handler.addFilter(is_new)
    for package in ("benchmark", "datamodules", "lit_models"):
        logging.getLogger(package).addHandler(handler)
        logging.getLogger(package).setLevel(logging.INFO)
