import gzip
import pickle
import shutil

import pytest

from datamodules import finding
from datamodules.errors import DataMissingError, InputError
from datamodules.formats import mimic_csv
from datamodules.mimic3.outcomes import Mortality, Phenotype
from datamodules.mimic3.phenotypes import read_groups
from tests.datamodules.mimic3.tables import raw, ward


@pytest.fixture
def folder(tmp_path, empty_cache):
    return ward().write(tmp_path) / "mimic3"


@pytest.fixture
def downloads(tmp_path, empty_cache, monkeypatch):
    """The addresses asked for. They are served from generated tables."""
    served, asked = ward(30).write(tmp_path / "served", full=False) / "mimic3", []

    def download(remote, path):
        asked.append(remote.urls[0])
        shutil.copy(served / remote.name, path)

    monkeypatch.setattr(finding, "download", download)
    monkeypatch.setenv("IMTSBENCH_OFFLINE", "0")
    return asked


def rewrite(path, change):
    path.write_bytes(gzip.compress(change(gzip.decompress(path.read_bytes()))))


def test_layouts_and_block_sizes_give_the_same_data(tmp_path, folder, monkeypatch):
    expected = Mortality(data_dir=tmp_path).fingerprint
    monkeypatch.setattr(mimic_csv, "BLOCK_BYTES", 512)
    unpacked = ward().write(tmp_path / "other", full=False, folder="mimic3/release/1.4")
    for path in unpacked.rglob("*.csv"):
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert Mortality(data_dir=unpacked).fingerprint == expected


def test_without_data_it_explains_access_and_downloads_nothing(downloads):
    with pytest.raises(DataMissingError, match=r"(?s)credentialed.*data\.demo=true"):
        Mortality().load()
    assert not downloads


def test_the_demo_is_downloaded_on_request_and_never_mixed_in(tmp_path, folder, downloads):
    data = Mortality(data_dir=tmp_path, demo=True)
    assert len(raw(data.load())) == 30 and pickle.dumps(data)
    assert len(downloads) == 5 and all("/mimiciii-demo/1.4/" in url for url in downloads)
    assert len(raw(Mortality(demo=True).load())) == 30 and len(downloads) == 5
    (folder / "LABEVENTS.csv.gz").unlink()
    with pytest.raises(DataMissingError, match=r"not LABEVENTS\.csv\.gz"):
        Mortality(data_dir=tmp_path).load()


def test_a_part_of_the_release_is_labelled(tmp_path, folder):
    assert "40 patients" in Mortality(data_dir=tmp_path).info.notes[0]


def test_two_releases_are_refused(tmp_path):
    for name in ("a", "b"):
        ward(1).write(tmp_path, folder=f"mimic3/{name}")
    with pytest.raises(InputError, match="Keep one"):
        Mortality(data_dir=tmp_path).load()


@pytest.mark.parametrize("kept", [5, 600, -4])
def test_a_truncated_gzip_leaves_no_cache(tmp_path, folder, empty_cache, monkeypatch, kept):
    monkeypatch.setattr(mimic_csv, "BLOCK_BYTES", 512)
    monkeypatch.setattr(mimic_csv, "_HEADER_BYTES", 128)
    path = folder / "CHARTEVENTS.csv.gz"
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"CHARTEVENTS\.csv\.gz: the file is truncated"):
        Mortality(data_dir=tmp_path).load()
    assert not list(empty_cache.rglob("*.parquet"))


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("CHARTEVENTS", lambda t: t.replace(b"CHARTTIME", b"WHEN"), "line 1: no column CHARTTIME"),
        ("CHARTEVENTS", lambda t: t[:-12], "line 321: 6 fields where the header has 8"),
        ("CHARTEVENTS", lambda t: t.replace(b"2150-03-02", b"2/3/50"), "line 4: CHARTTIME is not"),
        ("LABEVENTS", lambda t: b"<!DOCTYPE html>Sign in", "line 1: this is empty or a web page"),
        ("ICUSTAYS", lambda t: t.replace(b",1002,", b",x,"), "line 3: HADM_ID is not a number"),
        ("ICUSTAYS", lambda t: t.replace(b",1002,", b",,"), "line 3: HADM_ID is empty"),
        ("ICUSTAYS", lambda t: t.replace(b"3.3333333333333335", b"inf"), "line 2: LOS is infinite"),
        ("PATIENTS", lambda t: t.replace(b"\n2,", b"\n1,"), "line 3: this SUBJECT_ID is repeated"),
        ("PATIENTS", lambda t: t.replace(b"\n2,", b"\n99,"), "lacks the SUBJECT_ID on line 3"),
        ("ADMISSIONS", lambda t: t.splitlines(True)[0], "the table has no rows"),
    ],
)
def test_a_bad_table_is_named_with_the_cause(tmp_path, folder, empty_cache, table, change, message):
    rewrite(folder / f"{table}.csv.gz", change)
    with pytest.raises(InputError, match=rf"{table}\.csv\.gz.*{message}") as caught:
        Mortality(data_dir=tmp_path).load()
    assert "2150" not in str(caught.value).replace(str(tmp_path), "")  # no row is quoted
    assert not list(empty_cache.rglob("*.parquet"))


@pytest.mark.parametrize("hashed_bytes", [0, 2**20])
def test_the_cache_follows_the_tables(tmp_path, folder, monkeypatch, hashed_bytes):
    monkeypatch.setattr("datamodules.cache.HASHED_BYTES", hashed_bytes)
    assert raw(Mortality(data_dir=tmp_path).load())[1][0][0, 8] == 62
    rewrite(folder / "CHARTEVENTS.csv.gz", lambda text: text.replace(b",62,", b",162,"))
    assert raw(Mortality(data_dir=tmp_path).load())[1][0][0, 8] == 162
    rewrite(folder / "ICUSTAYS.csv.gz", lambda text: text.replace(b"10:30", b"09:30"))
    assert raw(Mortality(data_dir=tmp_path).load())[1][0][1, 8] == 162


@pytest.mark.parametrize("damage", [lambda b: b[:-9], lambda b: b[:99] + bytes(50) + b[149:]])
def test_a_damaged_cache_is_rebuilt(tmp_path, folder, empty_cache, damage):
    expected = Mortality(data_dir=tmp_path).fingerprint
    (path,) = empty_cache.rglob("*.parquet")
    path.write_bytes(damage(path.read_bytes()))
    assert Mortality(data_dir=tmp_path).fingerprint == expected


def test_a_missing_ccs_table_says_where_to_get_it(tmp_path, folder):
    with pytest.raises(DataMissingError, match=r"(?s)hcup_ccs.*mimic3-benchmarks"):
        Phenotype(data_dir=tmp_path).load()


@pytest.mark.parametrize("text", ["A: {codes: [1", "A: {use_in_benchmark: True}", "- 1", "A: B"])
def test_a_bad_ccs_table_is_named(tmp_path, text):
    (tmp_path / "ccs.yaml").write_text(text)
    with pytest.raises(InputError, match=r"ccs\.yaml"):
        read_groups(tmp_path / "ccs.yaml")
