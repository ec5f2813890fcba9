"""A user's own table as a data module."""

import logging
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from datamodules.arrays import Array
from datamodules.base import DataModule, Loaded
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.loader import check_padding
from datamodules.samples import Samples, Spans, Splits
from datamodules.splitting import boundaries, split_by_unit
from datamodules.table import sampling
from datamodules.table.cutting import Cutter, Stretches
from datamodules.table.reading import DateOrder, Decimal, Reading, TimeUnit
from datamodules.table.records import Records, read_records
from datamodules.table.sampling import Extent, extent
from datamodules.table.sheet import listed

log = logging.getLogger(__name__)

MANY_SERIES = 10  # from here on, each split gets series of its own
USUAL_HORIZON = 12


class Table(DataModule):
    """A CSV, TSV or Parquet file, or a DataFrame: long, wide or a single series.

    The task is to forecast every channel, or with `label` to predict each series' label.

    Args:
        path: The file, compressed or not.
        id: The column that tells the series apart. Like the next three, it is by default found
            by its usual names.
        time: The column of numbers or dates.
        variable: In long form, the column that names the channel.
        value: In long form, the column of readings.
        label: The column to classify by; or to regress on, if it has fractions or over 100 values.
        channels: The only channels to use.
        context: Steps observed, or a duration such as `36h`; by default twice the horizon. With
            `label`, how much of each series' beginning is used; by default all.
        horizon: Steps forecast, or a duration; by default 12, or less if the series are short.
        split: By `id` or by `date`; `auto` is by id from ten series on.
        encoding: The code page of a file that is not Unicode, such as `cp1251`.
        decimal: The decimal mark, where the numbers leave it open.
        date_order: The order of day, month and year, where the dates leave it open.
        timezone: Where times without an offset were taken, such as `Europe/Berlin`.
        time_unit: What numeric times count; `spreadsheet` reads them as serial dates.
    """

    def __init__(
        self,
        *,
        path: Path | str | None = None,
        id: str | None = None,
        time: str | None = None,
        variable: str | None = None,
        value: str | None = None,
        label: str | None = None,
        channels: list[str] | str | None = None,
        context: PositiveInt | str | None = None,
        horizon: PositiveInt | str | None = None,
        split: Literal["auto", "id", "date"] = "auto",
        encoding: str | None = None,
        decimal: Decimal | None = None,
        date_order: DateOrder | None = None,
        timezone: str | None = None,
        time_unit: TimeUnit | None = None,
        **shared: Any,
    ) -> None:
        super().__init__(**shared)
        self.source: Path | pd.DataFrame | None = Path(path).expanduser() if path else None
        self.context, self.horizon, self.split = context, horizon, split
        names = channels.split(",") if isinstance(channels, str) else channels or ()
        self.reading = Reading(
            id=id,
            time=time,
            variable=variable,
            value=value,
            label=label,
            channels=tuple(name.strip() for name in names),
            encoding=encoding,
            decimal=decimal,
            date_order=date_order,
            timezone=timezone,
            time_unit=time_unit,
        )
        self._understood: dict[str, Any] = {}

    def describe(self) -> dict[str, Any]:
        """How the table was understood, as plain data."""
        self.fingerprint  # noqa: B018 (this reads the table)
        return self._understood

    def load(self) -> Loaded:
        if self.source is None:
            raise InputError("A table needs a file: give --data FILE.")
        records = read_records(self.source, self.reading)
        try:
            return self._posed(sampling.in_months(records) or records)
        finally:  # they often explain an error too
            for warning in records.warnings:
                log.warning("%s: %s", records.source, warning)

    def _posed(self, records: Records) -> Loaded:
        step = sampling.grid_step(records)
        records = records if step is None else sampling.on_grid(records, step)
        self._understood = _description(records, step)
        cutter = Cutter(records, records.clock.per_hour or 1.0)
        info = DataInfo(
            task="forecast",
            channels=tuple(records.channels),
            regular=step is not None,
            season=_season(records, step),
            time_unit=records.clock.unit,
        )
        if records.labels is None:
            splits = self._windows(cutter, step)
        else:
            splits, info = self._labelled(cutter, step), _for_labels(info, records)
        for part in splits:
            check_padding(part, self.batch_size)
        return Loaded(splits, info)

    def _windows(self, cutter: Cutter, step: float | None) -> Splits:
        records = cutter.records
        by_id = self.split == "id" or (self.split == "auto" and len(records.ids) >= MANY_SERIES)
        fitting = int(np.median(records.lengths)) // (3 if by_id else 10)
        usual = min(max(fitting, 1), USUAL_HORIZON)
        given = {"horizon": usual if self.horizon is None else self.horizon}
        horizon = extent("horizon", given["horizon"], records.clock, step)
        given["context"] = 2 * (horizon.rows or usual) if self.context is None else self.context
        context = extent("context", given["context"], records.clock, step)
        self._understood |= {"window": given, "split_by": "id" if by_id else "date"}
        if self.interpolate and context.rows is None:
            raise InputError("To interpolate irregular times, give data.context in steps.")

        usable = np.arange(len(records.ids)) if self.interpolate else _longer(cutter, context)
        if by_id:
            parts = [cutter.whole(usable[p]) for p in split_by_unit(usable, self.rng("split"))]
        else:
            parts = _periods(cutter)
        if self.interpolate:
            samples = [cutter.tiles(part, context.rows or 1) for part in parts]
        else:
            samples = [cutter.windows(p, context, horizon, overlap=p is parts[0]) for p in parts]
        for name, part in zip(Splits._fields, samples, strict=True):
            if not len(part):
                raise InputError(
                    f"{records.source}: the {name} split has no window with data.context="
                    f"{given['context']} and data.horizon={given['horizon']}. It has "
                    f"{len(records.ids):,} series of up to {records.lengths.max():,} steps. "
                    "Change those options or data.split, or give more data."
                )
        if not by_id:
            samples = [replace(part, units=records.times[part.targets.start]) for part in samples]
        return Splits(*samples)

    def _labelled(self, cutter: Cutter, step: float | None) -> Splits:
        records = cutter.records
        assert records.labels is not None
        labels, classes = records.labels
        known = np.flatnonzero(~np.isnan(labels))
        if len(known) < MANY_SERIES or len(np.unique(labels[known])) < 2:
            raise InputError(
                f"{records.source}: data.label needs at least {MANY_SERIES} series with a label, "
                f"and two different labels. There are {len(known)} and "
                f"{len(np.unique(labels[known]))}."
            )
        if self.split == "date":
            raise InputError("data.split=date is for forecasts. Labelled series are split by id.")
        if self.horizon is not None:
            records.warnings.append("data.horizon has no effect with data.label.")
        if bare := [records.ids[series] for series in np.flatnonzero(np.isnan(labels))]:
            records.warnings.append(f"Left out {len(bare):,} unlabelled series: {listed(bare)}.")
        self._understood |= {"window": {"context": self.context}, "split_by": "id"}
        context = None
        if self.context is not None:
            context = extent("context", self.context, records.clock, step)
        inputs = cutter.beginnings(context).take(known)
        samples = Samples(inputs, Spans.labels(inputs, labels[known]), known)
        parts = split_by_unit(known, self.rng("split"), strata=labels[known] if classes else None)
        return Splits(*map(samples.take, parts))


