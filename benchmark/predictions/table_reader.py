"""Reading another program's predictions: each target once, in any order."""

import json
import logging
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from benchmark.predictions.targets import FINGERPRINT, Entries, FlatPrediction
from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.infer.decimals import Decimals
from datamodules.table.infer.formats import infer_formats
from datamodules.table.io.files import Files, read_files
from datamodules.table.io.formats import open_sheet
from datamodules.table.options import TableOptions
from datamodules.table.parse.numbers import Numbers
from datamodules.table.sheet import Sheet, distinct, key, listed, tidy

log = logging.getLogger(__name__)

SUM_TOLERANCE = 1e-3
_OTHER_DATA = "Were the predictions made on other data, with other options, or on another split?"


def read_predictions(source: Path | pd.DataFrame, targets: Entries) -> FlatPrediction:
    """The predictions in a table like that of `predictions_table`, in the targets' order."""
    if isinstance(source, pd.DataFrame):
        source = source.reset_index(drop=True) if source.index.names == [None] else source
    files = read_files(source)
    formats, notes = infer_formats(files, TableOptions())
    sheet = open_sheet(files, formats, TableOptions())
    for note in (*notes, *sheet.notes):
        log.warning("%s: %s", sheet.source, note)
    if (marked := _marked_fingerprint(files)) not in (None, targets.data.fingerprint):
        raise InputError(
            f"{sheet.source} was made on data of the fingerprint {marked}, and this data has "
            f"{targets.data.fingerprint}. {_OTHER_DATA}"
        )
    table = _Table(sheet, targets)
    at = table.positions()
    table.check_identity(at)
    table.check_truth(at)
    order = np.argsort(at)
    if targets.data.info.has_labels:
        return FlatPrediction(table.probabilities()[order].astype(np.float32))
    center, scale = targets.center, targets.scale
    mean, draws, std = (None if part is None else part[order] for part in table.values())
    return FlatPrediction(
        (mean - center) / scale,
        None if draws is None else (draws - center[:, None]) / scale[:, None],
        None if std is None else std / scale,
    )


