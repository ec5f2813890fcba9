import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from datamodules.errors import InputError
from datamodules.synthetic import Synthetic
from tests.support import first_batch

RATES = {"a": 1, "b": 2, "c": 3, "d": 5}


@given(st.tuples(*[st.integers(1, 7)] * 4))
def test_each_channel_keeps_its_own_steps_and_nothing_else(rates):
    named = dict(reversed(list(zip("abcd", rates, strict=True))))
    thin, whole = (Synthetic(series=20, scaling="none", rates=each) for each in (named, None))
    assert thin.info.rates == rates
    ours, full = first_batch(thin), first_batch(whole)
    for kept, had, times in (
        (ours.series, full.series, full.series.times),
        (ours.target, full.target, full.query.times),
    ):
        due = times.numpy()[..., None] % rates == 0
        np.testing.assert_array_equal(kept.mask, had.mask.numpy() & due)
        np.testing.assert_array_equal(kept.values, had.values * kept.mask)


def test_labels_at_each_step_are_not_thinned():
    options = {"task": "multilabel", "per_step": True, "series": 20}
    thin, whole = Synthetic(**options, rates=RATES), Synthetic(**options)
    assert first_batch(thin).target.mask.equal(first_batch(whole).target.mask)
    assert thin.fingerprint != whole.fingerprint


def test_interpolation_holds_out_sampled_values():
    data = Synthetic(series=20, rates=RATES, interpolate=0.5)
    batch = first_batch(data)
    assert data.info.rates == (1, 2, 3, 5)
    assert set(batch.query.times[batch.target.mask[..., 3]].tolist()) <= {0, 5, 10, 15}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rates": RATES | {"dd": 2}}, "Unknown channel.*'dd'"),
        ({"rates": {"a": 1, "c": 2}}, "leaves out b, d"),
        ({"rates": {}}, "leaves out a, b, c, d"),
        ({"rates": RATES | {"c": 17}}, "samples c every 17 steps.*context of 16"),
        ({"rates": RATES, "regular": False}, "regular grid"),
    ],
)
def test_bad_rates_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        Synthetic(series=40, **options).info  # noqa: B018
