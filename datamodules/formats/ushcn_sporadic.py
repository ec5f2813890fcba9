"""GRU-ODE-Bayes' `small_chunked_sporadic.csv`: a row for each station and time with a reading."""

import io
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.archives import Member
from datamodules.arrays import Array
from datamodules.errors import InputError

VALUES = [f"Value_{channel}" for channel in range(5)]
MASKS = [f"Mask_{channel}" for channel in range(5)]
COLUMNS = ["ID", "Time", *VALUES, *MASKS]


class SporadicRows(NamedTuple):
    """N rows, sorted by station and time."""

    stations: Array  # [N]
    times: Array  # [N], from 0 to 200
    values: Array  # [N, 5], NaN where missing


def parse_sporadic(file: Member) -> SporadicRows:
    """The file's rows. The values are as it has them, already z-scored."""
    try:
        table = pd.read_csv(io.BytesIO(file.content), skip_blank_lines=False, low_memory=False)
    except ValueError as error:
        cause = str(error).strip()
        raise InputError(f"{file.source}: not the published CSV layout ({cause}).") from error
    if absent := [name for name in COLUMNS if name not in table]:
        raise InputError(
            f"{file.source}, line 1: there is no column {absent[0]}. "
            f"The published file has {','.join(COLUMNS)}."
        )
    table = table[COLUMNS].dropna(how="all").apply(pd.to_numeric, errors="coerce")
    if table.empty:
        raise InputError(f"{file.source}: there are no rows below the header.")
    sound = np.isfinite(table).all(axis=1) & table[MASKS].isin([0, 1]).all(axis=1)
    sound &= table.Time.between(0, 200)
    if not sound.all():
        raise InputError(
            f"{file.source}, line {sound.idxmin() + 2}: expected twelve numbers, with a Time "
            "from 0 to 200 and masks of 0 or 1."
        )
    table = table.sort_values(["ID", "Time"], kind="stable")
    values = np.where(table[MASKS] == 1, table[VALUES], np.nan).astype(np.float32)
    return SporadicRows(table.ID.to_numpy(np.int64), table.Time.to_numpy(np.float64), values)
