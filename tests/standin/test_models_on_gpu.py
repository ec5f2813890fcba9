"""Every trained model on the stand-in GPU."""

import math

import numpy as np
import pytest
import torch

from benchmark.audit.subject import PROBLEMS
from benchmark.planning.catalog import find_model
from lit_models.registry import MODELS
from tests.standin import counts, scenarios

pytestmark = pytest.mark.hardware
TRAINED = [name for name in MODELS if find_model(name).cls.trains]
HALF = {"32-true": set(), "bf16-mixed": {torch.bfloat16}, "16-mixed": {torch.float16}}


@pytest.mark.parametrize("precision", HALF)
@pytest.mark.parametrize("name", TRAINED)
def test_a_model_trains_in_the_precision_that_was_named(on_gpu, name, precision):
    score, dtypes, pageable_copies = on_gpu(scenarios.train_and_test, name, precision)
    assert math.isfinite(score)
    assert dtypes & {torch.bfloat16, torch.float16} <= HALF[precision]
    assert all(line.startswith("lit_models/") for line in pageable_copies)  # so none of a batch


@pytest.mark.parametrize("problem", range(1, len(PROBLEMS)), ids=list(PROBLEMS)[1:])
def test_each_shared_head_trains_and_is_scored(on_gpu, problem):
    assert math.isfinite(on_gpu(scenarios.train_and_test, "gru", "16-mixed", problem)[0])


@pytest.mark.parametrize("name", counts.PROBLEMS)
def test_a_step_waits_for_the_gpu_only_where_its_times_differ(on_gpu, name):
    _, waits = on_gpu(counts.of_model, name)
    allowed = 1 if counts.PROBLEMS[name] == counts.IRREGULAR else 0
    assert sum(waits.values()) <= allowed, waits


@pytest.mark.parametrize("problem", PROBLEMS)
def test_twoview_never_waits_for_the_gpu(on_gpu, problem):
    hardest = PROBLEMS[problem] | {"regular": False, "calendar": True, "static": True}
    kernels, waits = on_gpu(counts.of_model, "twoview", hardest)
    assert kernels and not waits


@pytest.mark.parametrize("name", ["lstm", "gru-d", "cogruode-hm", "mgrn"])
def test_the_stand_in_computes_what_the_cpu_does(on_gpu, name):
    np.testing.assert_allclose(*on_gpu(scenarios.predictions, name), atol=1e-5)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("gpu + cpu", "same device"),
        ("torch.stack([gpu[0], cpu[0]])", "same device"),
        ("gpu.numpy()", "numpy"),
        ("gpu.histc()", "deterministic"),
        ("torch.rand(3, device='cuda', generator=torch.Generator())", "generator"),
        ("torch.nn.GRU(3, 3)(gpu[None])", "same device"),
        ("torch.nn.GRU(3, 3).cuda().eval()(gpu[None])[0].sum().backward()", "training mode"),
    ],
)
def test_the_stand_in_refuses_what_cuda_does(on_gpu, source, message):
    with pytest.raises((RuntimeError, TypeError), match=message):
        on_gpu(scenarios.misuse, source)


@pytest.mark.parametrize(
    ("source", "waits"),
    [
        ("(gpu * cpu[0]).cumsum(0)", 0),
        ("float(gpu.sum())", 1),
        ("gpu[gpu > 0]", 1),
        ("gpu.tolist()", 1),
        ("torch.tensor([1.0], device='cuda')", 1),
        ("gpu.repeat_interleave(gpu.long())", 1),
    ],
)
def test_the_stand_in_notices_when_the_host_waits(on_gpu, source, waits):
    assert len(on_gpu(scenarios.misuse, source)) == waits
