"""MLSTM-FCN and TapNet at prediction time, for one unpadded series: values and mask [T, D]."""

import torch
from torch.nn.functional import conv1d, leaky_relu, pad, relu


def normalise(norm, x, part=slice(None)):
    """Batch normalisation of x [..., C] by the training statistics."""
    bn = norm.plain
    z = (x - bn.running_mean[part]) / torch.sqrt(bn.running_var[part] + bn.eps)
    return z * bn.weight[part] + bn.bias[part]


def convolve(layer, x, part=slice(None)):
    return normalise(layer.norm, conv1d(x.T, layer.convolution.weight[part]).T, part)


def across_variables(model, x, m):
    front = (0, 0, model.info.steps - len(x), 0)
    return model.across.lstm(torch.cat([pad(x, front), pad(m, front)]).T)[0]


def mlstm_fcn(model, x, m):
    h = torch.cat([x, m], 1)
    for block, (before, after) in zip(model.blocks, [(3, 4), (2, 2), (1, 1)], strict=True):
        h = relu(convolve(block.filter, pad(h, (0, 0, before, after))))
        if block is not model.blocks[-1]:
            W_1, W_2 = block.excitation[0].weight, block.excitation[2].weight
            h = h * torch.sigmoid(W_2 @ relu(W_1 @ h.mean(0)))
    return torch.cat([h.mean(0), across_variables(model, x, m)[-1]])


def tapnet(model, x, m):
    inputs = pad(torch.cat([x, m], 1), (0, 0, 0, max(14 - len(x), 0)))
    filters, features = model.second.convolution.in_channels, []
    for view, subset in enumerate(model.subsets):
        own = slice(view * filters, (view + 1) * filters)
        h = leaky_relu(convolve(model.first, inputs[:, subset], own))
        h = leaky_relu(convolve(model.second, h))
        features.append(leaky_relu(convolve(model.third, h)).mean(0))
    features.append(across_variables(model, x, m).mean(0))
    return leaky_relu(normalise(model.norm, model.dense(torch.cat(features))))


def prototype_logits(prototypes, embeddings, labels):
    """-‖e - c_k‖² / √E [N, K], with prototypes from all the embeddings [N, E] at once."""
    classes, centres = len(prototypes.score), []
    V, b = prototypes.attend.weight.chunk(classes), prototypes.attend.bias.chunk(classes)
    for k in range(classes):
        members = embeddings[labels == k]
        attention = torch.softmax(torch.tanh(members @ V[k].T + b[k]) @ prototypes.score[k], 0)
        centres.append(attention @ members)
    return -(embeddings[:, None] - torch.stack(centres)).square().sum(-1) / len(centres[0]) ** 0.5
