"""The channel-wise LSTM as one of torch's own LSTMs for each group."""

import torch
from torch import nn
from torch.func import functional_call
from torch.nn.utils.rnn import pack_padded_sequence, pad_packed_sequence


def encode(model, series):
    """The joint LSTM's states [B, T, N], from the parameters of the fast `model`."""
    X = torch.cat([series.values, series.mask], -1) if model.reads_mask else series.values
    K, size = len(model.columns), model.marginal_state.shape[-1]
    directions = ["", "_reverse"] if model.bidirectional else [""]
    outputs = []
    for k, columns in enumerate(model.columns):
        weights = {}
        for d, suffix in enumerate(directions):
            own = [d * X.shape[-1] + column for column in columns]
            bias = in_torchs_order(model.marginal_input.bias[d * K + k])
            weights |= {
                f"weight_ih_l0{suffix}": in_torchs_order(model.marginal_input.weight[own].T),
                f"weight_hh_l0{suffix}": in_torchs_order(model.marginal_state[d * K + k]),
                f"bias_ih_l0{suffix}": bias,
                f"bias_hh_l0{suffix}": torch.zeros_like(bias),
            }
        lstm = nn.LSTM(len(columns), size, bidirectional=model.bidirectional).to(X)
        packed = pack_padded_sequence(X[..., columns], series.lengths, True, enforce_sorted=False)
        states = pad_packed_sequence(functional_call(lstm, weights, (packed,))[0], True)[0]
        outputs.append(states.chunk(len(directions), -1))
    by_direction = [output[d] for d in range(len(directions)) for output in outputs]
    return model.joint(torch.cat([*by_direction, torch.ones_like(X[..., :1])], -1))[0]


def in_torchs_order(weights):
    admit, keep, show, candidate = weights.chunk(4)
    return torch.cat([admit, keep, candidate, show])
