import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import imtsbench
from datamodules.categories import static_categories
from datamodules.errors import InputError
from datamodules.splitting import split_into_fold
from tests.datamodules.mimic3.tables import ward


@given(st.integers(0, 99), st.integers(2, 6), st.integers(6, 40))
def test_each_unit_is_tested_once_and_no_split_is_empty(seed, folds, count):
    units = np.random.default_rng(seed).permutation(np.arange(3 * count) % count)
    tested = []
    for fold in range(folds):
        parts = split_into_fold(units, np.random.default_rng(seed), folds, fold, units % 2)
        own = [set(units[part]) for part in parts]
        assert all(own) and sum(map(len, own)) == count == len(set.union(*own))
        tested += parts[2].tolist()
    assert sorted(tested) == list(range(len(units)))


def assert_cross_validated(name, folds=3, **options):
    every = [imtsbench.load_data(name, folds=folds, fold=at, **options) for at in range(folds)]
    tested = [set(data.splits.test.units) for data in every]
    units = set(np.concatenate([part.units for part in every[0].splits]))
    assert sum(map(len, tested)) == len(units) and set.union(*tested) == units
    assert len({data.info.folding for data in every}) == 1 and every[0].info.folding.count == folds
    return every


@pytest.mark.parametrize(
    ("name", "folder"),
    [("physionet", "physionet2012"), ("lsst", "uea"), ("uea", "uea"), ("activity", "activity")],
)
def test_the_real_labelled_data_is_cross_validated(real_data, name, folder):
    every = assert_cross_validated(name, data_dir=real_data(folder))
    if name == "physionet":
        tests = (data.splits.test for data in every)
        deaths = [test.targets.track.values[test.targets.start].sum() for test in tests]
        assert np.ptp(deaths) <= 2
        found = static_categories(every[0].splits.test, every[0].info)
        assert set(found) == {"gender", "icu_type"} and "medical" in found["icu_type"]


def test_mimic_is_cross_validated_by_patient(tmp_path):
    ward().write(tmp_path)
    assert_cross_validated("mimic3-los", data_dir=tmp_path)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("synthetic", {"fold": 1}, "needs more data.folds"),
        ("synthetic", {"folds": 3, "fold": 3}, "counts from 0"),
        ("synthetic", {"folds": 9, "series": 8}, "there are 8"),
        ("physionet", {"folds": 5, "split": "seft"}, "leave out data.split=seft"),
        ("physionet", {"fold": 5, "split": "raindrop"}, "0 to 4"),
        ("activity", {"folds": 5, "split": "overlapping"}, "leave out data.split=overlapping"),
        ("mimic3-mortality", {"folds": 5, "lists": "official"}, "leave out data.lists"),
    ],
)
def test_options_that_contradict_each_other_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        imtsbench.load_data(name, **options).info  # noqa: B018
