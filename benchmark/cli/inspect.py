"""The commands that describe or check a model or a data set."""

import json
from typing import Literal

from typer import Typer

from benchmark.cli import shared as on

commands = Typer()


@commands.command("list")
def list_(kind: Literal["models", "data", "experiments"], as_json: on.Json = False) -> None:
    """Show the models, data sets or experiments. JSON adds each one's options."""
    from benchmark.analysis.formats import TextTable, as_text
    from benchmark.cli.listing import listing

    items = listing(kind)
    rows = [[item["name"], item["description"]] for item in items if "renamed_to" not in item]
    table = TextTable(kind.capitalize(), ["name", "description"], rows, text_columns=2)
    print(json.dumps(items, indent=1) if as_json else as_text(table))


@commands.command("data")
def data_(
    name: str,
    sets: on.Sets = None,
    data_dir: on.DataDir = None,
    offline: on.Offline = False,
    as_json: on.Json = False,
) -> None:
    """Prepare a data set and describe it."""
    from benchmark.cli.describe import data_summary
    from benchmark.planning.selection import set_options
    from datamodules.finding import Locator

    locator = Locator.from_environment(data_dir, offline)
    summary = data_summary(name, set_options(sets).limited_to("data").of("data"), locator)
    lines = (f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in summary.items())
    print(json.dumps(summary, indent=1) if as_json else "\n".join(lines))


@commands.command()
def audit(model: str, sets: on.Sets = None) -> None:
    """Check that a model keeps the contract: masks, batches, look-ahead, devices and more."""
    from benchmark.audit import report
    from benchmark.planning.selection import set_options

    faults = 0
    for finding in report.audit(model, set_options(sets).limited_to("model").of("model")):
        print(finding, flush=True)
        faults += finding.fault is not None
    print(f"{model} failed {faults} checks." if faults else f"{model} passed every check.")
    on.fail_if(faults > 0)
