"""The commands that give or take predictions."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from datamodules.errors import InputError

commands = Typer()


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
    model: Annotated[str | None, Option(help="The run's model, if it is not built in.")] = None,
    out: Annotated[Path | None, Option(help="A .csv or .parquet file. Default: stdout.")] = None,
) -> None:
    """Apply a finished run to a table."""
    from benchmark.planning.selection import set_options
    from benchmark.predictions import applying, writing

    try:
        levels = None if quantiles is None else [float(level) for level in quantiles.split(",")]
    except ValueError as error:
        raise InputError(f"--quantiles {quantiles}: expected numbers, such as 0.1,0.9.") from error
    if out:
        writing.check_name(out)
    options = set_options(sets)
    writing.write_table(applying.predict(run, file, options, model, levels, paths), out)
