"""Attention over a flat list of observations, grouped by an index: nothing is padded."""

import torch
from torch import Tensor


def attend_by_segment(scores: Tensor, values: Tensor, segment: Tensor, segments: int) -> Tensor:
    """For each segment, the mean of its values under the softmax of its scores; 0 if it is empty.

    Args:
        scores: [N, ...]. Each trailing position has a softmax of its own.
        values: [N, ...], which broadcasts with the scores.
        segment: [N] each item's segment.
        segments: How many there are.
    """

    def summed(items: Tensor) -> Tensor:
        return items.new_zeros(segments, *items.shape[1:]).index_add(0, segment, items)

    flat = scores.detach().flatten(1)
    highest = flat.new_full((segments, flat.shape[1]), -torch.inf)
    highest.scatter_reduce_(0, segment[:, None].expand_as(flat), flat, "amax")
    weights = (scores - highest.index_select(0, segment).view_as(scores)).exp()
    total = summed(weights)  # at least 1, unless the segment is empty
    return summed(weights * values) / total.where(total > 0, 1.0)
