"""The `imtsbench` command. Each command imports what it needs, so that `--help` is quick."""

import json
import logging
import os
import signal
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from datamodules.errors import InputError

app = typer.Typer(
    help="Benchmarks for sparse, irregular and multi-rate multivariate time series.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Sets = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set data.K, model.K or trainer.K. Repeatable."),
]
DataDir = Annotated[Path | None, Option(help="Where the data is. Default: IMTSBENCH_DATA.")]
Offline = Annotated[bool, Option("--offline", help="Use no network, as IMTSBENCH_OFFLINE=1.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]


@app.command()
def run(
    experiment: Annotated[str | None, Argument(help="A shipped name or a YAML file.")] = None,
    data: Annotated[str | None, Option(metavar="A,B", help="Data sets.")] = None,
    models: Annotated[str | None, Option(metavar="A,B", help="Models, or `all`.")] = None,
    seeds: Annotated[str | None, Option(metavar="0,1,2", help="Model seeds.")] = None,
    sets: Sets = None,
    sweep: Annotated[list[str] | None, Option(metavar="KEY=A,B", help="Sweep an option.")] = None,
    accelerator: Literal["auto", "cpu", "gpu"] = "auto",
    devices: Annotated[str | None, Option(metavar="1,2", help="Devices for each run.")] = None,
    strategies: Annotated[str | None, Option(metavar="ddp,fsdp", help="For 2+ devices.")] = None,
    jobs: Annotated[int | None, Option(min=0, help="Runs at once; 0 fills the machine.")] = None,
    threads: Annotated[
        int | None, Option(min=1, envvar="OMP_NUM_THREADS", help="Threads for each process.")
    ] = None,
    timeout: Annotated[float | None, Option(min=0.001, help="Seconds for each run.")] = None,
    executor: Literal["local", "ray", "slurm"] = "local",
    executor_option: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="For Ray or submitit. Repeatable.")
    ] = None,
    out: Annotated[Path | None, Option(help="Default: results/EXPERIMENT.")] = None,
    data_dir: DataDir = None,
    offline: Offline = False,
    simulate_missing: Annotated[
        bool, Option("--simulate-missing", help="Simulate data that cannot be had, if it can be.")
    ] = False,
    wandb: Annotated[
        Literal["online", "offline", "disabled"] | None,
        Option(help="Default: online when logged in, else offline."),
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="List the cells and stop.")] = False,
) -> None:
    """Train and score an experiment's cells, skipping those that are done."""
    from benchmark import flags
    from benchmark.experiment import Experiment, load_experiment
    from benchmark.run.processes import start_fork_server

    loaded = load_experiment(experiment) if experiment else Experiment()
    lists = {"data": data, "models": models, "seeds": seeds, "devices": devices}
    selection = flags.selection(sets or [], sweep or [], strategies=strategies, **lists)
    executor_options = flags.assignments("--executor-option", executor_option or [])
    os.environ["PYTHONSAFEPATH"] = "1"
    if executor == "local" and not dry_run:
        start_fork_server()  # it loads torch while this process does

    import torch

    from benchmark.analysis.formats import as_text
    from benchmark.analysis.tables import tables
    from benchmark.describe import plan_table
    from benchmark.plan import Planner
    from benchmark.run.job import Job
    from benchmark.sweep import already_done, run_sweep
    from datamodules.finding import Locator

    if accelerator == "auto":
        accelerator = "gpu" if torch.cuda.device_count() else "cpu"
    locator = Locator.from_environment(data_dir, offline or dry_run)
    missing = "simulate" if simulate_missing else "list" if dry_run else "fail"
    planner = Planner(loaded, selection, locator, accelerator, missing)  # type: ignore[arg-type]
    cells = planner.cells()
    name = Path(experiment or cells[0].settings.data).stem
    folder = (out or Path("results") / name).expanduser().resolve()
    job = Job(folder, locator, executor, executor_options, jobs, threads, timeout)
    if dry_run:
        print(as_text(plan_table(cells, set(already_done(cells, job)))))
        return
    collection = run_sweep(name, cells, planner.published(), job, wandb)
    print("\n".join(map(as_text, tables(collection))))
    if any(each.result.status != "done" for each in collection.runs):
        raise typer.Exit(1)


@app.command("list")
def list_(kind: Literal["models", "data", "experiments"], as_json: Json = False) -> None:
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
    sets: Sets = None,
    data_dir: DataDir = None,
    offline: Offline = False,
    as_json: Json = False,
) -> None:
    """Prepare a data set and describe it."""
    from benchmark.describe import data_summary
    from benchmark.flags import assignments
    from datamodules.finding import Locator

    locator = Locator.from_environment(data_dir, offline)
    summary = data_summary(name, assignments("--set", sets or []), locator)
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
    if any(finding.fails for finding in findings):
        raise typer.Exit(1)


def main() -> None:
    """Exit with 0 when done, 1 when a run failed or the gate tripped, and 2 on bad input."""
    _log_each_message_once()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as on Ctrl-C
    try:
        app(prog_name="imtsbench")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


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
