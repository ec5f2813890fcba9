"""`time-imm`: the publisher's files, read as any table is."""

import csv
import io
from dataclasses import replace
from importlib.resources import files
from typing import Any, Literal

import pandas as pd

from datamodules.base import Loaded
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.table.source import Table

URL = (
    "https://raw.githubusercontent.com/blacksnail789521/Time-IMM/"
    "e934cef23d526817dcf0d1a66c6f82274c96c04b/data"
)
SOURCES = files(__package__) / "sources.csv"
Name = Literal[
    "CESNET", "ClusterTrace", "EPA-Air", "FNSPID", "GDELT", "ILINet", "RepoHealth", "StudentLife"
]
# The publisher's context, which is also its horizon.
WINDOWS: dict[Name, str] = {
    "CESNET": "7d",
    "ClusterTrace": "12h",
    "EPA-Air": "7d",
    "FNSPID": "31d",
    "GDELT": "14d",
    "ILINet": "252d",
    "RepoHealth": "31d",
    "StudentLife": "31d",
}
# ILINet counts these in its last 13 weeks only, so no training split could give them a scale.
LATE_AGE_GROUPS = ("AGE 25-49", "AGE 50-64")


class TimeIMM(Table):
    """One of Time-IMM's sets, without its texts. It takes a table's options too.

    Args:
        name: The set.
    """

    def __init__(self, *, name: Name = "GDELT", **shared: Any) -> None:
        super().__init__(**shared)
        if self.source is not None:
            raise InputError("data.path: time-imm has its own files. For yours, give --data FILE.")
        self.name, self.shown_as, given = name, f"time-imm {name}", self.options
        self.options = replace(
            given,
            id=given.id or "record_id",
            time=given.time or "date_time",
            # On a grid of working days, the window would count those alone.
            every=given.every or ("row" if name == "FNSPID" else None),
            repeats=given.repeats or "mean",
            context=given.context or WINDOWS[name],
            horizon=given.horizon or WINDOWS[name],
            split="date" if given.split == "auto" else given.split,
        )

    def load(self) -> Loaded:
        listed = csv.DictReader(SOURCES.read_text("utf-8").splitlines())
        series = [
            self._read(row["series"], row["sha256"]) for row in listed if row["set"] == self.name
        ]
        table = pd.concat(series, ignore_index=True)
        if self.name == "ILINet" and self.options.channels is None:
            table = table.drop(columns=list(LATE_AGE_GROUPS))
        self.source = table
        return super().load()

    def _read(self, series: str, sha256: str) -> pd.DataFrame:
        """A series goes by its file's name, since some rows lack their id."""
        inner = f"processed/{series}/time_series.csv"
        remote = Remote(f"{series}.csv", (f"{URL}/{self.name}/{inner}",), f"sha256:{sha256}")
        file = self.locator.pinned(f"time-imm/{self.name}", remote, f"{series}.csv.gz", inner)
        return pd.read_csv(io.BytesIO(file.content)).assign(record_id=series)
