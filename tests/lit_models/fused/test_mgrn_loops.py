import pytest
import torch

from lit_models.fused import mgrn


def gradcheck(loop, *shapes):
    torch.manual_seed(0)
    tensors = [torch.randn(shape).double().requires_grad_() for shape in shapes]
    return torch.autograd.gradcheck(loop.run, tensors)


@pytest.mark.parametrize(("steps", "wide", "block"), [(1, 9, 99), (3, 9, 32), (3, 1, 1)])
def test_the_backward_passes_pass_gradcheck(steps, wide, block, monkeypatch):
    monkeypatch.setattr(mgrn, "BLOCK", block)
    monkeypatch.setattr(mgrn, "WIDE_BATCH", wide)
    assert gradcheck(mgrn.MarginalLoop, (steps, 2, 3, 4), (2, 3 * 2, 2 + 3))
    assert gradcheck(mgrn.JointLoop, (steps, 3, 2), (steps, 3, 2), (3, 3))
