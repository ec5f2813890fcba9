"""mTAN, GraFITi and t-PatchGNN, one series, node and patch at a time, on the models' weights."""

import torch
from torch import cat, relu, stack


def embed(layer, time):
    angles = layer.angles.weight[:, 0] * time / layer.span + layer.angles.bias
    return cat([angles[:1], angles[1:].sin()]) if layer.linear else angles.sin()


def time_attention(layer, at, times, columns, observed):
    queries = stack([layer.query(embed(layer.embed, time)) for time in at])
    keys = stack([layer.key(embed(layer.embed, time)) for time in times])
    means = []
    for query, key in zip(queries.chunk(layer.heads, 1), keys.chunk(layer.heads, 1), strict=True):
        scores = query @ key.T / query.shape[1] ** 0.5
        for column, seen in zip(columns.T, observed.T, strict=True):
            means.append(scores[:, seen].softmax(1) @ column[seen])
    return layer.output(stack(means, 1))


def mtan(model, times, values, mask, query_times, asked):
    references = torch.linspace(0, model.info.time_span, model.references, dtype=times.dtype)
    columns, observed = cat([values, mask], 1), cat([mask, mask], 1)
    states = model.gru(time_attention(model.attention, references, times, columns, observed))[0]
    if model.info.task == "classify":
        return model.head.output(states[-1:])
    decoder = model.head
    states = decoder.gru(model.posterior(states).chunk(2, 1)[0])[0]
    every = torch.ones_like(states, dtype=torch.bool)
    return decoder.output(time_attention(decoder.attention, query_times, references, states, every))


def node_update(block, node, messages):
    mixed = query = block.query(node)
    if messages:
        keys, values = (f(stack(messages)).chunk(block.heads, 1) for f in (block.key, block.value))
        heads = zip(query.chunk(block.heads), keys, values, strict=True)
        mixed = query + cat([(k @ q / len(node) ** 0.5).softmax(0) @ v for q, k, v in heads])
    return mixed + relu(block.feed_forward(mixed))


def grafiti(model, times, values, mask, query_times, asked):
    steps, one, zero = len(times), values.new_ones(()), values.new_zeros(())
    inputs = {(i, d): stack([values[i, d], zero]) for i, d in mask.nonzero().tolist()}
    inputs |= {(steps + i, d): stack([zero, one]) for i, d in asked.nonzero().tolist()}
    e = {edge: relu(model.embed_edge(given)) for edge, given in inputs.items()}
    u = [embed(model.embed_time, time) for time in cat([times, query_times])]
    c = [relu(model.embed_channel(row)) for row in torch.eye(mask.shape[1], dtype=values.dtype)]
    for layer in model.layers:
        at_time = [[cat([c[d], e[i, d]]) for i, d in e if i == row] for row in range(len(u))]
        at_channel = [[cat([u[i], e[i, d]]) for i, d in e if d == k] for k in range(len(c))]
        e = {(i, d): relu(e[i, d] + layer.to_edge(cat([e[i, d], u[i], c[d]]))) for i, d in e}
        u = [node_update(layer.to_time, *node) for node in zip(u, at_time, strict=True)]
        c = [node_update(layer.to_channel, *node) for node in zip(c, at_channel, strict=True)]
    answers = values.new_zeros(asked.shape)
    for i, d in asked.nonzero().tolist():
        answers[i, d] = model.output(cat([e[steps + i, d], u[steps + i], c[d]]))[0]
    return answers


def patch_state(model, times, values):
    if not len(times):
        return cat([relu(model.filter_bias), values.new_zeros(1)])
    z = cat([values[:, None], stack([embed(model.embed_time, time) for time in times])], 1)
    weights = model.filters(z).view(len(z), -1, z.shape[1]).softmax(0)
    filtered = torch.einsum("ikf,if->k", weights, z)
    return cat([relu(model.filter_bias + filtered), values.new_ones(1)])


def graph_convolution(block, tables, y):
    first, second = (
        table + relu(gate(cat([y, table], 1)).tanh()) * shift(y)
        for table, gate, shift in zip(tables, block.gates, block.shifts, strict=True)
    )
    adjacency = relu(first @ second.T).softmax(1)
    return relu(block.convolution(cat([y, torch.einsum("sd,sh->dh", adjacency, y)], 1)))


def t_patchgnn(model, times, values, mask, query_times, asked):
    patch = (times / model.context_span * model.patches).floor().clamp(max=model.patches - 1)
    y = []
    for column, seen in zip(values.T, mask.T, strict=True):
        members = [seen & (patch == p) for p in range(model.patches)]
        y.append(stack([patch_state(model, times[rows], column[rows]) for rows in members]))
    y = stack(y)  # [D, P, H]
    for depth, block in enumerate(model.blocks):
        along = stack([block.transformer(channel + block.positions) for channel in y])
        across = stack([graph_convolution(block, model.nodes, p) for p in along.unbind(1)], 1)
        y = across + y if depth else across
    summaries = [model.summary(channel.flatten()) for channel in y]
    when = [embed(model.embed_time, time) for time in query_times]
    return stack([cat([model.output(cat([s, time])) for s in summaries]) for time in when])