def _longer(cutter: Cutter, context: Extent) -> Array:
    """The series that have something to forecast after a whole context."""
    records, is_short = cutter.records, cutter.first_cuts(context) == cutter.ends
    if short := [records.ids[series] for series in np.flatnonzero(is_short)]:
        records.warnings.append(
            f"Left out {len(short):,} series that are no longer than data.context: {listed(short)}."
        )
    return np.flatnonzero(~is_short)


def _periods(cutter: Cutter) -> list[Stretches]:
    times = cutter.records.times
    cuts = np.minimum(boundaries(len(times)), len(times) - 1)
    edges = [-np.inf, *np.partition(times, cuts)[cuts], np.inf]
    return [cutter.between(*period) for period in pairwise(edges)]


def _for_labels(info: DataInfo, records: Records) -> DataInfo:
    assert records.labels is not None
    classes = records.labels.classes
    if not classes:
        return info.model_copy(update={"task": "regress", "outputs": (records.roles.label,)})
    headline = "auroc" if len(classes) == 2 else "accuracy"
    return info.model_copy(update={"task": "classify", "outputs": classes, "headline": headline})


def _season(records: Records, step: float | None) -> float | None:
    """A year of months, a week of days or a day of shorter steps, on a model's clock."""
    if records.clock.per_hour is None or step is None:
        return 12 if records.clock.unit == "months" else None
    hours = step / records.clock.per_hour
    return 24 if hours < 24 else 168 if hours == 24 else None


def _description(records: Records, step: float | None) -> dict[str, Any]:
    clock, gaps = records.clock, sampling.gaps(records)
    typical = sampling.spelled(step or (float(np.median(gaps)) if len(gaps) else 0), clock)
    period = clock.written(np.array([records.times.min(), records.times.max()]))
    missing = np.isnan(records.values).mean(0).round(4).tolist()
    return {
        "form": records.form,
        "columns": {role: name for role, name in records.roles._asdict().items() if name},
        "series": len(records.ids),
        "rows": len(records.times),
        "times": clock.kind,
        "period": [str(time) for time in period],
        "sampling": f"every {typical}" if step else f"irregular, with a median gap of {typical}",
        "missing_by_channel": dict(zip(records.channels, missing, strict=True)),
        "warnings": records.warnings,
    }
