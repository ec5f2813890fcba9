"""Tables in several files, and in other formats."""

import shutil

import pandas as pd
import pytest

from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.files import names_tables
from datamodules.table.source import Table
from tests.datamodules.table.tables import days, grid, notes, series, stays
from tests.support import table_of


@pytest.fixture
def folder(tmp_path):
    """One file a stay, without an id."""
    (tmp_path / "stays").mkdir()
    for number, rows in stays().groupby("id"):
        path = tmp_path / "stays" / f"p{number:02}.psv"
        rows.drop(columns="id").to_csv(path, sep="|", index=False)
    (tmp_path / "stays" / "README.md").write_text("Forty stays.")
    return tmp_path / "stays"


@pytest.mark.parametrize("form", ["folder", "glob", "gztar", "zip", "untidy"])
def test_one_file_a_series(folder, form):
    path = {"folder": folder, "untidy": folder, "glob": folder / "p*.psv"}.get(form)
    path = path or shutil.make_archive(folder.parent / "all", form, folder)
    if form == "untidy":
        (folder / "p07.psv").write_text((folder / "p07.psv").read_text().replace("\n", "\n\n"))
    assert names_tables(str(path))
    data = Table(path=path, label="outcome")
    assert data.fingerprint == table_of(stays(), label="outcome").fingerprint
    assert data.describe()["columns"]["id"] == "file"


def test_a_copy_of_a_file_is_told(folder):
    shutil.copy(folder / "p01.psv", folder / "p01 (copy).psv")
    assert "1 files are copies" in notes(Table(path=folder, label="outcome"))


def test_a_fault_names_its_file_and_line(folder):
    (folder / "p21.psv").write_text("hour|y|outcome\n0|1|0\n1|high|0\n")
    with pytest.raises(InputError, match=r"p21\.psv, line 3: 'high'"):
        Table(path=folder).describe()
    (folder / "p21.psv").write_text("id|age\n0|1\n")
    with pytest.raises(InputError, match=r"p21\.psv has 'id', 'age'"):
        Table(path=folder).describe()


def test_files_that_follow_one_another_are_one_series(tmp_path):
    frame = series(days(90))
    for month, rows in frame.groupby(frame.time.dt.month):
        rows.to_csv(tmp_path / f"{month}.csv.gz", index=False)
    data = Table(path=tmp_path)
    assert data.fingerprint == table_of(frame).fingerprint and "data.id=file" in notes(data)


def test_meds(tmp_path):
    events = grid(subject_id=range(20), time=days(30), code=["HR", "RR"])
    events = events.rename(columns={"y": "numeric_value"})
    events["split"] = (events.subject_id % 4).map({2: "tuning", 3: "held_out"}).fillna("train")
    for (split, shard), rows in events.groupby(["split", events.subject_id // 10]):
        (tmp_path / "data" / split).mkdir(parents=True, exist_ok=True)
        rows.drop(columns="split").to_parquet(
            tmp_path / "data" / split / f"{shard}.parquet", index=False
        )
    (tmp_path / "metadata").mkdir()
    events[["code"]].to_parquet(tmp_path / "metadata" / "codes.parquet")
    splits = tmp_path / "metadata" / "subject_splits.parquet"
    events[["subject_id", "split"]].drop_duplicates().to_parquet(splits, index=False)
    data = Table(path=tmp_path, split_file=splits)
    assert data.fingerprint == table_of(events, split="split").fingerprint


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("limit", "most"), [("BYTES", 1000), ("ROWS", 100), ("VALUES", 100), ("FILES", 10)]
)
def test_limits_hold_for_all_files_together(folder, monkeypatch, limit, most, packed):
    path = shutil.make_archive(folder.parent / "all", "xztar", folder) if packed else folder
    monkeypatch.setattr(limits, f"MOST_{limit}", most)
    with pytest.raises(InputError, match=f"the limit is {most:,}"):
        Table(path=path).describe()


def test_a_workbook(tmp_path):
    pytest.importorskip("openpyxl")
    frame, path = series(days(60, step="6h")), tmp_path / "book.xlsx"
    frame.to_excel(path, index=False, startrow=2)
    assert Table(path=path).fingerprint == table_of(frame).fingerprint
    with pd.ExcelWriter(path, mode="a") as book:
        frame[:50].to_excel(book, sheet_name="Short", index=False)
    with pytest.raises(InputError, match=r"'Sheet1', 'Short'. Set data\.sheet"):
        Table(path=path).describe()
    assert Table(path=path, sheet="Short").describe()["rows"] == 50


@pytest.mark.parametrize(("frequency", "step"), [("monthly", "ME"), ("10_minutes", "10min")])
def test_tsf(tmp_path, frequency, step):
    frame = grid(id=["T1", "T2"], time=days(60, "2020-01-31", step))
    lines = ["@attribute series_name string", "@attribute start_timestamp date"]
    lines += [f"@frequency {frequency}", "@data"]
    lines += [f"{n}:2020-01-31 00-00-00:{','.join(map(str, y))}" for n, y in frame.groupby("id").y]
    (tmp_path / "two.tsf").write_text("\n".join(lines))
    expected = table_of(frame.rename(columns={"y": "value"}))
    assert Table(path=tmp_path / "two.tsf").fingerprint == expected.fingerprint
