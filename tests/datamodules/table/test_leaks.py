"""Nothing that a model is given depends on its label, on later readings, or on the test split."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from datamodules.errors import InputError
from tests.datamodules.table.tables import grid, ids_of, notes, stays
from tests.support import table_of

SERIES, START = 30, pd.Timestamp("2024-01-01")
SEEDS = st.integers(0, 10**6)
RESAMPLING = st.fixed_dictionaries(
    {},
    optional={
        "every": st.sampled_from(["1h", "2h", "3h", "row"]),
        "rounding": st.sampled_from(["nearest", "down"]),
        "repeats": st.sampled_from(["mean", "sum", "last"]),
    },
)


def readings(seed, regular=False):
    """About 20 hours of each series, which begin at any minute."""
    rng, frame = np.random.default_rng(seed), grid(id=range(SERIES), row=range(24))
    minutes = np.full((SERIES, 24), 60) if regular else rng.integers(10, 90, (SERIES, 24))
    minutes[:, 0] = rng.integers(0, 600, SERIES)
    frame["time"] = START + pd.to_timedelta(minutes.cumsum(1).ravel(), "min")
    frame[["x", "y"]] = rng.normal(size=(len(frame), 2))
    is_first = frame.pop("row") == 0
    return frame[is_first | (rng.random(len(frame)) > 0.3)].reset_index(drop=True)


def changed(frame, rows, seed):
    """With other values in these rows, of which about half are gone."""
    rng, frame = np.random.default_rng(seed), frame.copy()
    frame.loc[rows, ["x", "y"]] += 5
    return frame[~(rows & (rng.random(len(frame)) < 0.5))]


def load(frame, long, **options):
    others = [name for name in frame if name not in ("x", "y")]
    return table_of(frame.melt(others) if long else frame, **options)


def given_to_a_model(part, until_the_label=False):
    """Each sample's input, without the padding of a batch."""
    found = []
    for position in range(len(part)):
        series, query, target, *_ = part.batch(np.array([position]))
        rows = int(series.lengths)
        if until_the_label:
            rows = int(target.mask[0, :, 0].nonzero()[-1]) + 1
        parts = series.times[0, :rows], series.values[0, :rows].nan_to_num(), series.mask[0, :rows]
        found.append([each.tolist() for each in parts])
        found.append(None if series.static is None else series.static.tolist())
        found.append(query.times[0, :rows].tolist())
    return found


def outcomes():
    return pd.DataFrame({"id": range(SERIES), "age": np.arange(SERIES) % 7, "died": [0, 1] * 15})


@given(
    st.booleans(),
    st.sets(st.sampled_from(["table", "static file", "variable", "static variable"]), min_size=1),
    st.sampled_from(["died", "Died", "DIED "]),
    RESAMPLING,
)
def test_the_labels_column_is_never_an_input(long, places, name, options):
    frame, labels = readings(0), outcomes()
    options |= {"label_file": labels, "label": "died", "static_file": labels[["id", "age"]]}
    clean = load(frame, long, **options)
    copies = labels[["id"]].assign(variable=name, value=labels.died)
    table = frame.melt(["id", "time"]) if long else frame
    if "table" in places:
        table = table.assign(**{name: table.id % 2})
    if "static file" in places:
        options["static_file"] = labels.rename(columns={"died": name})
    if long and "variable" in places:
        table = pd.concat([table, copies.merge(frame.groupby("id").time.min(), on="id")])
    elif long and "static variable" in places:
        table = pd.concat([table, copies])
    assert table_of(table, **options).fingerprint == clean.fingerprint


def test_a_label_in_the_table_is_no_static_value_of_another_file():
    frame = readings(0).assign(died=lambda rows: rows.id % 2)
    data = table_of(frame, label="died", static_file=outcomes())
    assert data.describe()["static"] == ["age"] and "'died' is the label" in notes(data)


@pytest.mark.parametrize("option", [{"static": "age,died"}, {"channels": "x,died"}])
def test_the_label_cannot_be_named_as_an_input(option):
    frame = readings(0).assign(died=lambda rows: rows.id % 2)
    with pytest.raises(InputError, match="'died', which is the label"):
        table_of(frame, label_file=outcomes(), label="died", **option).describe()


def test_measurements_may_share_the_name_of_the_classes():
    labels = outcomes()[["id", "died"]].rename(columns={"died": "y"})
    assert table_of(readings(0), label_file=labels).info.channels == ("x", "y")


