import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from datamodules.masking import hide_inputs
from datamodules.samples import Samples, Spans, Track
from datamodules.windowing import windows

INPUTS = Spans.stacked(np.arange(40.0), np.ones((300, 40, 5)))
SERIES = Samples(INPUTS, INPUTS, np.arange(300))


def hidden(samples, share, pattern, seed=0):
    sparser = hide_inputs(samples, share, np.random.default_rng(seed), pattern)
    batch = sparser.batch(np.arange(len(samples)))
    assert batch.target.mask.all()
    return ~batch.series.mask.numpy()


@given(st.integers(0, 99), st.floats(0, 0.6), st.sampled_from(["random", "blocks", "channels"]))
def test_the_share_is_hidden_and_a_higher_one_hides_all_of_it(seed, share, pattern):
    fewer, more = (hidden(SERIES, each, pattern, seed) for each in (share, share + 0.3))
    assert fewer.mean() == pytest.approx(share, abs=0.03) and (more >= fewer).all()


def test_blocks_last_a_quarter_of_an_input():
    column = hidden(SERIES, 0.3, "blocks")[..., 0].ravel()
    runs = np.diff(np.flatnonzero(np.diff(column)))
    assert len(runs) > 100 and not (runs % 10).any()


def test_each_series_loses_whole_channels_of_its_own():
    found = hidden(SERIES, 0.4, "channels")
    assert (found.all(1) == found.any(1)).all() and (found[:, 0].sum(1) == 2).all()
    assert len(np.unique(found[:, 0], axis=0)) == 10


def test_windows_that_overlap_lose_the_same_channels():
    track, starts = Track(np.arange(200.0), np.ones((200, 5))), np.arange(0, 150, 3)
    found = hidden(windows(track, starts, 20, 5, starts), 0.4, "channels")
    assert (found == found[0, 0]).all() and found[0, 0].sum() == 2
