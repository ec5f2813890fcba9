"""Tables that tests write for themselves."""

import numpy as np
import pandas as pd

from datamodules.table.infer.table import infer_records
from datamodules.table.io.sources import files_of
from datamodules.table.options import TableOptions
from datamodules.table.schema import Problem
from tests.support import table_of


def records_of(source, **options):
    """A table's series before any grid, with the notes of inferring among their own."""
    options = TableOptions(path=source, **options)
    _, records, notes = infer_records(files_of(options), Problem(options=options))
    return records.noting(*notes)


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count).round(3)


def series(times, name="time", **columns):
    """One series, `y`, at these times."""
    return pd.DataFrame({name: times, "y": 50 + noise(len(times)), **columns})


def days(count, start="2023-01-01", step="D", **arguments):
    return pd.date_range(start, periods=count, freq=step, **arguments)


def grid(**axes):
    """A row for each combination, with the last axis changing fastest, and noise as `y`."""
    frame = pd.MultiIndex.from_product(axes.values(), names=axes).to_frame(index=False)
    return frame.assign(y=noise(len(frame)))


def stays(count=40, hours=8):
    """Every third stay has the outcome 1."""
    return grid(id=range(count), hour=range(hours)).assign(outcome=lambda r: 1 * (r.id % 3 == 0))


def as_text(frame, **options):
    """The data module of a frame whose cells are text, as those of a CSV file are."""
    return table_of(frame.astype(str).where(frame.notna(), ""), **options)


def rows_of(data, split, inputs=False):
    """Each target or input row of a split: its sample, id, time and raw values."""
    part = getattr(data.splits, split)
    batch = part.batch(np.arange(len(part)))
    sample, step = (batch.series if inputs else batch.query).valid.numpy().nonzero()
    values, mask = batch.series[1:3] if inputs else batch.target
    raw = data.raw(part, sample, values.where(mask, np.nan).numpy()[sample, step], inputs)
    ids, times = data.identify(part, sample, step, inputs)
    names = data.info.channels if inputs or data.info.predicts_channels else ["label"]
    return pd.DataFrame(raw, columns=names).assign(sample=sample, id=ids, time=times)


def ids_of(data):
    return [set(rows_of(data, split).id) for split in data.splits._fields]


def notes(data):
    return " ".join(data.info.notes)
