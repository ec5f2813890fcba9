"""The commands that give or take predictions."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from benchmark.cli import shared as on

commands = Typer()


@commands.command()
def predict(
    run: Annotated[Path, Argument(help="A finished run's folder.")],
    file: Annotated[Path, Argument(help="A table.")],
    sets: on.Sets = None,
    model: Annotated[str | None, Option(help="The run's model, if it is not built in.")] = None,
    out: Annotated[Path | None, Option(help="A .csv or .parquet file. Default: stdout.")] = None,
) -> None:
    """Apply a finished run to a table."""
    from benchmark.planning.selection import assignments
    from benchmark.predictions import applying

    applying.write_table(applying.predict(run, file, assignments("--set", sets or []), model), out)
