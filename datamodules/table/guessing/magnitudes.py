"""What the sizes of values suggest: codes for missing, counters, and series of unlike scales."""

import re

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.sheet import Sheet

_CODE = r"-?(9{2,}(\.9+)?|[78]{3,}|3276[78]|65535)|-(1|9(\.9+)?|100|200|1000)"
_FILL = 1e19  # from here on a lone value is a fill value, as NetCDF's 9.97e36 is
_TOP_ROWS = 100_000


def check_codes(sheet: Sheet, name: str, readings: Array) -> None:
    """Warn of values that are usual codes and lie apart, and refuse those that wreck the scale."""
    codes: list[float] = []
    rest = readings
    while len(rest) and (ends := [end for end in {rest.min(), rest.max()} if _is_code(end)]):
        inner = rest[~np.isin(rest, ends)]
        if not (
            apart := [end for end in ends if len(inner) and _lies_apart(end, inner, len(rest))]
        ):
            break
        codes, rest = codes + apart, rest[~np.isin(rest, apart)]
    if not codes:
        return
    spelled = ",".join(f"{code:.7g}" for code in sorted(codes))
    found = f"{name!r} has {spelled} in {len(readings) - len(rest):,} readings, apart from the rest"
    if max(map(abs, codes)) > 1e6 * max(np.abs(rest).max(), 1):
        raise InputError(
            f"{sheet.source}: {found}, which would wreck its scale. Set "
            f"data.missing_values={spelled}, or to keep them data.missing_values=none."
        )
    sheet.warnings.append(f"{found}. If that means missing, set data.missing_values={spelled}.")


def may_need_double(readings: Array) -> bool:
    """Whether a channel is so large, or so narrow, that single precision could blur its changes."""
    low, high = readings.min(), readings.max()
    return bool(max(-low, high) > min(1e5, 1e3 * (high - low) or np.inf))


def needs_double(values: Array) -> bool:
    """Whether single precision would blur the change from row to row of values [N, D]."""
    for column in values[:_TOP_ROWS].T:
        readings = column[~np.isnan(column)]
        changes = np.abs(np.diff(readings))
        if changes.any():
            blur = np.abs(readings - readings.astype(np.float32)).max()
            if blur > 1e-3 * np.median(changes[changes > 0]):
                return True
    return False


def has_unlike_scales(values: Array, lengths: Array) -> bool:
    """Whether in some channel the series differ far more than a good part of them ever vary."""
    top = pd.DataFrame(values[:_TOP_ROWS, :20], dtype=float)
    own = top.groupby(np.searchsorted(np.cumsum(lengths), top.index, "right")).std()
    return bool((top.std() > 100 * own[own > 0].quantile(0.25)).any())


def _is_code(value: float) -> bool:
    return abs(value) >= _FILL or re.fullmatch(_CODE, f"{value:.7g}") is not None


def _lies_apart(code: float, others: Array, count: int) -> bool:
    low, high = others.min(), others.max()
    gap = max(low - code, code - high)
    if abs(code) >= _FILL:
        return bool(abs(code) > 1e6 * max(-low, high))
    if abs(code) < 99:  # so small a code shows only as a repeated negative among positives
        return bool(low >= 0 and high > 2 and count - len(others) > 2)
    is_far = gap > high - low > 0 or (abs(code) >= 999 and gap > 0.75 * abs(code))
    return bool(is_far or code < 0 <= low)
