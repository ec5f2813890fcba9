import pytest
import torch
from torch.testing import assert_close

from datamodules.batch import Series
from tests.plain import ipn as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


@pytest.fixture
def case():
    data = synthetic(regular=False, series=40)
    model = make("ipn", data.info, points=7).double()
    with torch.no_grad():  # the identity would hide a transposed ρ
        model.rho.normal_()
        model.raw_alpha.normal_()
    return model, as_double(first_batch(data)).series


def test_the_states_are_the_papers(case):
    model, series = case
    expected = torch.stack([plain.encode(model, *each) for each in each_series(series)])
    assert_agree(model, model.encode(series), expected)


def test_the_reconstruction_is_the_papers(case):
    model, series = case
    expected = [plain.interpolants(model, *each, each[0])[0] for each in each_series(series)]
    assert_agree(model, model.reconstruct(series)[series.valid], torch.cat(expected))


def test_a_lone_reading_is_carried_over_any_distance(case):
    mask = torch.tensor([True, False])[None, :, None].expand(1, 2, 4)
    series = Series(torch.tensor([[0.0, 1e4]]), 2.0 * mask, mask, torch.tensor([2]))
    assert_close(case[0].float().reconstruct(series), torch.full((1, 2, 4), 2.0))
