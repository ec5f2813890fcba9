"""mGRN as section 3 of Zhang et al. (2021) writes it: one step and one group at a time."""

import torch


def encode(model, series):
    """The joint memory [B, T, N], from the parameters of the fast `model`."""
    X = torch.cat([series.values, series.mask], -1) if model.reads_mask else series.values
    K, size = len(model.columns), model.marginal_state.shape[-1]
    X_of = [X[..., columns].unbind(1) for columns in model.columns]
    W = [model.marginal_input.weight[columns].chunk(3, 1) for columns in model.columns]
    U = [weights.T.chunk(3, 1) for weights in model.marginal_state]
    b = [bias.chunk(3) for bias in model.marginal_input.bias]
    U_c, b_c = model.joint_candidate.weight.T.chunk(K), model.joint_candidate.bias
    W_joint, U_joint, b_joint = (
        model.joint_input.weight.T,
        model.joint_state.T,
        model.joint_input.bias,
    )

    marginal = [X.new_zeros(len(X), size) for _ in range(K)]
    joint, states = X.new_zeros(len(X), len(b_c)), []
    for t in range(X.shape[1]):
        candidates = []
        for k in range(K):
            (W_r, W_z, W_h), (U_r, U_z, U_h), (b_r, b_z, b_h) = W[k], U[k], b[k]
            x, h = X_of[k][t], marginal[k]
            r = torch.sigmoid(x @ W_r + h @ U_r + b_r)
            z = torch.sigmoid(x @ W_z + h @ U_z + b_z)
            candidates.append(torch.tanh(x @ W_h + r * (h @ U_h) + b_h))
            marginal[k] = (1 - z) * h + z * candidates[k]
        candidate = torch.tanh(sum(candidates[k] @ U_c[k] for k in range(K)) + b_c)
        z = torch.sigmoid(X[:, t] @ W_joint + joint @ U_joint + b_joint)
        joint = (1 - z) * joint + z * candidate
        states.append(joint)
    return torch.stack(states, 1)
