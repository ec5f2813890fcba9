"""A schema is plain data, and applying it gives what inferring saw."""

import dataclasses
import inspect

import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter

from datamodules.options import options_of
from datamodules.table.apply import apply_schema
from datamodules.table.infer.table import infer_table
from datamodules.table.io.sources import files_of, without_files
from datamodules.table.options import FileOptions, TableOptions
from datamodules.table.schema import Schema
from datamodules.table.source import Table
from tests.datamodules.table.tables import days, grid, series, stays

SALES = series(days(200)).assign(y=lambda rows: rows.y.round())
TIMED = pd.DataFrame({"id": range(40), "prediction_time": 3.3, "ill": ["no", "yes"] * 20})
TABLES = {
    "day first, with commas": (series(days(90).strftime("%d.%m.%Y")), {}),
    "business days": (series(days(90, step="B")), {"calendar": True}),
    "local days": (series(days(400, tz="Europe/Berlin")), {}),
    "long and resampled": (stays().melt(["id", "hour"]), {"every": "2", "repeats": "sum"}),
    "absent": (SALES[SALES.y > 49], {"absent": 0}),
    "times across": (grid(id=range(12), day=days(40).date).pivot(index="id", columns="day").y, {}),
    "skipped rows": (series([*days(90), None]), {"skip_unreadable": True}),
    "a stray": (series([*days(90), pd.Timestamp("2032-01-01")]), {}),
    "early": (stays(), {"label": "outcome", "context": 2, "every": "2", "start": "-0.5"}),
    "side files": (
        stays(),
        {"label_file": TIMED, "static_file": TIMED[["id", "ill"]].set_axis(["id", "kind"], axis=1)},
    ),
}


def inferred(source, **options):
    options = TableOptions(path=source, **options)
    return infer_table(files_of(options), without_files(options), interpolate=False)


@pytest.mark.parametrize(("frame", "options"), TABLES.values(), ids=TABLES)
def test_a_schema_that_went_through_json_gives_the_same_records(frame, options, tmp_path):
    frame.to_csv(path := tmp_path / "t.csv", sep=";", decimal=",", index=frame.index.name == "id")
    schema, expected, _ = inferred(path, **options)
    loaded = TypeAdapter(Schema).validate_json(TypeAdapter(Schema).dump_json(schema))
    found = apply_schema(files_of(TableOptions(path=path, **options)), loaded)
    np.testing.assert_equal(dataclasses.asdict(found), dataclasses.asdict(expected))


def test_applying_follows_the_schema_where_inferring_would_ask(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("date;y\n13/02/2024;1,5\n14/02/2024;2\n")
    schema, _, _ = inferred(path)
    path.write_text("date;y\n01/02/2024;1.234\n02/02/2024;2\n")
    records = apply_schema(files_of(TableOptions(path=path)), schema)
    assert records.values.flatten().tolist() == [1234, 2]
    assert list(records.clock.written(records.times)) == list(days(2, "2024-02-01"))


def test_a_run_stores_nothing_of_the_files(tmp_path):
    for number, rows in stays().groupby("id"):
        rows.drop(columns="id").to_csv(tmp_path / f"Smith{number}.csv", index=False)
    assert "Smith" not in Table(path=tmp_path, label="outcome").info.model_dump_json()


def test_each_option_is_the_tables_and_is_explained():
    explained = inspect.getdoc(FileOptions) + inspect.getdoc(TableOptions)
    for field in dataclasses.fields(TableOptions):
        assert options_of(Table)[field.name].default == field.default
        assert f"    {field.name}: " in explained
