"""`mimic3-sporadic` and `mimic4-sporadic`: the start of an admission predicts its next readings."""

import logging
from typing import Any, Literal

import numpy as np
import pandas as pd

from datamodules.arrays import Array, starts_of
from datamodules.base import DataModule, Loaded
from datamodules.errors import InputError
from datamodules.info import DataInfo, Scaler
from datamodules.mimic_sporadic.cleaning import Recipe
from datamodules.mimic_sporadic.cohort import Counts
from datamodules.mimic_sporadic.preparing import prepared
from datamodules.mimic_sporadic.protocols import MIMIC3, MIMIC4, Protocol
from datamodules.mimic_sporadic.tables import Tables, find_mimic3, find_mimic4
from datamodules.mimic_sporadic.variables import variables_of
from datamodules.physionet.grafiti import MAX_DEVIATIONS
from datamodules.samples import Samples, Spans, Splits, Track

log = logging.getLogger(__name__)


class SporadicMimic(DataModule):
    """A sample is an admission, and times are hours since its first event.

    Args:
        faults: Copy the faults of the published notebooks, without which the cohort is another.
    """

    rules: Protocol

    def __init__(self, *, faults: bool = True, **shared: Any) -> None:
        super().__init__(**shared)
        if self.scaling != "zscore":
            raise InputError(f"data.scaling={self.scaling}: the protocol has its own scaling.")
        self.faults, self.scaling = faults, "none"  # `load` gives scaled values
        self._scaler = Scaler()

    def tables(self) -> Tables:
        """Where the raw tables are."""
        raise NotImplementedError

    @property
    def info(self) -> DataInfo:
        info = super().info  # the scaler turns predictions back into the data's units
        return info.model_copy(update={"scaler": self._scaler, "target_scaler": self._scaler})

    def load(self) -> Loaded:
        rules, tables = self.rules, self.tables()
        values, counts = prepared(tables, Recipe(rules.binned, self.faults, rules.old_pandas))
        checksum, notes = self._compared(counts, tables)
        if values.empty:
            raise InputError(f"No admission of {tables.paths['admissions']} is in the cohort.")
        parts = rules.split(values, self.split_seed)
        channels = np.array([each.channel for each in variables_of(tables.database)])
        scores, kept = self._scaled(values, len(channels), parts[2])
        samples = self._samples(values, scores, kept)
        has_targets = samples.targets.observed() > 0
        chosen = (np.flatnonzero(np.isin(samples.units, ids) & has_targets) for ids in parts)
        info = DataInfo(
            task="forecast",
            channels=channels[kept].tolist(),
            headline="mse" if rules.target_rows else "mse_macro",
            extra_metrics=() if rules.target_rows else ("macro",),
            checksum=checksum,
            notes=(*tables.notes, *notes, rules.note),
        )
        return Loaded(Splits(*map(samples.take, chosen)), info)

    def _compared(self, counts: Counts, tables: Tables) -> tuple[str | None, tuple[str, ...]]:
        """Print the counts. Published figures hold only if they are the published ones."""
        published = self.rules.published if tables.is_published and self.faults else {}
        for step, count in counts.items():
            theirs = f" (published: {published[step]:,})" if step in published else ""
            log.info("%12s %s%s", f"{count:,}", step.replace("_", " "), theirs)
        for step in (step for step in published if counts[step] != published[step]):
            return None, (
                f"This is not the published cohort: '{step.replace('_', ' ')}' is "
                f"{counts[step]:,}, not {published[step]:,}. A table may be cut short, or of "
                f"another version of {tables.database}.",
            )
        if not self.faults:
            return None, ("Without the notebooks' faults, this is not the published cohort.",)
        return "the published counts" if published else None, ()

    def _scaled(self, values: pd.DataFrame, width: int, test: Array) -> tuple[Array, Array]:
        """The values on the protocol's scale [M], and which variables are kept [width]."""
        kind = self.rules.scaling
        fitted = values[~values.hadm_id.isin(test)] if kind == "minmax" else values
        by_variable = fitted.groupby("variable").value
        spread = by_variable.max() - by_variable.min()
        if kind == "minmax":
            center, scale = by_variable.min(), spread
        else:
            center, scale = by_variable.mean(), by_variable.std(ddof=int(kind == "zscore"))
        center = center.reindex(range(width), fill_value=0.0).to_numpy()
        scale = scale[spread > 0].reindex(range(width), fill_value=1.0).to_numpy()
        scores = (values.value.to_numpy() - center[values.variable]) / scale[values.variable]
        if kind == "zscore-without-outliers":
            scores[np.abs(scores) >= MAX_DEVIATIONS] = np.nan
        constant = spread.index[spread == 0] if self.rules.drops_constants else []
        kept = ~np.isin(np.arange(width), constant)
        self._scaler = Scaler(
            kind="minmax" if kind == "minmax" else "zscore",
            center=center[kept].tolist(),
            scale=scale[kept].tolist(),
        )
        return scores, kept

    def _samples(self, values: pd.DataFrame, scores: Array, kept: Array) -> Samples:
        """A row for each time with a value, which stays even if the scaling has emptied it."""
        by_row = values.groupby(["hadm_id", "tick"])
        rows = by_row.size().reset_index()
        grid, is_kept = np.full((len(rows), kept.sum()), np.nan, np.float32), kept[values.variable]
        column = (kept.cumsum() - 1)[values.variable]
        grid[by_row.ngroup()[is_kept], column[is_kept]] = scores[is_kept]
        track = Track(rows.tick.to_numpy() / (2 if self.rules.binned else 60), grid)
        is_input = (rows.tick <= self.rules.last_input_tick).groupby(rows.hadm_id)
        length, seen = is_input.size().to_numpy(), is_input.sum().to_numpy()
        start, asked = starts_of(length), (length - seen).clip(max=self.rules.target_rows)
        inputs, targets = Spans(track, start, seen), Spans(track, start + seen, asked)
        return Samples(inputs, targets, rows.hadm_id.unique(), tells_asked=True)


class SporadicMimic3(SporadicMimic):
    """96 inputs, outputs, tests and prescriptions, in the first two days of MIMIC-III's admissions.

    Args:
        protocol: `grafiti`: half hours up to hour 36 predict the next three rows. `pyomnits`: the
            same up to hour 35.5, and split in order. `t-patchgnn`: minutes of the first day predict
            the second, and `mse_macro` averages the channels.
        demo: Use the open 100-patient demo, and download it if it is absent.
    """

    def __init__(
        self,
        *,
        protocol: Literal["grafiti", "t-patchgnn", "pyomnits"] = "grafiti",
        demo: bool = False,
        **shared: Any,
    ) -> None:
        super().__init__(**shared)
        self.rules, self.demo = MIMIC3[protocol], demo

    def tables(self) -> Tables:
        return find_mimic3(self.locator, self.demo)


class SporadicMimic4(SporadicMimic):
    """102 inputs, outputs and tests, by the minute, in the first two days of MIMIC-IV's admissions.

    Args:
        protocol: `grafiti`: up to hour 36 predicts the next three rows. `pyomnits`: the same up to
            two minutes earlier, without constant variables, and split in order.
    """

    def __init__(
        self, *, protocol: Literal["grafiti", "pyomnits"] = "grafiti", **shared: Any
    ) -> None:
        super().__init__(**shared)
        self.rules = MIMIC4[protocol]

    def tables(self) -> Tables:
        return find_mimic4(self.locator)
