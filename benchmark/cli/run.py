"""The commands that execute cells: `run`, `speed` and `tune`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Context, Option, Typer

from benchmark.cli import shared as on
from datamodules.errors import InputError

if TYPE_CHECKING:
    from benchmark.sweep.request import Request

commands = Typer()


@commands.command("speed", help="Time training steps and predictions, without a full training.")
@commands.command(
    "run", help="Train and score an experiment's cells, skipping those that are done."
)
def run(
    context: Context,
    experiment: on.Experiment = None,
    data: on.Data = None,
    models: on.Models = None,
    seeds: on.Seeds = None,
    sets: on.Sets = None,
    sweep: on.Sweep = None,
    batch_sizes: Annotated[
        str | None, Option(metavar="1,64", help="Sweep data.batch_size.")
    ] = None,
    accelerator: Literal["auto", "cpu", "gpu"] = "auto",
    devices: Annotated[str | None, Option(metavar="1,2", help="Devices for each run.")] = None,
    strategies: Annotated[str | None, Option(metavar="ddp,fsdp", help="For 2+ devices.")] = None,
    jobs: on.Jobs = None,
    threads: on.Threads = None,
    timeout: on.Timeout = None,
    executor: Literal["local", "ray", "slurm"] = "local",
    executor_option: on.ExecutorOptions = None,
    machine: Annotated[str | None, Option(metavar="NAME", help="A label for its times.")] = None,
    out: Annotated[Path | None, Option(help="Default: results/NAME, or speed/NAME.")] = None,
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
    """Both commands take the same flags."""
    from benchmark.pipeline import run_experiment
    from benchmark.planning.selection import assignments, from_flags
    from benchmark.sweep.request import Request

    lists = {"data": data, "models": models, "seeds": seeds}
    sweep = [*(sweep or []), *([] if batch_sizes is None else [f"data.batch_size={batch_sizes}"])]
    request = Request(
        experiment,
        from_flags(sets or [], sweep, **lists, devices=devices, strategies=strategies),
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
        machine=machine,
        kind="speed" if context.command.name == "speed" else "run",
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
    failed = [run.result for run in collection.runs if run.result.failed]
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
        kind="tune",
    )
    out = request.job.out  # planning starts the fork server, before anything else loads torch

    from benchmark.analysis.formats import as_text
    from benchmark.sweep import tuning

    table, succeeded = tuning.tune(request, trials)
    print(as_text(table), file=sys.stderr)  # stdout is the path alone, for scripts
    print(out / tuning.TUNED)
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
