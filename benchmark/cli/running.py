"""The commands that train: `run` and `tune`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option, Typer

from benchmark.cli import shared as on

if TYPE_CHECKING:
    from benchmark.sweep.request import Request

commands = Typer()


@commands.command()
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
    from benchmark.cli.describe import plan_table
    from benchmark.sweep.driver import already_done, run_sweep

    if dry_run:
        print(as_text(plan_table(request.cells, set(already_done(request.cells, request.job)))))
        return
    collection = run_sweep(request, wandb)
    print("\n".join(map(as_text, tables(collection))))
    if report:
        from benchmark.report.page import PAGE, write_report

        write_report(collection, request.job.out / PAGE, request.job.locator, wandb)
        print(request.job.out / PAGE)
    on.fail_if(any(each.result.status != "done" for each in collection.runs))


@commands.command()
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

    from benchmark.sweep import tuning

    path = request.job.out / "tuned.yaml"
    succeeded = tuning.tune(request, trials, path)
    print(path)
    on.fail_if(not succeeded)


def _request(**given: Any) -> "Request":
    """The planned request of a command's arguments, before anything else has loaded torch."""
    from dataclasses import fields

    from benchmark.planning import selection
    from benchmark.sweep.request import Request

    lists = {key: given.get(key) for key in ("data", "models", "seeds", "devices", "strategies")}
    request = Request(
        selection=selection.from_flags(given["sets"] or [], given.get("sweep") or [], **lists),
        executor_options=selection.assignments("--executor-option", given["executor_option"] or []),
        **{field.name: given[field.name] for field in fields(Request) if field.name in given},
    )
    request.cells  # noqa: B018
    return request
