"""Making torch believe in the stand-in."""

import warnings
from types import SimpleNamespace

import torch

from tests.standin import recurrent
from tests.standin.tensors import GpuMode

NAME = "Stand-in GPU"
ANSWERS = {  # of the functions of torch.cuda
    "is_available": True,
    "device_count": 1,
    "current_device": 0,
    "get_device_name": NAME,
    "get_device_capability": (8, 0),
    "is_bf16_supported": True,
    "is_current_stream_capturing": False,
    "max_memory_allocated": 2**20,
    "get_rng_state": None,
    "get_rng_state_all": [],
}
IDLE = ("_lazy_init", "set_device", "synchronize", "empty_cache")
IDLE += ("manual_seed_all", "set_rng_state", "set_rng_state_all")


def install():
    warnings.filterwarnings("ignore", ".*cuDNN/MIOpen")
    torch._C._set_only_lift_cpu_tensors(True)  # so that `tensor(..., device=)` makes a copy
    torch.autograd.set_multithreading_enabled(False)  # the mode is this thread's
    torch.__future__.set_overwrite_module_params_on_conversion(True)
    for name, answer in (ANSWERS | dict.fromkeys(IDLE)).items():
        setattr(torch.cuda, name, _always(answer))
    torch.optim.Optimizer._accelerator_graph_capture_health_check = _always(None)
    torch.Tensor.pin_memory = _pinned
    torch.nn.modules.rnn._VF = SimpleNamespace(
        lstm=recurrent.layer(torch.lstm),
        gru=recurrent.layer(torch.gru),
        lstm_cell=recurrent.cell(torch.lstm_cell),
        gru_cell=recurrent.cell(torch.gru_cell),
    )
    torch.lstm_cell = recurrent.cell(torch.lstm_cell)
    GpuMode().__enter__()


def _always(answer):
    return lambda *args, **kwargs: answer


def _pinned(tensor):
    if tensor.is_cuda:
        raise RuntimeError("only dense CPU tensors can be pinned")
    copy = torch.empty_strided(tensor.shape, tensor.stride(), dtype=tensor.dtype).copy_(tensor)
    copy.pinned = True
    return copy
