"""A user's own table as a data module."""

import logging
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import NonNegativeInt, PositiveInt

from datamodules.arrays import Array
from datamodules.base import DataModule, Identity, Loaded
from datamodules.errors import InputError
from datamodules.fingerprint import tracks_digest
from datamodules.folds import FoldCount
from datamodules.info import DataInfo, Folding
from datamodules.loader import check_padding
from datamodules.samples import Samples
from datamodules.table import describing
from datamodules.table.categories import shown
from datamodules.table.cutting import Cutter
from datamodules.table.cycles import calendar_of
from datamodules.table.guessing import problem as guess
from datamodules.table.guessing.magnitudes import has_unlike_scales
from datamodules.table.partition import Partition
from datamodules.table.posing import Poser
from datamodules.table.reading import (
    Censored,
    DateOrder,
    Decimal,
    LabelTask,
    Merging,
    Names,
    Reading,
    Rounding,
    TimeUnit,
    names_in,
)
from datamodules.table.records import Records, read_records
from datamodules.table.sampling import sampled
from datamodules.table.sheet import find_name, listed

log = logging.getLogger(__name__)

Moment = str | datetime | date  # YAML makes a date of 2024-01-31


class Table(DataModule):
    """A CSV, Parquet, .xlsx or .tsf file, many of them, or a DataFrame: long, wide or one series.

    The task is to forecast the channels, or with a label to predict that.

    Args:
        path: A file, a folder, a glob or an archive.
        id: The columns that tell the series apart; `file` for one file a series, or `none`. Like
            the next three, it is by default found by its usual names.
        time: The columns of numbers or dates; `row` if rows are steps, `columns` if columns are.
        variable: In long form, the column that names the channel.
        value: In long form, the column of readings.
        channels: The only channels to use.
        targets: The only channels to forecast. The others are inputs.
        known: Inputs that are known in advance, such as a promotion.
        static: Columns with one value a series; by default all of `static_file`.
        categories: Those of the static and known columns whose numbers stand for categories.
        calendar: Adds cycles of the dates as covariates: some of `day`, `week` and `year`, or
            `true` for those that suit the step.
        label: The column to predict: for each series, or at each step if it changes within one.
        task: `classify` or `regress`; by default up to 100 whole numbers are classes.
        positive: The positive one of two classes; by default the rarer word or the greater number.
        label_file: A table with the id, the label, and for a label at each step the time.
        static_file: A table with the id and static values.
        context: Steps observed, or a duration such as `36h`; by default twice the horizon. With
            a label, how much of each series' beginning is used; by default all.
        horizon: Steps forecast, or a duration; by default 12, or less if the series are short.
        start: Where a labelled series' context begins: a column, a time, its first `row` or its
            first `reading`. By default 0 for elapsed times, and else its first row.
        split: By `id`, by `date`, or by a column of `train`, `val` and `test`. `auto` splits
            forecasts by date, unless there are ten series or more with times of their own.
        split_file: A table with the id and `train`, `val` or `test`.
        cuts: When the test begins; or when validation and the test do.
        group: A column whose series must stay in one split, such as the patient.
        folds: Cross-validates: over series, or by date from rolling origins.
        fold: Which of the folds, from 0.
        every: Rounds or resamples the times: `5min`, `1d`, `month`, `business-day` or a number.
            `row` keeps them irregular.
        rounding: To the `nearest` step or `down`; by default the nearest if all times are near one.
        repeats: Merges all readings of one series, channel and time, whatever tells them apart.
        missing_values: Numbers or words that mean missing; `none` keeps every number.
        censored: Reads `<0.5` as its `limit`, as `half` of that, or as `missing`.
        header: `false` if the file has none, or the names for its columns.
        sheet: Which sheet of a workbook.
        encoding: The code page of a file that is not Unicode, such as `cp1251`.
        decimal: The decimal mark, where the numbers leave it open.
        date_order: The order of day, month and year, where the dates leave it open.
        time_format: A format of `strptime`; or `year-week`, `month-year` or `number`.
        timezone: Where times without an offset were taken, such as `Europe/Berlin`.
        time_unit: What numeric times count; `spreadsheet` reads them as serial dates.
    """

    _error_remedy = "remove them from the file, or name them in data.missing_values"

    def __init__(
        self,
        *,
        path: Path | str | None = None,
        id: Names = None,
        time: Names = None,
        variable: str | None = None,
        value: str | None = None,
        channels: Names = None,
        targets: Names = None,
        known: Names = None,
        static: Names = None,
        categories: Names = None,
        calendar: bool | Names = False,
        label: str | None = None,
        task: LabelTask | None = None,
        positive: str | bool | None = None,
        label_file: Path | None = None,
        static_file: Path | None = None,
        context: PositiveInt | str | None = None,
        horizon: PositiveInt | str | None = None,
        start: Moment | None = None,
        split: str = "auto",
        split_file: Path | None = None,
        cuts: list[Moment] | Moment | None = None,
        group: str | None = None,
        folds: FoldCount | None = None,
        fold: NonNegativeInt = 0,
        every: str | None = None,
        rounding: Rounding | None = None,
        repeats: Merging | None = None,
        missing_values: Names = None,
        censored: Censored | None = None,
        header: bool | Names = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: Decimal | None = None,
        date_order: DateOrder | None = None,
        time_format: str | None = None,
        timezone: str | None = None,
        time_unit: TimeUnit | None = None,
        **shared: Any,
    ) -> None:
        super().__init__(**shared)
        self.source: Path | pd.DataFrame | None = Path(path).expanduser() if path else None
        self.context, self.horizon, self.split = context, horizon, split
        self.targets, self.calendar = targets, calendar
        self.partition = Partition(split, names_in(cuts), folds, fold)
        self.reading = Reading(
            id=id,
            time=time,
            variable=variable,
            value=value,
            label=label,
            channels=tuple(names_in(channels)),
            static=static,
            known=known,
            categories=categories,
            group=group,
            split=split,
            start=None if start is None else str(start),
            task=task,
            positive=positive,
            label_file=label_file and Path(label_file),
            static_file=static_file and Path(static_file),
            split_file=split_file and Path(split_file),
            header=header,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            missing_values=missing_values,
            censored=censored,
            date_order=date_order,
            time_format=time_format,
            timezone=timezone,
            time_unit=time_unit,
            every=every,
            rounding=rounding,
            repeats=repeats,
        )
        self._understood: dict[str, Any] = {}

    def describe(self) -> dict[str, Any]:
        """How the table was understood, as plain data."""
        self.fingerprint  # noqa: B018 (this reads the table)
        return self._understood

    def identify(
        self, samples: Samples, rows: Array, steps: Array, inputs: bool = False
    ) -> Identity:
        """The table's own ids and times. A label of a whole series has its last input's time."""
        spans = samples.inputs if inputs else samples.targets
        at = spans.start[rows] + steps
        if spans.track.starts is None:
            at = samples.inputs.start[rows] + np.maximum(samples.inputs.length[rows] - 1, 0)
        ids = self._ids[samples.inputs.track.series_of(at)]
        return Identity(ids, self._clock.written(self._times[at]))

    def load(self) -> Loaded:
        if self.source is None:
            raise InputError("A table needs a file: give --data FILE.")
        self._check_options()
        records = read_records(self.source, self.reading)
        try:
            return self._posed(records)
        finally:  # they often explain an error too
            for warning in records.warnings:
                log.warning("%s: %s", records.source, warning)

    def _check_options(self) -> None:
        """Refuse an option that the task would ignore."""
        reading = self.reading
        has_label = bool(reading.label or reading.label_file)
        if reading.task and (reading.task != "forecast") != has_label:
            needs = "takes no" if has_label else "needs a"
            raise InputError(f"data.task={reading.task} {needs} data.label.")
        if not has_label and (reading.positive is not None or reading.start is not None):
            raise InputError("data.positive and data.start need a data.label.")
        if (has_label or self.interpolate) and (self.targets or names_in(reading.known)):
            raise InputError("data.targets and data.known are for forecasts.")

    def _posed(self, records: Records) -> Loaded:
        is_forecast = records.labels is None and not self.interpolate
        if is_forecast and self.reading.known is None and (ahead := guess.known_ahead(records)):
            records.guesses["known"] = ahead
            records = records.with_known(ahead)
        records, step = sampled(records, self.reading.every)
        self._check_values(records, is_forecast)
        targets, cycles = self._targets(records), self._cycles(records, step)
        known = None if records.known is None else records.known.values
        calendar = calendar_of(records.clock, records.times, cycles, known)
        cutter = Cutter(records, records.clock.per_hour or 1.0, calendar, targets)
        poser = Poser(cutter, step, self.partition, self.rng("split"), self.context, self.horizon)
        if records.labels:
            posed = poser.labelled(self.reading)
        else:
            posed = poser.windows(interpolate=bool(self.interpolate))
        for part in posed.splits:
            check_padding(part, self.batch_size)
        self._ids = np.array([shown(name) for name in records.ids], object)
        self._times, self._clock = records.times, records.clock
        self._understood = describing.description(records, step, posed, targets)
        folding = None
        if folds := self.partition.folds:
            pool = tracks_digest(posed.splits.train)
            folding = Folding(count=folds, rolling=posed.split_by == "date", pool=pool)
        info = DataInfo(
            channels=tuple(records.channels),
            regular=step is not None,
            season=describing.season(records.clock, step),
            time_unit=records.clock.unit,
            known=records.known.spelled if records.known else (),
            cycles=tuple(cycles),
            folding=folding,
            static_names=tuple(records.static.names) if records.static else (),
            notes=describing.notes(records, step, self.reading),
            reading=describing.for_predictions(records, targets),
            **describing.task(records),
        )
        return Loaded(posed.splits, info, posed.overlap)

    def _targets(self, records: Records) -> list[str]:
        found = {
            n: find_name(n, records.channels) for n in names_in(self.targets, records.channels)
        }
        if absent := [wanted for wanted, name in found.items() if name is None]:
            raise InputError(
                f"data.targets: {listed(absent)} is none of {listed(records.channels)}."
            )
        return [name for name in records.channels if name in found.values()]

    def _cycles(self, records: Records, step: float | None) -> list[str]:
        if not isinstance(self.calendar, bool):
            return names_in(self.calendar)
        if not self.calendar:
            return []
        cycles = guess.usual_cycles(records, step) if records.clock.kind == "dates" else []
        if not cycles:
            raise InputError("data.calendar needs dates that go through a day, a week or a year.")
        records.guesses["calendar"] = cycles
        return cycles

    def _check_values(self, records: Records, is_forecast: bool) -> None:
        covariates = [n for each in (records.static, records.known) if each for n in each.columns]
        for name in names_in(self.reading.categories):
            if not find_name(name, covariates):
                raise InputError(f"data.categories={name} is none of the static or known columns.")
        if records.known and (gaps := np.isnan(records.known.values).any(1).sum()):
            records.warnings.append(f"{gaps:,} rows lack a known input. Its mean stands in.")
        is_pooled = is_forecast and self.scaling != "series"
        if is_pooled and has_unlike_scales(records.values, records.lengths):
            records.warnings.append(
                "The series differ greatly in scale, so the largest decide the errors and the "
                "smallest are blurred. Consider data.scaling=series."
            )
