"""A fused loop is used only if it computes what the equations that it stands in for compute."""

import copy
import logging
from collections.abc import Callable, Sequence

import torch
from torch import Tensor, nn

log = logging.getLogger(__name__)

TOLERANCE = 1e-4  # of a tensor's largest entry
JITTER = 0.5  # over √inputs, added to the weights, since a layer of zeros would hide an edit

# Gives a random input of some shape, whose gradient is compared too.
Draw = Callable[..., Tensor]


class Fusable(nn.Module):
    """A module with a `step` for autograd, and a fused loop that is to give the same, sooner."""

    _fused: bool | None = None  # None until the two have been compared
    _why_unfused: str | None = None

    def has_fused_loop(self) -> bool:
        """Whether there is one for its options."""
        return True

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        """Its outputs on a few rows of small random inputs, by the way that `fuses` chooses."""
        raise NotImplementedError

    def fuses(self) -> bool:
        """Whether to take the fused loop. The first call compares it with the steps."""
        if self._fused is None:
            if self.has_fused_loop() and (how := _disagreement(self)):
                self._why_unfused = (
                    f"The fused loop of {type(self).__name__} {how}, so the slower steps are used."
                )
                log.warning("%s", self._why_unfused)
            self._fused = self.has_fused_loop() and self._why_unfused is None
        return self._fused


def never_fuse(model: nn.Module) -> None:
    """Have all its parts take their steps."""
    for part in _fusable_parts(model):
        part._fused = False


def fallbacks(model: nn.Module) -> list[str]:
    """A sentence for each kind of part whose fused loop differs. It compares any that are new."""
    unfused = (part._why_unfused for part in _fusable_parts(model) if not part.fuses())
    return list(dict.fromkeys(filter(None, unfused)))


def _fusable_parts(model: nn.Module) -> list[Fusable]:
    return [part for part in model.modules() if isinstance(part, Fusable)]


@torch.compiler.disable
def _disagreement(module: Fusable) -> str | None:
    """It works on a copy on the CPU, and leaves the random streams as they were."""
    exact, streams = torch.autocast("cpu", enabled=False), torch.random.fork_rng([])
    with torch.inference_mode(False), torch.enable_grad(), torch.device("cpu"), exact, streams:
        try:
            twin = copy.deepcopy(module).cpu().float().requires_grad_()
            torch.default_generator.manual_seed(0)
            for parameter in twin.parameters():
                inputs = max([1, *parameter.shape[-1:]])
                parameter.data += JITTER / inputs**0.5 * torch.randn_like(parameter)
            for training in (True, False):
                fused, stepped = (_observed(twin.train(training), way) for way in (True, False))
                for what, *pair in zip(("outputs", "gradients"), fused, stepped, strict=True):
                    if not all(_close(*each) for each in zip(*pair, strict=True)):
                        return f"gives other {what} than its equations"
        except Exception as error:  # if the steps are at fault, using them will show it
            return f"could not be compared with its equations ({type(error).__name__})"
    return None


def _observed(module: Fusable, fused: bool) -> tuple[Sequence[Tensor], Sequence[Tensor]]:
    """The probe's outputs, and the gradients of a random sum of them."""
    leaves = list[Tensor](module.parameters())

    def draw(*shape: int) -> Tensor:
        leaves.append(torch.randn(shape).mul_(2).requires_grad_())
        return leaves[-1]

    torch.default_generator.manual_seed(1)
    module._fused = fused
    outputs = module.probe(draw)
    total = torch.stack([(each * torch.randn(each.shape)).sum() for each in outputs]).sum()
    if not total.requires_grad:
        return outputs, ()
    return outputs, torch.autograd.grad(total, leaves, materialize_grads=True)


def _close(one: Tensor, other: Tensor) -> bool:
    if one.shape != other.shape or not other.numel():
        return one.shape == other.shape
    return bool((one - other).abs().max() <= TOLERANCE * other.abs().max().clamp(min=1))