def test_a_copy_of_the_label_under_another_name_is_warned_of():
    frame = stays().assign(fate=lambda rows: np.where(rows.outcome, "dead", "alive"))
    assert "'fate' is a copy of the label" in notes(table_of(frame, label="outcome", static="fate"))


@given(SEEDS, st.booleans(), st.booleans(), RESAMPLING, st.sampled_from([None, "admitted"]))
def test_no_reading_after_the_context_is_seen(seed, regular, long, options, start):
    frame, labels = readings(seed, regular), outcomes()
    begins = frame.groupby("id").time.min() - pd.Timedelta(25 if start else 0, "min")
    labels["admitted"] = begins
    late = frame.time >= frame.id.map(begins) + pd.Timedelta("6h")
    options |= {"label_file": labels, "label": "died", "context": "6h", "start": start}
    options.setdefault("rounding", "down")  # which would else be judged by all rows
    one, other = (load(each, long, **options) for each in (frame, changed(frame, late, seed)))
    assume(one.info.regular == other.info.regular and one.info.time_step == other.info.time_step)
    for ours, theirs in zip(one.splits, other.splits, strict=True):
        assert given_to_a_model(ours) == given_to_a_model(theirs)


def test_no_stray_row_moves_into_the_context():
    frame = (
        grid(id=range(30), hour=np.arange(40.0)).query("hour != 6").assign(ill=lambda r: r.id % 2)
    )
    strays = frame[frame.hour == 7].assign(hour=6.4)
    options = {"label": "ill", "context": 6, "start": "0.3"}
    with_them, without = (table_of(each, **options) for each in (pd.concat([frame, strays]), frame))
    assert given_to_a_model(with_them.splits.train) == given_to_a_model(without.splits.train)


@given(SEEDS, st.booleans(), RESAMPLING)
def test_no_reading_after_the_prediction_time_is_seen(seed, long, options):
    frame, labels = readings(seed), outcomes().drop(columns="age")
    minutes = np.random.default_rng(seed).integers(100, 600, SERIES)
    labels["prediction_time"] = frame.groupby("id").time.min() + pd.to_timedelta(minutes, "min")
    late = frame.time > frame.id.map(labels.prediction_time)
    options = {"rounding": "down", "label_file": labels, "scaling": "none"} | options
    one, other = (load(each, long, **options) for each in (frame, changed(frame, late, seed)))
    for ours, theirs in zip(one.splits, other.splits, strict=True):
        assert given_to_a_model(ours, True) == given_to_a_model(theirs, True)


PROBLEMS = st.sampled_from(
    [
        {"label": "died", "label_file": outcomes(), "static_file": outcomes()},
        {"label": "died", "label_file": outcomes(), "context": "6h", "scaling": "asinh"},
        {"label": "died", "label_file": outcomes(), "folds": 3, "fold": 1},
        {"split": "id", "context": 2, "horizon": 1, "static_file": outcomes()},
        {"split": "id", "context": 2, "horizon": 1, "scaling": "series"},
        {"split": "id", "interpolate": 0.3, "context": 8},
        {"split": "date", "context": 2, "horizon": 1, "known": "x", "missing_rate": 0.2},
        {"split": "date", "context": 2, "horizon": 1, "scaling": "series"},
        {"cuts": "2024-01-01 18:00", "context": 2, "horizon": 1},
    ]
)


@given(SEEDS, st.booleans(), PROBLEMS, RESAMPLING)
def test_the_test_split_changes_nothing_in_training(seed, long, problem, options):
    frame, options = readings(seed), problem | options
    one = load(frame, long, **options)
    if one.describe()["split_by"] == "date":
        test = one.splits.test
        first = one.identify(test, np.arange(len(test)), np.zeros(len(test), int)).times.min()
        tested = frame.time >= first
    else:
        tested = frame.id.isin(ids_of(one)[2])
        if "static_file" in options:
            static = outcomes()
            static.loc[static.id.isin(frame.id[tested]), "age"] += 50
            options["static_file"] = static
    frame.loc[tested, ["x", "y"]] *= -7
    other = load(frame, long, **options)
    assert other.fingerprint != one.fingerprint
    for ours, theirs in list(zip(one.splits, other.splits, strict=True))[:2]:
        batches = (part.batch(np.arange(len(part)))[:3] for part in (ours, theirs))
        for own, same in zip(*(sum(each, ()) for each in batches), strict=True):
            np.testing.assert_array_equal(own, same)