class _Table:
    """A sheet whose columns go by their names, whatever their case."""

    def __init__(self, sheet: Sheet, targets: Entries) -> None:
        self.targets, self.names = targets, sheet.names
        self.sheet = sheet  # for the message if there is no such column
        blank = np.asarray(sheet.text(self.column("sample"))) == ""
        for name in sheet.names if blank.any() else ():
            blank &= np.asarray(sheet.text(name)) == ""
        self.sheet = sheet.where(~blank)
        self.numbers = Numbers(
            self.sheet, Decimals(self.sheet, self.names, TableOptions()), TableOptions()
        )

    def find(self, name: str) -> str | None:
        """The column of this name, or else the only one that is spelt nearly so."""
        alike = [each for each in self.names if key(each) == key(name)]
        return tidy(name) if tidy(name) in alike else alike[0] if len(alike) == 1 else None

    def column(self, name: str) -> str:
        if (found := self.find(name)) is None:
            raise InputError(
                f"{self.sheet.source} has no column {name!r}, only {listed(self.names)}. "
                "`imtsbench predictions` writes a table of the right form."
            )
        return found

    def finite(self, name: str) -> Array:
        values = self.numbers.read(column := self.column(name))
        self.refuse(np.isnan(values), column, "is not a number.")
        return values

    def refuse(self, bad: Array, column: str, problem: str) -> None:
        if bad.any():
            raise self.sheet.fault(bad, column, problem)

    def positions(self) -> Array:
        """[N] each row's target. Every target has one row."""
        targets, sample = self.targets, self._whole("sample")
        one_step = not targets.step.any() and self.find("step") is None
        step = np.zeros_like(sample) if one_step else self._whole("step")
        variable = self._variables(len(sample))
        at = targets.positions(sample, step, variable)

        def about(row: int) -> str:
            target = _described(sample[row], step[row], targets.variables[variable[row]])
            return f"{self.sheet.source}, {self.sheet.place(row)}: {target}"

        if (at < 0).any():
            row = int(np.argmax(at < 0))
            raise InputError(f"{about(row)} is not a {targets.split} target. {_OTHER_DATA}")
        if (again := pd.Series(at).duplicated().to_numpy()).any():
            row = int(np.argmax(again))
            first = self.sheet.place(int(np.argmax(at == at[row])))
            raise InputError(f"{about(row)} is repeated from {first}.")
        if len(absent := np.setdiff1d(np.arange(len(targets)), at, assume_unique=True)):
            keys = targets.keys.iloc[absent[0]]
            raise InputError(
                f"{self.sheet.source} lacks {len(absent):,} of {len(targets):,} targets. The first "
                f"is {_described(keys['sample'], keys['step'], keys['variable'])}: line "
                f"{absent[0] + 2} of the {targets.split} queries that `imtsbench export` writes."
            )
        return at

    def check_identity(self, at: Array) -> None:
        """Samples are only numbered, so other data can have the same ones. These columns tell."""
        for name in ("id", "time"):
            if column := self.find(name):
                expected = self.targets.keys[name].iloc[at]
                if (other := self._differs(column, expected)).any():
                    problem = f"should be {expected.iloc[int(np.argmax(other))]}. {_OTHER_DATA}"
                    advice = "If the column was only reformatted, leave it out."
                    raise self.sheet.fault(other, column, f"{problem} {advice}")

    def check_truth(self, at: Array) -> None:
        """A table in other units has the same ids and times, and this column tells."""
        if not (column := self.find("truth")):
            return
        expected, given = self.targets.raw_values()[at], ~self.sheet.is_empty(column)
        if self.targets.of_classes:
            other = self._differs(column, pd.Series(expected).astype(str).str.lower(), lower=True)
        else:
            values = self.numbers.read(column)
            other = np.abs(values - expected) > 0.01 * self.targets.scale[at] + 1e-3 * np.abs(
                expected
            )
        if (other := other & given).any():
            problem = f"should be {expected[other.argmax()]}. {_OTHER_DATA} Or in other units?"
            raise self.sheet.fault(other, column, problem)

    def probabilities(self) -> Array:
        """[N, K] of the classes, or [N] of each row's label."""
        classes = self.targets.of_classes
        names = [f"p_{c}" for c in self.targets.data.info.outputs] if classes else ["prediction"]
        chances = np.stack([self.finite(name) for name in names], 1)
        for name, each in zip(names, chances.T, strict=True):
            outside = (each < 0) | (each > 1 + SUM_TOLERANCE)
            self.refuse(outside, self.column(name), "is no probability.")
        if not classes:
            return chances[:, 0]
        off = np.abs(chances.sum(1) - 1) > SUM_TOLERANCE
        self.refuse(off, self.column(names[0]), "and the other classes' do not add up to 1.")
        return chances

    def values(self) -> FlatPrediction:
        """In the data's units."""
        drawn = [name for name in self.names if re.fullmatch(r"draw\d+", key(name))]
        draws = np.stack([self.finite(name) for name in drawn], 1) if drawn else None
        std = self.finite("std") if self.find("std") else None
        if std is not None:
            self.refuse(std <= 0, self.column("std"), "is not positive.")
        elif draws is None and any(re.fullmatch(r"q0?\.\d+", name) for name in self.names):
            log.warning("Quantiles are not scored: give `std` or draw_0, draw_1... for a CRPS.")
        return FlatPrediction(self.finite("prediction"), draws, std)

    def _whole(self, name: str) -> Array:
        values = self.finite(name)
        self.refuse(values % 1 != 0, self.column(name), "is not a whole number.")
        return values.clip(-(2**53), 2**53).astype(np.int64)

    def _variables(self, rows: int) -> Array:
        known = self.targets.variables
        if len(known) == 1 and self.find("variable") is None:
            return np.zeros(rows, np.int64)
        texts, codes = distinct(self.sheet.text(column := self.column("variable")))
        places = {_plain(name): place for place, name in enumerate(known)}
        variable: Array = np.array([places.get(_plain(t), -1) for t in texts.to_pylist()], int)[
            codes
        ]
        self.refuse(variable < 0, column, f"is none of {listed(list(known))}.")
        return variable

    def _differs(self, column: str, expected: pd.Series, lower: bool = False) -> Array:
        """[N]. Other programs write the same time or id in their own way."""
        if pd.api.types.is_numeric_dtype(expected):
            given = self.numbers.read(column)
            return ~np.isclose(given, expected.to_numpy(float), rtol=1e-12, atol=1e-4)
        texts, codes = distinct(self.sheet.text(column))
        written = pd.Series([_plain(text) for text in texts.to_pylist()])
        written = written.str.lower() if lower else written
        if pd.api.types.is_datetime64_any_dtype(expected):
            dates = pd.to_datetime(written, format="ISO8601", errors="coerce", utc=True)
            return np.asarray(dates.array[codes] != pd.to_datetime(expected, utc=True).array)
        own_codes, own = pd.factorize(expected.astype(str))
        wanted = pd.Series([_plain(text) for text in own])
        numbers = (
            pd.to_numeric(each, errors="coerce").to_numpy(float) for each in (written, wanted)
        )
        as_written, as_wanted = numbers
        other_text = written.to_numpy()[codes] != wanted.to_numpy()[own_codes]
        return np.asarray(other_text & (as_written[codes] != as_wanted[own_codes]))


def _marked_fingerprint(files: Files) -> str | None:
    """That of the data, if a DataFrame or a Parquet file has carried it from our tables."""
    attributes = {} if files.frame is None else files.frame.attrs
    if files.parts and (content := files.parts[0].content).startswith(b"PAR1"):
        metadata = parquet.read_schema(pa.BufferReader(content)).metadata or {}
        with suppress(ValueError, TypeError):
            attributes = dict(json.loads(metadata.get(b"PANDAS_ATTRS", b"{}")))
    return attributes.get(FINGERPRINT)


def _plain(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return re.sub(r"^'\s*(?=[=+@-])", "", tidy(text))


def _described(sample: int, step: int, variable: str) -> str:
    return f"sample {sample}, step {step}, variable {variable!r}"
