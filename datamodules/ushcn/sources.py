"""Where the daily records are downloaded from."""

import csv
from importlib.resources import files

from datamodules.download import Remote

GITHUB = "https://raw.githubusercontent.com"
SOURCES = files(__package__) / "sources.csv"
PUBLISHED = Remote(
    "ushcn_daily.tar.gz",
    (
        "https://data.ess-dive.lbl.gov/catalog/d1/mn/v2/object/"
        "ess-dive-7b1e0d7f2fc3c43-20180727T175547656",
    ),
    "sha256:a03598657a3b72c20f8ffa323d7265435243d7988b02d2dbbaab746c2ccae25f",
)
_STATE_FILES = (
    "edebrouwer/gru_ode_bayes/88724506111696b287a6e393968b4388fa94b907/data_preproc/Climate"
)


def pinned_stations() -> list[Remote]:
    """NOAA's files of New York and California, as the shipped leaderboards and gate had them."""
    return [
        Remote(
            row["file"],
            (f"{GITHUB}/{row['repository']}/{row['commit']}/{row['path']}",),
            f"sha256:{row['sha256']}",
        )
        for row in csv.DictReader(SOURCES.read_text("utf-8").splitlines())
    ]


def state_file(name: str) -> Remote:
    """A copy of one state's part of the publisher's archive."""
    return Remote(name, (f"{GITHUB}/{_STATE_FILES}/{name}",))
