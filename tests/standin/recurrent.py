"""cuDNN's RNNs and CUDA's fused cells: one kernel each way, under rules of their own."""

import torch
from torch.utils._python_dispatch import _disable_current_modes

from tests.standin import tally
from tests.standin.tensors import GpuTensor, on_gpu


class Fused(torch.autograd.Function):
    """Runs `function` of the held tensors on the host, and rounds its results to `dtype`."""

    @staticmethod
    def forward(ctx, function, training, dtype, *tensors):
        with _disable_current_modes(), torch.inference_mode(False), torch.enable_grad():
            held = (tensor.held.float() if dtype else tensor.held for tensor in tensors)
            ctx.inputs = [tensor.detach().requires_grad_() for tensor in held]
            ctx.outputs, ctx.training = function(*ctx.inputs), training
            outputs = [output.detach().to(dtype or output.dtype) for output in ctx.outputs]
        tally.kernels["fused recurrence"] += 1
        tally.dtypes.add(outputs[0].dtype)
        return tuple(map(GpuTensor, outputs))

    @staticmethod
    def backward(ctx, *gradients):
        if not ctx.training:
            raise RuntimeError("cudnn RNN backward can only be called in training mode")
        tally.kernels["fused recurrence"] += 1
        with _disable_current_modes():
            held = [g.held.to(out.dtype) for g, out in zip(gradients, ctx.outputs, strict=True)]
            found = torch.autograd.grad(ctx.outputs, ctx.inputs, held, retain_graph=True)
        return None, None, None, *map(GpuTensor, found)


def layer(on_host):
    """In place of `torch.lstm` or `torch.gru`."""

    def run(inputs, *rest):
        if not on_gpu(inputs):
            return on_host(inputs, *rest)
        is_packed = torch.is_tensor(rest[0]) and rest[0].dtype == torch.int64
        sizes, (state, weights, *flags) = (rest[:1], rest[1:]) if is_packed else ((), rest)
        states = _listed(state)
        if not all(map(on_gpu, (*states, *weights))):
            raise RuntimeError("Input and hidden tensors are not at the same device")
        if not all(each.is_contiguous() for each in states):
            raise RuntimeError("rnn: hx is not contiguous")

        def function(inputs, *others):
            state, weights = _parted(others, len(states))
            return on_host(inputs, *sizes, state, weights, *flags)

        # Autocast gives cuDNN fp16, whatever type was asked for.
        dtype = torch.float16 if torch.is_autocast_enabled("cuda") else None
        training = flags[3]
        return Fused.apply(function, training, dtype, inputs, *states, *weights)

    return run


def cell(on_host):
    """In place of `torch.lstm_cell` or `torch.gru_cell`."""

    def step(inputs, state, *weights):
        if not on_gpu(inputs):
            return on_host(inputs, state, *weights)
        states, weights = _listed(state), [weight for weight in weights if weight is not None]

        def function(inputs, *others):
            state, weights = _parted(others, len(states))
            return _listed(on_host(inputs, state, *weights))

        dtype = torch.get_autocast_dtype("cuda") if torch.is_autocast_enabled("cuda") else None
        outputs = Fused.apply(function, True, dtype, inputs, *states, *weights)
        return _parted(outputs, len(states))[0]

    return step


def _listed(state):
    return [state] if torch.is_tensor(state) else list(state)


def _parted(tensors, states):
    """The state, as a GRU or an LSTM has it, and the tensors after it."""
    return tensors[0] if states == 1 else tensors[:states], tensors[states:]
