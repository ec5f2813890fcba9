"""The forecasting benchmark's rules and protocols, on invented tables."""

import logging
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import train_test_split

from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.mimic3 import release
from datamodules.mimic_sporadic.cleaning import Recipe
from datamodules.mimic_sporadic.preparing import prepared
from datamodules.mimic_sporadic.protocols import MIMIC3, MIMIC4
from datamodules.mimic_sporadic.source import SporadicMimic3, SporadicMimic4
from datamodules.mimic_sporadic.tables import find_mimic3, find_mimic4
from datamodules.mimic_sporadic.variables import variables_of
from tests.datamodules.mimic3.sporadic_tables import Hospital


def values_of(hospital, folder, binned=False, faults=True):
    """By channel, each (admission, tick, value)."""
    locator = Locator(hospital.write(folder), offline=True)
    is_third = hospital.database == "MIMIC-III"
    tables = find_mimic3(locator, False) if is_third else find_mimic4(locator)
    values, _ = prepared(tables, Recipe(binned, faults, old_pandas=True))
    return {
        each.channel: sorted(own[["hadm_id", "tick", "value"]].itertuples(index=False, name=None))
        for at, each in enumerate(variables_of(hospital.database))
        for own in [values[values.variable == at]]
    }


def admitted(*arguments, **options):
    return sorted({hadm_id for hadm_id, *_ in values_of(*arguments, **options)["Sodium"]})


def ward(database, admissions=20):
    hospital = Hospital(database)
    for hadm_id in range(1, admissions + 1):
        hospital.admit(hadm_id, tests=96)
        hospital.give(hadm_id, "Vancomycin" if "IV" in database else "LR", 1, 1, 1, "dose")
    return hospital


def test_each_rule_of_mimic3s_cohort_turns_one_admission_away(tmp_path):
    hospital = Hospital()
    hospital.admit(1, days=3, age=15.01)
    hospital.admit(2, days=29.9, age=89)
    refused = [{"days": 2.9}, {"days": 30}, {"age": 15}, {"charted": 0}, {"tests": 0}]
    refused += [{"admission_type": "NEWBORN"}, {"subject_id": 0}]
    for hadm_id, fault in enumerate(refused, start=10):
        hospital.admit(hadm_id, **fault)
    hospital.admit(3, age=300)
    hospital.admit(4, diagnosis=2)
    hospital.admit(5, tests=49)
    assert admitted(hospital, tmp_path) == [1, 2, 4, 5]
    assert admitted(hospital, tmp_path, binned=True) == [1, 2]
    assert admitted(hospital, tmp_path, binned=True, faults=False) == [1, 2, 3]


def test_mimic4_needs_a_chart_and_keeps_the_oldest(tmp_path):
    hospital = Hospital("MIMIC-IV")
    for hadm_id, facts in enumerate([{"age": 16}, {"age": 91}, {"age": 15}, {"charted": 0}], 1):
        hospital.admit(hadm_id, **facts)
    assert admitted(hospital, tmp_path) == [1, 2]


def test_a_negative_amount_is_turned_round_and_limits_are_inclusive(tmp_path):
    hospital = Hospital()
    hospital.admit(1)
    hospital.give(1, "LR", 2, 1, -10)
    hospital.give(1, "Hydralazine", 1, 1, 200)
    hospital.give(1, "Hydralazine", 2, 2, 200.5)
    values = values_of(hospital, tmp_path)
    assert values["LR"] == [(1, 60, 5), (1, 90, 5)] and values["Hydralazine"] == [(1, 60, 200)]


def test_glucose_has_its_two_exceptions_and_doses_their_ranges(tmp_path):
    hospital = Hospital()
    for hadm_id in (1, 103_500, 117_066):
        hospital.admit(hadm_id)
        hospital.measure(hadm_id, "Glucose", 1, 2001)
    hospital.measure(1, "Glucose", 0.25, "NEG")  # alone in its minute
    hospital.measure(1, "Glucose", 2, "NEG")  # beside a sodium
    for hour, dose in enumerate(["10-20", "30-", "1,000"]):
        hospital.prescribe(1, "Aspirin", dose, "mg", hour)
    values = values_of(hospital, tmp_path)
    assert values["Glucose"] == [(1, 15, -1), (1, 60, 2001), (1, 120, 0)]
    assert values["Aspirin Drug"] == [(1, 0, 15), (1, 60, 30)]
    assert values_of(hospital, tmp_path, faults=False)["Glucose"][-1] == (1, 120, -1)


@pytest.mark.parametrize("faults", [True, False])
def test_an_outlier_takes_its_namesake_along_and_an_infusion_gains_a_piece(tmp_path, faults):
    hospital = Hospital()
    hospital.admit(1)
    for minute in range(40):
        hospital.give(1, "LR", minute / 60, minute / 60, 1 if minute else 1000)
    hospital.give(1, "Solution", 0, 1, 8)  # the first of its kind, as the outlier is
    hospital.give(1, "K Phos", 0, 4.5, 90)
    values = values_of(hospital, tmp_path, faults=faults)
    assert [len(values[name]) for name in ("LR", "Solution", "K Phos")] == (
        [39, 0, 10] if faults else [39, 2, 9]
    )


