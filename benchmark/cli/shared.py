"""The arguments, flags and exit status that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

Experiment = Annotated[
    str | None, Argument(help="A shipped experiment's name, a YAML file, or a run's folder.")
]
Data = Annotated[str | None, Option(metavar="A,B", help="Names, a table, or FILE.py:Class.")]
Models = Annotated[
    str | None,
    Option(metavar="A,B", help="Names, FILE.py:Class, or `all`. Default: floors and twoview."),
]
Seeds = Annotated[str | None, Option(metavar="0,1,2", help="Model seeds.")]
Sets = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set data.K, model.K, trainer.K or score.K."),
]
Sweep = Annotated[list[str] | None, Option(metavar="KEY=A,B", help="Sweep an option.")]
Jobs = Annotated[int | None, Option(min=0, help="Runs at once; 0 fills the machine.")]
Threads = Annotated[
    int | None, Option(min=1, envvar="OMP_NUM_THREADS", help="The most threads for a process.")
]
Timeout = Annotated[float | None, Option(min=0.001, help="Seconds for each run.")]
ExecutorOptions = Annotated[
    list[str] | None, Option(metavar="KEY=VALUE", help="For Ray or submitit. Repeatable.")
]
DataDir = Annotated[Path | None, Option(help="Where the data is. Default: IMTSBENCH_DATA.")]
Offline = Annotated[bool, Option("--offline", help="Use no network, as IMTSBENCH_OFFLINE=1.")]
SimulateMissing = Annotated[
    bool, Option("--simulate-missing", help="Simulate USHCN if it cannot be had.")
]
Wandb = Annotated[
    Literal["online", "offline", "disabled"] | None,
    Option(help="Default: online when logged in, else offline."),
]
Reference = Annotated[
    bool, Option("--reference", help="Add the shipped leaderboard's rows for the same data.")
]
Older = Annotated[
    bool, Option("--older", help="Also show runs whose code or sources have changed.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]


def fail_if(failed: bool) -> None:
    """End with status 1: a run failed, or a check did."""
    if failed:
        raise Exit(1)
