"""A user's own table as a data module."""

import logging
from dataclasses import fields, replace
from typing import Any

import numpy as np

from datamodules.arrays import Array
from datamodules.base import DataModule, Identity, Loaded
from datamodules.errors import InputError
from datamodules.loader import check_padding
from datamodules.options import with_fields_of
from datamodules.samples import Samples
from datamodules.table import summary
from datamodules.table.infer.shortcuts import label_notes
from datamodules.table.infer.table import infer_table
from datamodules.table.infer.values import has_unlike_scales
from datamodules.table.io.sources import files_of, without_files
from datamodules.table.options import TableOptions, names_in
from datamodules.table.parse.categories import as_type, shown
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem
from datamodules.table.task.build import Built, labelled_splits, window_splits
from datamodules.table.task.cycles import calendar_of
from datamodules.table.task.windows import Cutter

log = logging.getLogger(__name__)


class Table(DataModule):
    """A CSV, Parquet, .xlsx or .tsf file, many of them, or a DataFrame: long, wide or one series.

    The task is to forecast the channels, or with a label to predict that. It takes the options of
    `TableOptions`, and those of every data module. Each file may be a DataFrame.
    """

    _error_remedy = "remove them from the file, or name them in data.missing_values"

    shown_as = ""  # what the notes call the table, if not by its file

    @with_fields_of(TableOptions)
    def __init__(self, **given: Any) -> None:
        own = {
            each.name: given.pop(each.name) for each in fields(TableOptions) if each.name in given
        }
        super().__init__(**given)
        self.options = TableOptions(**own)
        self.source = self.options.path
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

    def classes(self) -> Array:
        """With the type that the label's column has."""
        return as_type(self.info.outputs, self._label_type)

    def load(self) -> Loaded:
        if self.source is None:
            raise InputError("A table needs a file: give --data FILE.")
        self._check_options()
        files, options = (
            files_of(replace(self.options, path=self.source)),
            without_files(self.options),
        )
        schema, records, notes = infer_table(files, options, bool(self.interpolate))
        notes = [*records.notes, *notes]
        try:
            built = self._built(records, schema.problem)
            notes += built.notes
        finally:  # they often explain an error too
            for note in notes:
                log.warning("%s: %s", self.shown_as or records.source, note)
        (kind, *others) = schema.layout.id_types or [None]
        self._ids = as_type([shown(name) for name in records.ids], None if others else kind)
        self._label_type = label.type if (label := schema.problem.label) else None
        self._times, self._clock = records.times, records.clock
        self._understood = summary.description(schema, records, notes)
        return Loaded(
            built.splits, summary.info(schema, records, built.splits, notes), built.overlap
        )

    def _check_options(self) -> None:
        """Refuse an option that the task would ignore."""
        options = self.options
        has_label = options.label is not None or options.label_file is not None
        if options.task and (options.task != "forecast") != has_label:
            needs = "takes no" if has_label else "needs a"
            raise InputError(f"data.task={options.task} {needs} data.label.")
        if not has_label and (options.positive is not None or options.start is not None):
            raise InputError("data.positive and data.start need a data.label.")
        if (has_label or self.interpolate) and (options.targets or names_in(options.known)):
            raise InputError("data.targets and data.known are for forecasts.")

    def _built(self, records: Records, problem: Problem) -> Built:
        known = None if records.known is None else records.known.values
        calendar = calendar_of(records.clock, records.times, problem.cycles, known)
        cutter = Cutter(records, records.clock.per_hour or 1.0, calendar, problem.targets)
        if problem.label:
            built = labelled_splits(cutter, problem, self.rng("split"))
            built.notes.extend(label_notes(built.splits, problem))
        else:
            built = window_splits(cutter, problem, self.rng("split"), bool(self.interpolate))
        is_pooled = not (problem.label or self.interpolate or self.scaling == "series")
        if is_pooled and has_unlike_scales(records.values, records.lengths):
            built.notes.append(
                "The series differ greatly in scale, so the largest decide the errors and the "
                "smallest are blurred. Consider data.scaling=series."
            )
        for part in built.splits:
            check_padding(part, self.batch_size)
        return built
