"""DLinear and PatchTST against their plain forms."""

import pytest
import torch

from datamodules.errors import InputError
from tests.plain import windowed as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


@pytest.mark.parametrize(
    ("name", "options", "window"),
    [
        ("dlinear", {"kernel": 5}, 16),
        ("dlinear", {}, 16),
        ("patchtst", {"hidden": 8, "patch": 6, "stride": 4}, 16),
        ("patchtst", {"hidden": 8, "patch": 20}, 20),
    ],
)
def test_a_forecast_agrees_with_the_plain_form(name, options, window):
    data = synthetic(series=40)
    series, query, *_ = as_double(first_batch(data, 3))
    series.mask[0, :, 1], series.mask[1] = False, series.valid[1, :, None]
    series.values.nan_to_num_()
    model = make(name, data.info, **options).double()
    model(series, query)  # moves the running statistics off 0 and 1
    model.eval()
    slow = []
    for _, values, mask in each_series(series):
        channels = []
        for column, seen in zip(values.T.tolist(), mask.T.tolist(), strict=True):
            x = [value if known else None for value, known in zip(column, seen, strict=True)]
            channels.append(getattr(plain, name)(model, [None] * (window - len(x)) + x))
        slow.append(torch.stack(channels, 1))
    assert_agree(model, model(series, query).mean, torch.stack(slow))


def test_a_query_that_skips_rows_gets_those_of_its_lead_times():
    data = synthetic(series=40)
    model, (series, query, *_) = make("dlinear", data.info), first_batch(data)
    later = query._replace(times=query.times[:, 2:], lengths=query.lengths - 2)
    assert torch.equal(model(series, later).mean, model(series, query).mean[:, 2:])


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [("dlinear", {"kernel": 4}, "odd number"), ("patchtst", {"patch": 4}, "skips rows")],
)
def test_sizes_that_do_not_fit_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        make(name, synthetic(series=40).info, **options)
