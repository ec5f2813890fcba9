"""The commands that predict, export, or make a run without training."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option, Typer

from benchmark.cli import shared as on
from datamodules.errors import InputError

commands = Typer()

Name = Annotated[str, Option(metavar="LABEL", help="The row's name in tables.")]
Out = Annotated[Path, Option(metavar="DIR", help="The result folder that gets the run.")]
Seed = Annotated[int, Option(help="Runs of one name with several seeds make one row.")]
Runs = Annotated[list[Path], Argument(metavar="RUN...", help="Runs, or folders of them.")]
RunsModels = Annotated[
    list[str] | None, Option(help="A run's model that is not built in. Repeatable.")
]
AllowEdited = Annotated[
    bool, Option("--allow-edited", help="Use a model whose code was edited after its training.")
]
RunsData = Annotated[
    str | None, Option(help="The data, if it is a class of your own or a table that has moved.")
]


@commands.command()
def predict(
    run: Annotated[Path, Argument(help="A finished run's folder.")],
    file: Annotated[Path, Argument(help="A table.")],
    sets: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="Set data.horizon, data.context, data.batch_size, model.samples, or an option "
            "for reading the table, such as data.id. Repeatable.",
        ),
    ] = None,
    quantiles: Annotated[str | None, Option(help="Levels, such as 0.1,0.5,0.9.")] = None,
    paths: Annotated[int | None, Option(min=1, help="Give this many sample paths.")] = None,
    model: RunsModels = None,
    allow_edited: AllowEdited = False,
    out: Annotated[Path | None, Option(help="A .csv or .parquet file. Default: stdout.")] = None,
) -> None:
    """Apply a finished run to a table."""
    from benchmark.planning.selection import set_options
    from benchmark.predictions import inference, table_writer
    from benchmark.predictions.load_run import Trusted

    try:
        levels = None if quantiles is None else [float(level) for level in quantiles.split(",")]
    except ValueError as error:
        raise InputError(f"--quantiles {quantiles}: expected numbers, such as 0.1,0.9.") from error
    if out:
        table_writer.check_name(out)
    options, trusted = set_options(sets), Trusted(model or [], None, allow_edited)
    table_writer.write_table(inference.predict(run, file, options, trusted, levels, paths), out)


@commands.command()
def export(
    data: Annotated[str, Argument(help="A data set's name, or a table's file.")],
    out: Annotated[Path, Option(metavar="DIR")],
    sets: on.Sets = None,
    form: Annotated[Literal["parquet", "csv"], Option("--format")] = "parquet",
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
) -> None:
    """Write the splits' inputs and queries as tables, without the test truth."""
    from benchmark.planning.selection import set_options
    from benchmark.predictions import exchange
    from datamodules.finding import Locator

    options, locator = set_options(sets), Locator.from_environment(data_dir, offline)
    print(*exchange.export(data, options, out.expanduser(), form, locator), sep="\n")


@commands.command()
def predictions(
    run: Annotated[Path, Argument(help="A finished run's folder.")],
    split: Literal["test", "val"] = "test",
    out: Annotated[Path | None, Option(help="A .csv or .parquet file. Default: stdout.")] = None,
    model: RunsModels = None,
    allow_edited: AllowEdited = False,
    data: RunsData = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
) -> None:
    """Write a run's predictions and the truth, one row a target, in the data's units."""
    from benchmark.predictions import exchange
    from benchmark.predictions.load_run import Trusted
    from benchmark.predictions.table_writer import check_name, write_table
    from datamodules.finding import Locator

    if out is not None:
        check_name(out)
    locator = Locator.from_environment(data_dir, offline)
    trusted = Trusted(model or [], data, allow_edited)
    write_table(exchange.predictions(run, split, trusted, locator), out)


@commands.command()
def score(
    file: Annotated[Path, Argument(help="Test predictions, in the form of `predictions`.")],
    data: Annotated[str, Option(metavar="NAME", help="A data set's name, or a table's file.")],
    name: Name,
    out: Out,
    sets: on.Sets = None,
    seed: Seed = 0,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
) -> None:
    """Score another program's predictions, store them as a run, and print its folder."""
    from benchmark.planning.selection import set_options
    from benchmark.predictions import exchange
    from benchmark.predictions.external import Submission
    from datamodules.finding import Locator

    submission = Submission(name=name, seed=seed, origin="external", out=out.expanduser())
    options, locator = set_options(sets), Locator.from_environment(data_dir, offline)
    print(exchange.score(file, submission, data, options, locator).folder.path)


@commands.command()
def ensemble(
    runs: Runs,
    out: Out,
    name: Name = "ensemble",
    sets: on.Sets = None,
    seed: Seed = 0,
    model: RunsModels = None,
    allow_edited: AllowEdited = False,
    data: RunsData = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
) -> None:
    """Average runs with weights fitted on validation, store that as a run, and print its folder."""
    from benchmark.planning.selection import set_options
    from benchmark.predictions import ensembles
    from benchmark.predictions.external import Submission
    from benchmark.predictions.load_run import Trusted, finished_runs
    from datamodules.finding import Locator

    made = ensembles.ensemble(
        finished_runs(runs),
        Submission(name=name, seed=seed, origin="ensemble", out=out.expanduser()),
        Trusted(model or [], data, allow_edited),
        set_options(sets),
        Locator.from_environment(data_dir, offline),
    )
    print(made.folder.path)


@commands.command()
def evaluate(
    runs: Runs,
    out: Out,
    sweep: on.Sweep = None,
    sets: on.Sets = None,
    model: RunsModels = None,
    allow_edited: AllowEdited = False,
    data: RunsData = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
) -> None:
    """Score trained models with more of their test inputs hidden, and store that as runs.

    Sweep or set data.missing_rate, and data.missing_pattern: random, blocks or channels.
    """
    from benchmark.analysis.formats import as_text
    from benchmark.analysis.tables import tables
    from benchmark.planning.selection import from_flags
    from benchmark.predictions import evaluations
    from benchmark.predictions.load_run import Trusted, finished_runs
    from benchmark.store.collection import Collection
    from datamodules.finding import Locator

    flags = from_flags(sets or [], sweep or [])
    made = evaluations.evaluate(
        finished_runs(runs),
        flags.set,
        flags.sweep,
        out.expanduser(),
        Trusted(model or [], data, allow_edited),
        Locator.from_environment(data_dir, offline),
    )
    print("\n".join(map(as_text, tables(Collection(made, {}, [])))))
    on.fail_if(any(run.result.status != "done" for run in made))
