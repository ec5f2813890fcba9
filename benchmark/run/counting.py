"""The work of a training step and of a prediction, as counts that no machine or load changes."""

import gc
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn.attention import SDPBackend, sdpa_kernel
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils.flop_counter import flop_registry

from datamodules.base import DataModule
from lit_models.base import Model
from lit_models.fused.guard import fallbacks

SERIES, PATHS = 8, 4  # in the batch that is counted, and at most in its prediction


class _Counter(TorchDispatchMode):
    """Counts operator calls, their arithmetic, and the peak bytes of the tensors that they make.

    Products and convolutions have torch's formulas. Any other operator counts one operation for
    each element of its largest tensor.
    """

    def __init__(self) -> None:
        super().__init__()
        self.calls = self.flops = self.peak_bytes = self.live_bytes = 0
        self.live: dict[int, weakref.finalize[..., Any]] = {}

    def __torch_dispatch__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        kwargs = kwargs or {}
        out = func(*args, **kwargs)
        self.calls += 1
        is_view, allocates, formula = _kind(func)
        if is_view:
            return out
        given, made = list(_tensors((*args, *kwargs.values()))), list(_tensors((out,)))
        if formula:
            self.flops += formula(*args, out_val=out)
        else:
            self.flops += max((each.numel() for each in (*given, *made)), default=0)
        if allocates:
            for tensor in made:
                self._allocate(tensor.untyped_storage(), given)
        return out

    def _allocate(self, storage: torch.UntypedStorage, given: list[Tensor]) -> None:
        key, size = id(storage), storage.nbytes()
        if key not in self.live and not any(each.untyped_storage() is storage for each in given):
            self.live[key] = weakref.finalize(storage, self._free, key, size)
            self.live_bytes += size
            self.peak_bytes = max(self.peak_bytes, self.live_bytes)

    def _free(self, key: int, size: int) -> None:
        del self.live[key]
        self.live_bytes -= size


@cache
def _kind(operator: Any) -> tuple[bool, bool, Any]:
    """Whether it is a view, whether it makes new tensors, and torch's formula for it, if any."""
    name = operator.overloadpacket.__name__.removesuffix("_")  # in place, it is the same work
    formulas = (each for key, each in flop_registry.items() if key.__name__ == name)
    return operator.is_view, not operator._schema.is_mutable, next(formulas, None)


def work_counts(model: Model, data: DataModule) -> dict[str, int]:
    """Of a model on the CPU, for a few training series that are spread over the split."""
    train = data.splits.train
    batch = train.batch(np.linspace(0, len(train) - 1, SERIES).astype(int)).cleaned()
    fallbacks(model)  # so that comparing the fused loops is not counted
    model.paths = min(model.samples, PATHS)
    with torch.no_grad():
        counts = _counted("predict", lambda: model.eval()(batch.series, batch.query))
    if model.trains:
        counts |= _counted("step", lambda: model.train().loss(batch).backward())
    return counts


def _counted(what: str, program: Callable[[], object]) -> dict[str, int]:
    with _repeatably(), _Counter() as counter:
        program()
    found = {"flops": counter.flops, "calls": counter.calls, "bytes": counter.peak_bytes}
    return {f"{what}_{name}": count for name, count in found.items()}


@contextmanager
def _repeatably() -> Iterator[None]:
    """Fixes the random numbers, and takes apart the fused kernels, whose arithmetic is hidden."""
    fused = torch.backends.mkldnn.enabled, torch.backends.mha.get_fastpath_enabled()
    torch.backends.mkldnn.enabled = False  # type: ignore[assignment]
    torch.backends.mha.set_fastpath_enabled(False)
    collects = gc.isenabled()
    gc.disable()  # a collection would free tensors at some arbitrary moment
    try:
        with torch.random.fork_rng([]), sdpa_kernel(SDPBackend.MATH):
            torch.default_generator.manual_seed(0)
            yield
    finally:
        torch.backends.mkldnn.enabled = fused[0]
        torch.backends.mha.set_fastpath_enabled(fused[1])
        if collects:
            gc.enable()


def _tensors(values: Any) -> Iterator[Tensor]:
    for value in values:
        if isinstance(value, list | tuple):
            yield from _tensors(value)
        elif isinstance(value, Tensor) and value.layout == torch.strided:
            yield value
