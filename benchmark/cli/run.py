"""The commands that train: `run` and `tune`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option, Typer

from benchmark.cli import shared as on
from datamodules.errors import InputError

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
    sweep: on.Sweep = None,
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
    reference: on.Reference = False,
    force: Annotated[bool, Option("--force", help="Run finished cells again.")] = False,
    debug: Annotated[bool, Option("--debug", help="Try one cell here; store nothing.")] = False,
) -> None:
    """Train and score an experiment's cells, skipping those that are done."""
    from benchmark.pipeline import run_experiment
    from benchmark.planning.selection import assignments, from_flags
    from benchmark.sweep.request import Request

    lists = {"data": data, "models": models, "seeds": seeds}
    request = Request(
        experiment,
        from_flags(sets or [], sweep or [], **lists, devices=devices, strategies=strategies),
        accelerator=accelerator,
        out=out,
        data_dir=data_dir,
        offline=offline,
        executor=executor,
        executor_options=assignments("--executor-option", executor_option or []),
        jobs=jobs,
        threads=threads,
        timeout=timeout,
        simulate_missing=simulate_missing,
        dry_run=dry_run,
        debug=debug,
        force=force,
    )
    if debug:
        _debug(request)
        return
    if dry_run:
        _dry_run(request)
        return
    collection = run_experiment(request, wandb, reference=reference, stored_floors=True)

    from benchmark.analysis.formats import as_text
    from benchmark.analysis.tables import tables

    print("\n".join(map(as_text, tables(collection))))
    if report:
        from benchmark.report.page import PAGE, write_report

        write_report(collection, request.job.out / PAGE, request.job.locator, wandb)
        print(request.job.out / PAGE)
    failed = [run.result for run in collection.runs if run.result.status != "done"]
    if failed and all(result.out_of_memory for result in failed):
        raise InputError(str(failed[0].error))
    on.fail_if(bool(failed))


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
    from benchmark.planning.selection import assignments, from_flags
    from benchmark.sweep.request import Request

    request = Request(
        experiment,
        from_flags(sets or [], [], data=data, models=models, seeds=seeds),
        accelerator=accelerator,
        out=out,
        data_dir=data_dir,
        offline=offline,
        executor=executor,
        executor_options=assignments("--executor-option", executor_option or []),
        jobs=jobs,
        threads=threads,
        timeout=timeout,
        default_parent="tuning",
    )
    path = request.job.out / "tuned.yaml"

    from benchmark.analysis.formats import as_text
    from benchmark.sweep import tuning

    table, succeeded = tuning.tune(request, trials, path)
    print(as_text(table), file=sys.stderr)  # stdout is the path alone, for scripts
    print(path)
    on.fail_if(not succeeded)


def _dry_run(request: "Request") -> None:
    cells = request.cells  # before the imports, so that bad input is refused without loading torch

    from benchmark.analysis.formats import as_text
    from benchmark.cli.describe import plan_table
    from benchmark.planning.costs import cost_warnings
    from benchmark.sweep.driver import already_done

    done = set(already_done(cells, request.job))
    print(as_text(plan_table(cells, done)), flush=True)
    waiting = [cell for cell in cells if cell.key not in done]
    for warning in cost_warnings(waiting, request.planner.locator):
        print(f"By a rough estimate, {warning}", file=sys.stderr)


def _debug(request: "Request") -> None:
    from benchmark.planning.code.users import at_line
    from benchmark.run.debug import debug

    try:
        debug(request.cells, request.planner.locator)
    except InputError as error:
        if error.__cause__ and at_line(error.__cause__):
            raise error.__cause__ from None  # the user's own error, with its traceback
        raise
