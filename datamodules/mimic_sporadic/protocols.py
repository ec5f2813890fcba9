"""How each paper cuts, splits and scales the prepared values."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.physionet.grafiti import grafiti_split

Scaling = Literal["zscore", "zscore-without-outliers", "minmax"]


class Protocol(NamedTuple):
    """One paper's task on one database."""

    binned: bool
    old_pandas: bool
    last_input_tick: int
    target_rows: int | None  # None is all the later ones
    # From the values and `split_seed`, the admissions' ids for training, validation and test.
    split: Callable[[pd.DataFrame, int], list[Array]]
    scaling: Scaling
    published: dict[str, int]  # some of the counts, on the full release
    note: str
    drops_constants: bool = False


def _shuffled(
    values: pd.DataFrame, split_seed: int, seed: int, test: float, val: float
) -> list[Array]:
    ids = np.unique(values.hadm_id)
    return [ids[part] for part in grafiti_split(len(ids), seed + split_seed, test, val)]


def _t_patchgnn(values: pd.DataFrame, split_seed: int) -> list[Array]:
    ids = np.random.RandomState(42 + split_seed).permutation(np.unique(values.hadm_id))
    test, rest = np.split(ids, [math.ceil(0.2 * len(ids))])
    return [*_cut_end(rest, 0.25), test]


def _unshuffled(values: pd.DataFrame, split_seed: int, order: list[str]) -> list[Array]:
    admissions = values.groupby("hadm_id", as_index=False).source.min().sort_values(order)
    rest, test = _cut_end(admissions.hadm_id.to_numpy(), 0.1)
    return [*_cut_end(rest, 0.1), test]


def _cut_end(ids: Array, share: float) -> list[Array]:
    return np.split(ids, [len(ids) - math.ceil(share * len(ids))])


_COHORT_III = {
    "admissions all": 58_976,
    "admissions single_admission": 38_983,
    "admissions stay_3_to_29_days": 28_840,
    "admissions age": 23_495,
    "admissions has_chart_events": 23_465,
    "admissions any_event": 23_457,
}
_BINNED_III = _COHORT_III | {
    "rows inputs_pieces": 4_736_960,
    "rows inputs_clean": 4_540_572,
    "rows outputs_clean": 726_834,
    "total admissions": 21_250,
    "total admission_times": 552_327,
    "total values": 3_082_224,
}
_ALL_SPLITS = "As in the paper's protocol, the z-scores are fitted on all three splits."
_NOT_THEIRS = " The paper's split cannot be rebuilt, so this one only has its sizes."

MIMIC3 = {
    "grafiti": Protocol(
        binned=True,
        old_pandas=True,
        last_input_tick=72,
        target_rows=3,
        split=partial(_shuffled, seed=432, test=0.1, val=0.2),
        scaling="zscore",
        published=_BINNED_III,
        note=_ALL_SPLITS + _NOT_THEIRS,
    ),
    "t-patchgnn": Protocol(
        binned=False,
        old_pandas=False,
        last_input_tick=24 * 60 - 1,
        target_rows=None,
        split=_t_patchgnn,
        scaling="minmax",
        published=_COHORT_III | {"total admissions": 23_457},
        note="As in the paper's protocol, errors are of values that are scaled by their range in "
        "training and validation." + _NOT_THEIRS,
    ),
}
MIMIC3["pyomnits"] = MIMIC3["grafiti"]._replace(
    last_input_tick=71, split=partial(_unshuffled, order=["source", "hadm_id"]), note=_ALL_SPLITS
)
MIMIC4 = {
    "grafiti": Protocol(
        binned=False,
        old_pandas=True,
        last_input_tick=36 * 60,
        target_rows=3,
        split=partial(_shuffled, seed=0, test=0.15, val=0.2),
        scaling="zscore-without-outliers",
        published={"total admissions": 17_874, "total admission_times": 2_485_769},
        note=_ALL_SPLITS,
    ),
}
MIMIC4["pyomnits"] = MIMIC4["grafiti"]._replace(
    old_pandas=False,
    last_input_tick=36 * 60 - 2,
    split=partial(_unshuffled, order=["hadm_id"]),
    published={"total admissions": 17_874, "total admission_times": 2_485_649},
    drops_constants=True,
)
