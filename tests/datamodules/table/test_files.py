"""Tables in several files, and in other formats."""

import gzip
import shutil
import tracemalloc
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from datamodules.archives import members
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.io import files
from datamodules.table.io.files import names_tables
from datamodules.table.source import Table
from tests.datamodules.table.tables import days, grid, notes, rows_of, series, stays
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


def test_lists_of_ids_need_no_header(tmp_path):
    parts = {"train": range(28), "val": range(28, 32), "test": range(32, 40)}
    for prefix in ("", "p"):
        for name, ids in parts.items():
            (tmp_path / f"{name}.txt").write_text("".join(f"{prefix}{each}\n" for each in ids))
        frame = stays().assign(id=prefix + stays().id.astype(str))
        data = table_of(frame, label="outcome", split_file=tmp_path)
        assert [len(part) for part in data.splits] == [28, 4, 8]


def test_a_workbooks_elapsed_times_go_beyond_a_day(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    frame = series(np.arange(99) * 0.75, "hours")
    for row in [("time", "y"), *((timedelta(hours=h), y) for h, y in frame.to_numpy())]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert Table(path=tmp_path / "book.xlsx").fingerprint == table_of(frame).fingerprint


@pytest.mark.parametrize("name", ["station", "ticker"])
def test_folders_that_are_named_for_a_columns_values(tmp_path, name):
    frame = grid(**{name: ["a b", "c"]}, date=days(500))
    frame.assign(year=frame.date.dt.year).to_parquet(tmp_path, partition_cols=[name, "year"])
    data = Table(path=tmp_path)
    assert data.fingerprint == table_of(frame, id=name).fingerprint
    assert set(rows_of(data, "test").id) == {"a b", "c"}


def test_a_files_rows_without_its_id_belong_to_it(tmp_path):
    frame = grid(id=list("abc"), date=days(60))
    for name, rows in frame.groupby("id"):
        rows.assign(id=rows.id[:50]).to_csv(tmp_path / f"{name}.csv", index=False)
    assert Table(path=tmp_path).fingerprint == table_of(frame).fingerprint


@pytest.mark.parametrize("skip", [False, True])
def test_a_tar_with_a_damaged_header_is_refused(folder, skip):
    path = Path(shutil.make_archive(folder.parent / "all", "tar", folder))
    content = bytearray(path.read_bytes())
    content[content.index(b"./p20.psv")] ^= 1
    path.write_bytes(content)
    with pytest.raises(InputError, match="truncated or damaged"):
        Table(path=path, skip_unreadable=skip).describe()
    with pytest.raises(InputError, match="truncated or damaged"):
        list(members(path))


@pytest.mark.parametrize("count", [1, 8])
def test_too_many_bytes_are_refused_before_they_are_held(tmp_path, monkeypatch, count):
    for number in range(count):
        (tmp_path / f"{number}.csv.gz").write_bytes(gzip.compress(bytes(2**25 // count), 1))
    for module, name, size in ((limits, "MOST_BYTES", 2**24), (files, "UNMEASURED_BYTES", 2**20)):
        monkeypatch.setattr(module, name, size)
    monkeypatch.setattr(files, "_CHUNK", 2**18)
    tracemalloc.start()
    with pytest.raises(InputError, match="the limit is 16,777,216"):
        Table(path=tmp_path).describe()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**23


def test_the_public_tables_load(real_data):
    for folder in (real_data("time-imm") / "time-imm").iterdir():
        assert Table(path=folder).describe()["series"] == len(list(folder.iterdir()))
    for folder in (real_data("yaib") / "yaib").iterdir():
        beside = {"static_file": folder / "sta.parquet", "label_file": folder / "outc.parquet"}
        assert Table(path=folder / "dyn.parquet", **beside).info.headline == "auroc"