@pytest.mark.parametrize(
    ("protocol", "count", "sizes"),
    [
        (MIMIC3["grafiti"], 21_250, [15_300, 3825, 2125]),
        (MIMIC3["t-patchgnn"], 23_457, [14_073, 4692, 4692]),
        (MIMIC3["pyomnits"], 21_250, [17_212, 1913, 2125]),
        (MIMIC4["grafiti"], 17_874, [12_153, 3039, 2682]),
        (MIMIC4["pyomnits"], 17_874, [14_477, 1609, 1788]),
    ],
)
def test_a_split_has_the_published_sizes(protocol, count, sizes):
    parts = protocol.split(pd.DataFrame({"hadm_id": range(count), "source": 0}), 0)
    assert list(map(len, parts)) == sizes and len(np.unique(np.concatenate(parts))) == count


def test_grafitis_split_of_mimic4_is_scikit_learns():
    rest, test = train_test_split(np.arange(500), test_size=0.15, random_state=0)
    expected = [*train_test_split(rest, test_size=0.2, random_state=0), test]
    parts = MIMIC4["grafiti"].split(pd.DataFrame({"hadm_id": range(500)}), 0)
    assert [part.tolist() for part in parts] == [sorted(part) for part in expected]


@pytest.mark.parametrize(
    ("source", "protocol", "last_input", "targets", "channels"),
    [
        (SporadicMimic3, "grafiti", 36, 3, 96),
        (SporadicMimic3, "pyomnits", 35.5, 3, 96),
        (SporadicMimic3, "t-patchgnn", 23.5, 48, 96),
        (SporadicMimic4, "grafiti", 36, 3, 102),
        (SporadicMimic4, "pyomnits", 35.5, 3, 101),
    ],
)
def test_a_protocol_cuts_and_scales(tmp_path, source, protocol, last_input, targets, channels):
    hospital = ward("MIMIC-III" if source is SporadicMimic3 else "MIMIC-IV")
    data = source(protocol=protocol, data_dir=hospital.write(tmp_path))
    data = pickle.loads(pickle.dumps(data))  # as it reaches a run's process
    test, sodium = data.splits.test, data.info.channels.index("Sodium")
    batch = test.batch(np.array([0]))
    assert (batch.series.times[0, -1], len(data.info.channels)) == (last_input, channels)
    halves = 2 * last_input + 1 + np.arange(targets)
    assert batch.query.times[0].tolist() == list(halves / 2)
    truth = 130 + (test.units[0] + halves) % 11
    scaled = batch.target.values[0].numpy()
    assert data.raw(test, np.zeros(targets, int), scaled)[:, sodium] == pytest.approx(truth)
    every = 130 + (np.arange(1, 21)[:, None] + np.arange(96)) % 11
    deviation = every.std(ddof=source is SporadicMimic3)
    center, scale = (130, 10) if protocol == "t-patchgnn" else (every.mean(), deviation)
    assert scaled[:, sodium] == pytest.approx((truth - center) / scale, abs=1e-6)


def test_a_full_release_is_compared_with_the_published_counts(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(release, "FULL_PATIENTS", 21)
    with caplog.at_level(logging.INFO, "datamodules"):
        info = SporadicMimic3(data_dir=ward("MIMIC-III").write(tmp_path)).info
    assert "21 admissions all (published: 58,976)" in caplog.text
    assert "is 21, not 58,976" in info.notes[0] and info.checksum is None
    ward("MIMIC-IV").write(tmp_path)
    monkeypatch.setitem(MIMIC4["grafiti"].published, "total admissions", 20)
    monkeypatch.setitem(MIMIC4["grafiti"].published, "total admission_times", 20 * 96)
    assert SporadicMimic4(data_dir=tmp_path).info.checksum == "the published counts"
    assert SporadicMimic4(data_dir=tmp_path, faults=False).info.checksum is None


def test_another_version_and_a_cut_or_missing_table_are_named(tmp_path):
    ward("MIMIC-IV").write(tmp_path, "hosp")
    assert "2.0 or later" in SporadicMimic4(data_dir=tmp_path).info.notes[0]
    table = tmp_path / "mimic4/hosp/labevents.csv.gz"
    table.write_bytes(table.read_bytes()[:-200])
    with pytest.raises(InputError, match=r"labevents.csv.gz.*truncated"):
        SporadicMimic4(data_dir=tmp_path).load()
    table.unlink()
    with pytest.raises(InputError, match=r"but not labevents.csv.gz"):
        SporadicMimic4(data_dir=tmp_path).load()
