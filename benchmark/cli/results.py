"""The commands that read result folders."""

import logging
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option, Typer

from benchmark.cli import shared as on

commands = Typer()


@commands.command()
def results(
    folders: Annotated[list[Path], Argument(metavar="DIR...")],
    form: Annotated[
        Literal["table", "json", "csv", "markdown", "latex"], Option("--format")
    ] = "table",
    older: on.Older = False,
) -> None:
    """Merge result folders into tables, or into one flat row a run (json, csv)."""
    from benchmark.analysis.formats import ROW_FORMATS, TABLE_FORMATS
    from benchmark.analysis.tables import tables
    from benchmark.store.collection import collect

    collection = collect(folders)
    if form in TABLE_FORMATS:
        print(
            "\n".join(
                map(TABLE_FORMATS[form], tables(collection.with_older() if older else collection))
            )
        )
        return
    print(ROW_FORMATS[form]([row for _, row in collection.rows()]))
    for label in collection.missing:
        logging.getLogger(__name__).warning("%s was planned, and has no result.", label)


@commands.command("report")
def report_(
    folders: Annotated[list[Path], Argument(metavar="DIR...")],
    out: Annotated[Path | None, Option(help="Default: report.html in the first DIR.")] = None,
    show_series: Annotated[
        bool, Option("--show-series", help="Draw single series of data that may be private.")
    ] = False,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
    wandb: on.Wandb = None,
    older: on.Older = False,
) -> None:
    """Write one HTML page of verdicts, tables and figures, and print its path."""
    from benchmark.store.collection import collect

    collection = collect(folders).with_older() if older else collect(folders)

    from benchmark.report.page import PAGE, write_report
    from datamodules.finding import Locator

    page = (out or folders[0] / PAGE).expanduser().resolve()
    write_report(collection, page, Locator.from_environment(data_dir, offline), wandb, show_series)
    print(page)


@commands.command()
def check(
    folder: Annotated[Path, Argument(metavar="DIR")],
    baseline: Annotated[Path, Option(metavar="FILE", help="The baseline to compare with.")],
    update: Annotated[bool, Option("--update", help="Write the baseline from DIR.")] = False,
) -> None:
    """Fail if the results in DIR are worse than the baseline, or incomplete."""
    from benchmark.analysis import gate
    from benchmark.analysis.formats import as_markdown
    from benchmark.store.collection import collect
    from benchmark.store.files import read_yaml

    collection = collect([folder])
    if update:
        gate.write_baseline(collection, baseline)
    findings = gate.check(collection, read_yaml(baseline, gate.Baseline))
    print(as_markdown(gate.report(findings)))
    on.fail_if(any(finding.fails for finding in findings))
