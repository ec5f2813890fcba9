"""The commands that read result folders."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option, Typer

from benchmark.cli import shared as on
from datamodules.errors import InputError

if TYPE_CHECKING:
    from benchmark.analysis.style import Style

commands = Typer()

Metrics = Annotated[str | None, Option(metavar="A,B", help="The tables' columns.")]
Digits = Annotated[int | None, Option(min=0, max=12, help="Decimal places of the scores.")]
Names = Annotated[
    list[str] | None,
    Option("--name", metavar="NAME=SHOWN", help="Of a model, metric or data set. Repeatable."),
]
PaperNames = Annotated[bool, Option("--paper-names", help="Spell built-in names as papers do.")]
Margin = Annotated[
    float | None,
    Option(
        metavar="SHARE", help="Of the best score, within which a model is as good. Default: 0.01."
    ),
]
Against = Annotated[
    str | None, Option(metavar="MODEL|MACHINE", help="Count gaps or speed-ups from it.")
]
By = Annotated[
    list[str] | None,
    Option(metavar="horizon|variable|STATIC", help="Also score in these groups. Repeatable."),
]


@commands.command()
def results(
    folders: Annotated[list[Path], Argument(metavar="DIR...")],
    form: Annotated[
        Literal["table", "json", "csv", "markdown", "latex"], Option("--format")
    ] = "table",
    summary: Annotated[
        bool, Option("--summary", help="Only the tables over data sets, folds and split seeds.")
    ] = False,
    older: on.Older = False,
    reference: on.Reference = False,
    metrics: Metrics = None,
    digits: Digits = None,
    names: Names = None,
    paper_names: PaperNames = False,
    margin: Margin = None,
    against: Against = None,
    by: By = None,
) -> None:
    """Merge result folders into tables, or into one flat row a run (json, csv)."""
    from benchmark.analysis.formats import ROW_FORMATS, TABLE_FORMATS
    from benchmark.analysis.rows import flat_rows
    from benchmark.analysis.summary import summary_tables
    from benchmark.analysis.tables import styled_boards, tables
    from benchmark.pipeline import load_results

    if summary and by:
        raise InputError("--by breaks down single tables, which --summary leaves out.")
    brief = form == "table" and not metrics
    style = _style(metrics, digits, names, paper_names, margin, against, by, brief)
    collection = load_results(folders, reference=reference, older=older and form in TABLE_FORMATS)
    if form in TABLE_FORMATS:
        shown = tables(collection, style)
        if summary:
            shown = summary_tables(styled_boards(collection, style), style)
        if not (text := "\n".join(map(TABLE_FORMATS[form], shown))) and summary:
            raise InputError("--summary needs a model that ran on several data sets or splits.")
        print(text)
        return
    print(ROW_FORMATS[form](flat_rows(collection, style)))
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
    reference: on.Reference = False,
    metrics: Metrics = None,
    digits: Digits = None,
    names: Names = None,
    paper_names: PaperNames = False,
    margin: Margin = None,
    against: Against = None,
    by: By = None,
) -> None:
    """Write one HTML page of verdicts, tables and figures, and print its path."""
    from benchmark.pipeline import load_results

    style = _style(metrics, digits, names, paper_names, margin, against, by, brief=False)
    collection = load_results(folders, reference=reference, older=older)

    from benchmark.report.page import PAGE, write_report
    from datamodules.finding import Locator

    page = (out or folders[0] / PAGE).expanduser().resolve()
    locator = Locator.from_environment(data_dir, offline)
    write_report(collection, page, locator, wandb, show_series, style)
    print(page)


@commands.command()
def check(
    folder: Annotated[Path, Argument(metavar="DIR")],
    baseline: Annotated[Path, Option(metavar="FILE|DIR", help="A baseline, or a result folder.")],
    cost: Annotated[bool, Option("--cost", help="Also gate work, memory and time.")] = False,
    update: Annotated[bool, Option("--update", help="Write the baseline from DIR.")] = False,
    rounding: Annotated[
        Path | None,
        Option(metavar="DIR", help="With --update: a seed again, on other CPU kernels."),
    ] = None,
) -> None:
    """Fail if the results in DIR are worse than the baseline, or incomplete."""
    from benchmark.analysis.formats import as_markdown
    from benchmark.analysis.gate.lines import summary
    from benchmark.pipeline import check_folder

    lines, notes = check_folder(folder, baseline, cost=cost, update=update, rounding=rounding)
    print(as_markdown(summary(lines, notes)))
    on.fail_if(any(line.fails for line in lines))


def _style(
    metrics: str | None,
    digits: int | None,
    names: list[str] | None,
    paper_names: bool,
    margin: float | None,
    against: str | None,
    by: list[str] | None,
    brief: bool,
) -> "Style":
    from benchmark.analysis.style import chosen_style

    shown = {}
    for text in names or []:
        name, _, display = text.rpartition("=")  # a variant's name has = in it
        if not (name.strip() and display.strip()):
            raise InputError(f"--name {text}: expected NAME=SHOWN, such as gru-d=GRU-D.")
        shown[name.strip()] = display.strip()
    columns = [name.strip() for name in (metrics or "").split(",") if name.strip()]
    return chosen_style(columns, digits, shown, paper_names, margin, against, by or (), brief)
