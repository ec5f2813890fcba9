"""Phased LSTM and HM-RNN as their papers write them, on the fast models' parameters."""

import torch


def phased_lstm(model, inputs, times):
    h = c = inputs.new_zeros(len(inputs), model.cell.hidden_size)
    period, ratio, states = model.log_period.exp(), model.open_ratio, []
    for t in range(inputs.shape[1]):
        phase = ((times[:, t, None] / model.info.time_step - model.shift) % period) / period
        closed = (0.001 if model.training else 0.0) * phase
        closing = torch.where(phase < ratio, 2 - 2 * phase / ratio, closed)
        k = torch.where(phase < ratio / 2, 2 * phase / ratio, closing)
        proposed_h, proposed_c = model.cell(inputs[:, t], (h, c))
        h, c = k * proposed_h + (1 - k) * h, k * proposed_c + (1 - k) * c
        states.append(h)
    return torch.stack(states, 1)


def hm_rnn(model, inputs):
    """The outputs [B, T, H], and how often each of flush, update and copy was chosen."""
    size, top = model.hidden, len(model.cells) - 1
    h, c = ([inputs.new_zeros(len(inputs), size)] * (top + 1) for _ in range(2))
    z = [inputs.new_zeros(len(inputs), 1)] * (top + 1)
    outputs, chosen = [], torch.zeros(3)
    for t in range(inputs.shape[1]):
        for n, cell in enumerate(model.cells):
            z_below = z[n - 1] if n else 1.0
            s = h[n] @ cell.weight[:, :size].T
            if n < top:
                s = s + z[n] * (h[n + 1] @ cell.weight[:, size : 2 * size].T)
            if n == 0:
                s = s + model.input(inputs[:, t])
            else:
                s = s + z_below * (h[n - 1] @ cell.weight[:, -size:].T) + cell.bias
            f, i, o = torch.sigmoid(s[:, : 3 * size]).chunk(3, -1)
            g = torch.tanh(s[:, 3 * size : 4 * size])
            flush, update, copy = z[n], (1 - z[n]) * z_below, (1 - z[n]) * (1 - z_below)
            fresh = (1 - flush) * f * c[n] + i * g
            c[n] = copy * c[n] + (1 - copy) * fresh
            h[n] = copy * h[n] + (1 - copy) * o * torch.tanh(fresh)
            if n < top:
                soft = ((s[:, -1:] + 1) / 2).clamp(0, 1)
                z[n] = (1 - copy) * ((soft > 0.5) + (soft - soft.detach()))
            chosen += torch.stack([flush, update, copy]).detach().sum((1, 2))
        weights = torch.sigmoid(model.to_weights(torch.cat(h, -1)))
        embeddings = model.embed.weight.split(size, 1)
        parts = [weights[:, n, None] * (h[n] @ embeddings[n].T) for n in range(top + 1)]
        outputs.append(torch.relu(sum(parts)))
    return torch.stack(outputs, 1), chosen
