"""The counts that `check --cost` rests on, against closed forms."""

import numpy as np
import pytest
import torch

from benchmark.run import clock
from benchmark.run.counting import _counted, work_counts
from tests.support import make, synthetic


def test_a_product_has_its_closed_form_also_in_place():
    left, right, total = torch.ones(3, 5), torch.ones(5, 7), torch.zeros(3, 7)
    new = _counted("x", lambda: left @ right)
    assert new == {"x_flops": 2 * 3 * 5 * 7, "x_calls": 1, "x_bytes": 4 * 3 * 7}
    assert _counted("x", lambda: total.addmm_(left, right)) == new | {"x_bytes": 0}


@pytest.mark.parametrize(("layer", "gates"), [(torch.nn.LSTM, 4), (torch.nn.GRU, 3)])
def test_the_arithmetic_of_a_fused_rnn_is_counted(layer, gates):
    rnn, rows = layer(64, 128), torch.ones(10, 2, 64)
    products = 2 * 10 * 2 * gates * 128 * (64 + 128)
    assert _counted("x", lambda: rnn(rows))["x_flops"] == pytest.approx(products, rel=0.03)


def test_the_arithmetic_of_fused_attention_is_counted():
    rows = torch.ones(1, 2, 50, 128)
    found = _counted("x", lambda: torch.nn.functional.scaled_dot_product_attention(*[rows] * 3))
    assert found["x_flops"] == pytest.approx(2 * 2 * 2 * 50 * 50 * 128, rel=0.05)


def test_memory_is_the_peak_of_what_is_alive_and_views_are_free():
    def program():
        for _ in range(5):
            first = torch.ones(1000)
            second = first.view(10, 100).T + 1
            del first, second

    assert _counted("x", program)["x_bytes"] == 8000


@pytest.mark.parametrize("name", ["gru-d", "dgm2-l"])
def test_counts_do_not_depend_on_the_seed_and_leave_the_random_stream_alone(name):
    data, counts = synthetic(), []
    for seed in (1, 2):
        model = make(name, data.info)
        torch.manual_seed(seed)
        state = torch.get_rng_state()
        counts.append(work_counts(model, data))
        assert torch.equal(torch.get_rng_state(), state)
    assert counts[0] == counts[1] and min(counts[0].values()) > 0


def test_nine_times_in_ten_lie_within_the_spread():
    seconds = np.random.default_rng(0).lognormal(-5, 0.3, 200)
    found = clock.milliseconds("step", list(seconds))
    assert found["step_ms"] == pytest.approx(1e3 * np.median(seconds))
    assert (abs(1e3 * seconds - found["step_ms"]) <= found["step_ms_spread"]).sum() == 180
    assert "step_ms_spread" not in clock.milliseconds("step", [1, 2])
